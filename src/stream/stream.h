/* A video: what one frame knows from those before it. */
#ifndef QZ_STREAM_STREAM_H
#define QZ_STREAM_STREAM_H

#include "stream/pool.h"
#include "stream/tracks.h"

#define QZ_MAX_CANDIDATES 4

/** Ready for use when zeroed. */
typedef struct {
    qz_arena memory; /* For the pool. */
    qz_pool pool;
    unsigned pool_turn; /* Pools given up, so that the next takes another region. */
    qz_tracks tracks;
    unsigned frame;
    double time_ms;
    int width, height;
} qz_stream;

/** What a frame shows besides its findings. */
typedef struct {
    qz_quad candidates[QZ_MAX_CANDIDATES];
    int candidate_count;
    qz_hint hint;
} qz_outlook;

void qz_stream_reset(qz_stream *stream);

/** Searches the next frame. */
qz_outlook qz_stream_push(qz_stream *stream, qz_scan *scan, double time_ms);

#endif
