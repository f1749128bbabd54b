/* Finds the bullseyes in a region, for the symbologies that are built around one. */
#ifndef QZ_GRID_BULLSEYE_H
#define QZ_GRID_BULLSEYE_H

#include "grid/rings.h"

typedef struct {
    qz_ring_pattern pattern;
    float ring_width; /* In modules. */
    /* Reads and publishes the symbol around the rings. */
    qz_outcome (*read)(qz_scan *scan, const qz_rings *rings, qz_depth depth);
} qz_bullseye_kind;

/** Offers the region's bullseyes to the symbology, the likeliest first. */
qz_outcome qz_read_bullseyes(qz_scan *scan, const qz_region *region, qz_depth depth,
                             const qz_bullseye_kind *kind);

#endif
