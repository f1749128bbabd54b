/* Finds smooth trends in noisy measurements taken one below another. */
#ifndef QZ_PDF417_TREND_H
#define QZ_PDF417_TREND_H

/** No series is longer: a symbol has at most 90 rows. */
enum { QZ_PDF_MAX_ROWS = 90 };

/** Scores, row by row. The columns stand for offsets, with zero in the middle one. */
typedef struct {
    const float *scores;
    int rows, stride;
    int reach, tilt; /* The table has 2 × (reach + tilt) + 1 columns. */
    float doubt;     /* The share of its score that a ridge loses by lying at full reach or tilt. */
} qz_pdf_table;

/**
 * Gives the column of each row on the straight line that scores most, and returns its mean score.
 * The line's middle is within `reach` of zero, and its ends are within `tilt` of its middle.
 */
float qz_pdf_find_ridge(const qz_pdf_table *table, int *columns);

/**
 * Replaces the values by their weighted straight line, plus what is left over averaged within
 * `reach` places. Weights are about 1 for a sound value, and where all are small, the result is 0.
 */
void qz_pdf_smooth(float *values, const float *weights, int count, int reach);

#endif
