/* Colour to grey, and grey to half size. */
#ifndef QZ_KERNELS_LUMA_H
#define QZ_KERNELS_LUMA_H

#include "kernels/kernel.h"
#include "quietzone.h"

static inline int qz_bytes_per_pixel(qz_layout layout) {
    return layout == QZ_GRAY ? 1 : layout == QZ_RGB ? 3 : 4;
}

/** BT.601 luma of a row of colour pixels, with alpha ignored. Returns whether all are opaque. */
QZ_TWINS(bool, qz_luma_row, const uint8_t *pixels, qz_layout layout, int count, uint8_t *luma);
#define qz_luma_row QZ_KERNEL(qz_luma_row)

/** Each of `count` outputs is the rounded mean of a 2×2 block of the two rows. */
QZ_TWINS(void, qz_halve_rows, const uint8_t *upper, const uint8_t *lower, int count, uint8_t *out);
#define qz_halve_rows QZ_KERNEL(qz_halve_rows)

#endif
