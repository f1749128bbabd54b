/*
 * Follows a symbol character by character through blur. Each hypothesis in the beam carries its
 * own position, module size and levels, and corrects them on every character, so that neither the
 * symbol's length nor its perspective need be known.
 */
#ifndef QZ_LINEAR_FIT_BEAM_H
#define QZ_LINEAR_FIT_BEAM_H

#include "linear/fit/bank.h"
#include "linear/fit/starts.h"

enum { QZ_MAX_ALPHABETS = 6 };

/** A symbology's templates under one look. Banks are made on first use, in the scan's arena. */
typedef struct {
    const qz_symbology *symbology;
    float sigma; qz_look look;
    qz_bank start, stop, inner[QZ_MAX_ALPHABETS];
} qz_font;

/**
 * The best path from the start to a stop pattern and a quiet zone. Returns its mean cost for each
 * bin, or INFINITY if none costs less than `limit`.
 */
float qz_search_path(qz_scan *scan, const qz_start *start, qz_font *font, float limit,
                     qz_path *path);

#endif
