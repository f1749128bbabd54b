/* Finds the point around which a picture best matches its own half turn. */
#ifndef QZ_KERNELS_SYMMETRY_H
#define QZ_KERNELS_SYMMETRY_H

#include "kernels/kernel.h"

#include <stdint.h>

/** The size of a block, in pixels. */
enum { QZ_SYMMETRY_WIDTH = 16, QZ_SYMMETRY_HEIGHT = 4 };

#define QZ_MAX_SYMMETRY_STEPS 48

/**
 * Short steps between two pixels near a centre. Where the picture is symmetric, the grey level
 * changes along each just as it does along its opposite. Lighting hardly enters a short step.
 */
typedef struct {
    int stride;
    int count;
    int from[QZ_MAX_SYMMETRY_STEPS], to[QZ_MAX_SYMMETRY_STEPS]; /* Offsets in bytes. */
    int noise; /* Grey levels added to the sum of all changes, so that flat paper scores nothing. */
} qz_symmetry_steps;

/**
 * Scores the centres of a block's pixels, each moved by half of the offset `shift`. Gives the best
 * as score << 8 | row << 4 | column, where the score is 256 for perfect symmetry and 0 for none.
 */
QZ_TWINS(int, qz_best_symmetry, const uint8_t *block, const qz_symmetry_steps *steps, int shift);
#define qz_best_symmetry QZ_KERNEL(qz_best_symmetry)

#endif
