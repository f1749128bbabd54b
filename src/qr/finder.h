/* One finder pattern, measured in grey, so that blur and ink spread do not move it. */
#ifndef QZ_QR_FINDER_H
#define QZ_QR_FINDER_H

#include "base/scan.h"

/** A place in the picture, and the steps of one module from there. */
typedef struct {
    qz_point centre, across, down;
} qz_qr_frame;

typedef struct {
    qz_qr_frame frame; /* Which of the four sides is `across` is arbitrary. */
    float likeness;    /* The share of its variance that a finder explains. */
    float middle;      /* The grey level between ink and paper. */
    float ink;         /* From there to the ink's level: positive in an inverted symbol. */
    bool round;        /* Its frame has a size but no direction. */
    bool claimed;      /* It is known which symbol it belongs to. */
} qz_qr_finder;

/** A guess at a finder: within half a module and a quarter of its size, at any angle. */
typedef struct {
    qz_qr_frame frame;
    bool inverted;
} qz_qr_seed;

static inline qz_point qz_qr_frame_point(const qz_qr_frame *frame, qz_point modules) {
    return qz_along(qz_along(frame->centre, frame->across, modules.x), frame->down, modules.y);
}

/** A step in the picture, in the frame's modules. */
qz_point qz_qr_frame_modules(const qz_qr_frame *frame, qz_point step);

/** The frame that a map gives at a point of the symbol. */
qz_qr_frame qz_qr_frame_at(const qz_homography *map, qz_point module);

/** The pyramid level on which to sample modules of this size. */
int qz_qr_frame_level(const qz_scan *scan, const qz_qr_frame *frame);

/** Samples a square of `side` × `side` points around the centre, half a module apart. */
void qz_qr_sample_window(qz_scan *scan, const qz_qr_frame *frame, int side, float *greys);

/** Moves a frame from the seed onto the finder. False when there is none. */
bool qz_qr_measure_finder(qz_scan *scan, const qz_qr_seed *seed, qz_qr_finder *finder);

/** The finder, with its axes renamed to be those nearest to two directions in the picture. */
qz_qr_finder qz_qr_orient_finder(const qz_qr_finder *finder, qz_point across, qz_point down);

/** The soft module at a point of the picture near the finder: about 1 for ink, -1 for paper. */
float qz_qr_probe(qz_scan *scan, const qz_qr_finder *finder, qz_point point);

#endif
