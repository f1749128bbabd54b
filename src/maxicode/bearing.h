/* Which way a MaxiCode lies, from the orientation clusters around its bullseye. */
#ifndef QZ_MAXICODE_BEARING_H
#define QZ_MAXICODE_BEARING_H

#include "grid/rings.h"
#include "maxicode/symbol.h"

#define QZ_MAXICODE_GUESSES 3

typedef struct {
    qz_maxicode_pose pose;
    float match; /* The clusters' correlation with the picture. */
} qz_maxicode_guess;

/** The best so far, best first. Ready for use when zeroed. */
typedef struct {
    qz_maxicode_guess items[QZ_MAXICODE_GUESSES];
} qz_maxicode_guesses;

/**
 * Tries every bearing, plain and mirrored, for modules that are `size` ring widths wide. With
 * `either_polarity`, the clusters decide whether the symbol is inverted, and not the rings.
 */
void qz_maxicode_try_bearings(qz_scan *scan, const qz_rings *rings, float size,
                              bool either_polarity, qz_maxicode_guesses *guesses);

#endif
