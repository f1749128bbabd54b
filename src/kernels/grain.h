/* The way in which the edges run, cell by cell. */
#ifndef QZ_KERNELS_GRAIN_H
#define QZ_KERNELS_GRAIN_H

#include "kernels/kernel.h"

#include <stdint.h>

/** A row of square cells. One more column and row of pixels is read beyond them. */
typedef struct {
    const uint8_t *pixels;
    int stride;
    int side; /* Of a cell, in pixels: 2 or 4. */
    int count;
    float noise; /* Added to each cell's sum of squared gradients. Above zero. */
} qz_cell_row;

/**
 * The cosine and sine of twice the gradient's angle, so that both sides of a line agree. They
 * shrink towards zero where a cell has edges of several directions, or none.
 */
QZ_TWINS(void, qz_grain_row, const qz_cell_row *cells, float *cosines, float *sines);
#define qz_grain_row QZ_KERNEL(qz_grain_row)

#endif
