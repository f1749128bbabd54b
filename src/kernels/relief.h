/* The pixel loops that take the lighting out of a patch. */
#ifndef QZ_KERNELS_RELIEF_H
#define QZ_KERNELS_RELIEF_H

#include "kernels/kernel.h"

#include <stdint.h>

#define QZ_CELL 8

typedef struct {
    int16_t darkest, lightest, sum;
} qz_cell;

/** The statistics of a row of `count` cells, each QZ_CELL pixels square. */
QZ_TWINS(void, qz_measure_cells, const uint8_t *pixels, int stride, int count, qz_cell *cells);
#define qz_measure_cells QZ_KERNEL(qz_measure_cells)

/** For each pixel of a row: its threshold in 64ths of a grey level, and its gain in 512ths. */
typedef struct {
    int16_t *threshold, *gain;
} qz_lighting;

/**
 * out = 128 + gain × (grey − threshold), saturated, under the lighting that lies `share` (in
 * 32768ths) of the way from rows[0] to rows[1].
 */
QZ_TWINS(void, qz_relief_row, const uint8_t *grey, const qz_lighting *rows, int share, int count,
         uint8_t *out);
#define qz_relief_row QZ_KERNEL(qz_relief_row)

/** One bit for each of up to 16 bytes, lowest first: set where the byte is at least `level`. */
QZ_TWINS(unsigned, qz_bytes_at_least, const uint8_t *bytes, int count, int level);
#define qz_bytes_at_least QZ_KERNEL(qz_bytes_at_least)

#endif
