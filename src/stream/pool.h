/*
 * Several frames' views of one unread symbol, laid over each other in one picture.
 *
 * Pooling pixels serves every format with one mechanism: noise averages out, a part in glare is
 * filled from frames that had the glare elsewhere, and a long symbol is pieced together as it
 * passes. The ordinary readers then read that picture.
 */
#ifndef QZ_STREAM_POOL_H
#define QZ_STREAM_POOL_H

#include "base/scan.h"

typedef struct {
    float *greys, *weights; /* The weighted mean so far. Allocated once, at their largest. */
    int width, height;
    int frames;        /* 0 for an empty pool. */
    int stale_frames;  /* Since the pool last grew wider. */
    int left, right;   /* The columns that some frame has shown. */
    qz_region region;  /* All that has looked like the symbol, in the pool's pixels. */
    qz_homography map; /* Affine, from the pool to the last frame. */
    qz_point motion;   /* In the frame's pixels, from the last frame but one to the last. */
} qz_pool;

/** Whether a region of the next frame is where the pooled symbol should be, and of its kind. */
bool qz_pool_expects(const qz_pool *pool, const qz_region *region);

/** Adds the frame's view of the region. Where that is other print, the pool starts afresh. */
void qz_pool_add(qz_pool *pool, qz_arena *keep, qz_scan *scan, const qz_region *region);

/** The pooled picture, in the scan's arena, with the symbol's region and the map to the frame. */
typedef struct {
    qz_plane plane;
    qz_region region;
    qz_homography map;
} qz_pooled;

qz_pooled qz_pool_picture(const qz_pool *pool, qz_arena *arena);

#endif
