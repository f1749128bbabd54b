/* Bilinear sampling in bulk. Each value is what qz_plane_sample gives, in the plane's own pixels.
 */
#ifndef QZ_KERNELS_SAMPLE_H
#define QZ_KERNELS_SAMPLE_H

#include "base/plane.h"
#include "kernels/kernel.h"

/** Work for one sample, in a budget's units. */
#define QZ_SAMPLE_WORK 3

/** out[i] = the grey level at (xs[i], ys[i]). */
QZ_TWINS(void, qz_sample_points, const qz_plane *plane, const float *xs, const float *ys, int count,
         float *out);
#define qz_sample_points QZ_KERNEL(qz_sample_points)

/** sums[i] += the grey level at line.through + i × line.direction. */
QZ_TWINS(void, qz_accumulate_line, const qz_plane *plane, qz_line line, int count, float *sums);
#define qz_accumulate_line QZ_KERNEL(qz_accumulate_line)

/** out[i] = the grey level where the map takes (us[i], vs[i]). */
QZ_TWINS(void, qz_sample_projected, const qz_plane *plane, const qz_homography *map,
         const float *us, const float *vs, int count, float *out);
#define qz_sample_projected QZ_KERNEL(qz_sample_projected)

#endif
