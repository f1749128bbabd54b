/* What the picture shows at a warp's cells: their tones, and where the edges between them lie. */
#ifndef QZ_GRID_SIGHT_H
#define QZ_GRID_SIGHT_H

#include "grid/equaliser.h"
#include "grid/levels.h"
#include "grid/warp.h"

typedef struct {
    const qz_plane *plane; /* The pyramid level that suits the modules. */
    qz_homography map;     /* From the warp's positions to that plane. */
    bool linear;           /* Tones are in proportion to light, in which blur is linear. */
    qz_warp warp;
    qz_levels levels;
    float *tones;  /* At the cells' centres; higher for ink. */
    float *values; /* The tones between their levels. */
} qz_sight;

/** The mean side of the symbol's modules, in full-size pixels. */
float qz_module_size(const qz_grid_spec *spec);

/** Samples the cells where the spec says, and guesses their levels. */
qz_sight qz_sight_of(const qz_pyramid *pyramid, const qz_lattice *lattice, const qz_grid_spec *spec,
                     bool linear);

/** Fits the levels to what the equaliser expects, and renews the values. */
void qz_sight_level(qz_sight *sight, const qz_equaliser *equaliser);

/** Moves the warp to where the trusted cells' edges are seen, and samples the cells again. */
void qz_sight_align(qz_sight *sight, const qz_equaliser *equaliser, const float *trust);

#endif
