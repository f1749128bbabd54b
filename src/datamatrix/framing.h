/* From a finder to the frames that it may belong to. */
#ifndef QZ_DATAMATRIX_FRAMING_H
#define QZ_DATAMATRIX_FRAMING_H

#include "datamatrix/finder.h"
#include "datamatrix/frame.h"

typedef struct {
    qz_dm_frame items[4]; /* The likeliest first. */
    int count;
} qz_dm_frames;

void qz_dm_find_frames(qz_scan *scan, const qz_dm_finder *finder, float module_size, qz_depth depth,
                       qz_dm_frames *frames);

#endif
