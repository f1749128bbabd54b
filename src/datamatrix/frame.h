/* From a finder to all four sides of a symbol. */
#ifndef QZ_DATAMATRIX_FRAME_H
#define QZ_DATAMATRIX_FRAME_H

#include "datamatrix/finder.h"

/** In each pair, the first is for the direction of the finder's first leg. */
typedef struct {
    qz_dm_curve legs[2];   /* From the finder's corner. */
    qz_dm_curve tracks[2]; /* The outside of the clock track opposite each leg, the same way. */
    /* In pixels: a module's length along each leg, judged by the other one's thickness. Blur makes
     * it seem up to twice as long. */
    float pitch[2];
    float contrast; /* In grey levels. */
    float clarity;
    bool inverted;
} qz_dm_frame;

enum { QZ_DM_MAX_FRAMES = 4 };

/** Writes the frames that the finder may belong to, the likeliest first, and returns how many. */
int qz_dm_find_frames(qz_scan *scan, const qz_dm_finder *finder, float module_size, qz_depth depth,
                      qz_dm_frame frames[QZ_DM_MAX_FRAMES]);

#endif
