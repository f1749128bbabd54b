/* Linear filters and inner products over arrays of floats. Every count is a multiple of four. */
#ifndef QZ_KERNELS_FILTER_H
#define QZ_KERNELS_FILTER_H

#include "kernels/kernel.h"

#define QZ_MAX_TAPS 7

/** A symmetric filter. Tap 0 is the centre; each other one counts at its offset either way. */
typedef struct {
    int count;
    int offsets[QZ_MAX_TAPS];
    float weights[QZ_MAX_TAPS];
} qz_taps;

/** `in` is read beyond both ends, as far as the largest offset. It must not overlap `out`. */
QZ_TWINS(void, qz_filter, const qz_taps *taps, const float *in, int count, float *out);
#define qz_filter QZ_KERNEL(qz_filter)

QZ_TWINS(float, qz_inner_product, const float *a, const float *b, int count);
#define qz_inner_product QZ_KERNEL(qz_inner_product)

#endif
