/* The one look that every pixel gets: texture statistics for each 16×16 tile. */
#ifndef QZ_KERNELS_SURVEY_H
#define QZ_KERNELS_SURVEY_H

#include "kernels/kernel.h"

#include <stdbool.h>
#include <stdint.h>

#define QZ_TILE 16

/** Sums of products of one octave's Haar details: across, down, and chequered. */
typedef struct {
    int32_t xx, yy, xy, diagonal;
} qz_octave;

/** A block is the sum of 2×2 pixels; a deviation is its distance from the tile's mean block. */
typedef struct {
    qz_octave fine;   /* Within the 64 blocks. */
    qz_octave coarse; /* Within the 16 groups of 2×2 blocks. */
    int32_t sum;      /* Of the pixels. */
    int32_t deviation, deviation_squared;
    int32_t deviation_signed_square; /* Its sign tells thin ink on paper from an even mix. */
    int32_t fine_magnitude; /* |across| + |down|: low for its energy where edges are few. */
    int32_t coarse_magnitude;
    int32_t darkest, lightest; /* Pixels, from every second row. */
} qz_tile_sums;

/** False, with only `darkest` and `lightest` filled in, where they differ by less than `least`. */
QZ_TWINS(bool, qz_survey_tile, const uint8_t *pixels, int stride, int least, qz_tile_sums *sums);
#define qz_survey_tile QZ_KERNEL(qz_survey_tile)

#endif
