/* Ordering by a float key. */
#ifndef QZ_BASE_RANK_H
#define QZ_BASE_RANK_H

typedef struct {
    float key;
    int index;
} qz_ranked;

/** Sorts by rising key, and equal keys by index, in n log n steps and with no memory. */
void qz_rank(qz_ranked *items, int count);

/** The value that would stand at `position` after sorting. Reorders the values. */
float qz_select(float *values, int count, int position);

static inline float qz_median(float *values, int count) {
    return qz_select(values, count, count / 2);
}

#endif
