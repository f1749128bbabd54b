/* Quiet zones: the proof that a reading is a whole symbol, and not a part of something longer. */
#ifndef QZ_LINEAR_QUIET_H
#define QZ_LINEAR_QUIET_H

#include "linear/profile.h"
#include "linear/symbology.h"

/** The widest quiet zone that is measured, in modules. */
#define QZ_FULL_QUIET_ZONE 10

typedef struct {
    float modules;
    bool at_border; /* The picture ends before the paper does. */
} qz_quiet_zone;

/** The bare paper before the path (side 0) or after it (side 1). */
qz_quiet_zone qz_measure_quiet_zone(const qz_profile *profile, const qz_path *path, int side);

bool qz_has_quiet_zones(const qz_profile *profile, const qz_path *path);

#endif
