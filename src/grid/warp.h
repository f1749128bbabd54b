/*
 * Where each module lies: a homography, after a shift of each cell within the symbol's own plane.
 *
 * The shifts are a cubic, which follows a bottle or a better perspective and carries on beyond the
 * evidence, plus a local part, which follows creases where the evidence is strong. Anchors that
 * no cubic can pass through leave wide ripples as well.
 */
#ifndef QZ_GRID_WARP_H
#define QZ_GRID_WARP_H

#include "grid/lattice.h"

/** An anchor, as the position that it asks of a cell. */
typedef struct {
    int cell;
    qz_point position;
} qz_pin;

typedef struct qz_warp {
    const qz_lattice *lattice;
    const qz_grid_spec *spec;
    float *position[2]; /* Of each cell's centre, across and down, before the homography. */
    float *base[2];     /* The same, before the cubic and the local part. */
    const qz_pin *pins;
    int pin_count;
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
