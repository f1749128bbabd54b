/*
 * Where each module lies: a homography, after a shift of each cell within the symbol's own plane.
 *
 * The shifts are a cubic, which follows a bottle or a better perspective and carries on beyond the
 * evidence, plus a local part, which follows creases where the evidence is strong.
 */
#ifndef QZ_GRID_WARP_H
#define QZ_GRID_WARP_H

#include "grid/lattice.h"

typedef struct qz_warp {
    const qz_lattice *lattice;
    const qz_grid_spec *spec;
    float *position[2]; /* Of each cell's centre, across and down, before the homography. */
} qz_warp;

/** What has been seen of the cells' positions along one axis. */
typedef struct {
    float *error;     /* How much further on each cell lies than the warp has it, in modules. */
    float *precision; /* One over the variance of that; zero where nothing was seen. */
} qz_sighting;

/** The spec's map, bent to its anchors. */
qz_warp qz_warp_of(const qz_lattice *lattice, const qz_grid_spec *spec);

/** Fits one axis afresh, to the anchors and the sighting, whose fields it uses up. */
void qz_warp_fit(qz_warp *warp, int axis, qz_sighting sighting);

/** From modules to full-size pixels. */
qz_point qz_warp_locate(const qz_warp *warp, qz_point module);

#endif
