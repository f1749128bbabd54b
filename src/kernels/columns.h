/* Sums down the columns of a table whose rows may lie anywhere, as when it is sheared. */
#ifndef QZ_KERNELS_COLUMNS_H
#define QZ_KERNELS_COLUMNS_H

#include "kernels/kernel.h"

/** sums[i] = rows[0][i] + rows[1][i] + …, for `width` columns rounded up to a multiple of four. */
QZ_TWINS(void, qz_sum_columns, const float *const *rows, int count, int width, float *sums);
#define qz_sum_columns QZ_KERNEL(qz_sum_columns)

#endif
