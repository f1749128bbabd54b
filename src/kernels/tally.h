/* Adds up short rows of votes, each from a place of its own in a table. */
#ifndef QZ_KERNELS_TALLY_H
#define QZ_KERNELS_TALLY_H

#include "kernels/kernel.h"

#include <stdint.h>

#define QZ_TALLY_WIDTH 32

/**
 * sums[i] = the sum of table[start + i] over all starts, which must stay within ±32767. Returns the
 * largest of their magnitudes.
 */
QZ_TWINS(int, qz_tally, const int16_t *table, const int *starts, int count,
         int16_t sums[QZ_TALLY_WIDTH]);
#define qz_tally QZ_KERNEL(qz_tally)

#endif
