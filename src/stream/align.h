/* Finds a piece of one frame again in the next, and tells whether it is still the same print. */
#ifndef QZ_STREAM_ALIGN_H
#define QZ_STREAM_ALIGN_H

#include "base/scan.h"

/** Grey levels at a little over a pixel a module. The width is a multiple of four. */
typedef struct {
    const float *greys;
    int width, height;
    bool bars; /* Upright ones, which look the same at any height. */
} qz_swatch;

/**
 * `map` is affine, and takes the swatch to where it is expected in the frame. It is corrected to
 * where the swatch is. False when it is not there, or any part shows other print than before.
 */
bool qz_align(qz_scan *scan, const qz_swatch *swatch, qz_homography *map);

/** Samples the frame at the centres of a rectangle's pixels, under an affine map; row by row. */
float *qz_resample(qz_scan *scan, const qz_homography *map, qz_rect rect);

/** The affine map that has its origin where `map` takes (x, y), and pixels `size` times as large.
 */
qz_homography qz_reframe(const qz_homography *map, qz_point origin, float size);

#endif
