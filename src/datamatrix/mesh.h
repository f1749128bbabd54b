/* A lattice of dots, followed outward from one place for as far as there are dots on it. */
#ifndef QZ_DATAMATRIX_MESH_H
#define QZ_DATAMATRIX_MESH_H

#include "datamatrix/spectrum.h"
#include "datamatrix/view.h"

enum { QZ_DM_CELL_SAMPLES = 4 /* Each way. */, QZ_DM_BEND_TERMS = 7 };

/** Cell (column, row) covers the square from (column, row) to (column + 1, row + 1). */
typedef struct {
    qz_dm_view view;
    qz_point origin, steps[2];
    float bend[2][QZ_DM_BEND_TERMS]; /* For each axis, a polynomial that shifts the cells. */
    qz_rect cells;                   /* Those that are sampled. */
    float *samples;                  /* Row by row, as one picture. */
} qz_dm_mesh;

static inline int qz_dm_mesh_stride(const qz_dm_mesh *mesh) {
    return QZ_DM_CELL_SAMPLES * mesh->cells.width;
}

/** The first sample of a cell, counted from the corner of those sampled. */
static inline const float *qz_dm_mesh_cell(const qz_dm_mesh *mesh, int column, int row) {
    return mesh->samples + QZ_DM_CELL_SAMPLES * (row * qz_dm_mesh_stride(mesh) + column);
}

/**
 * Grows the mesh from a point and a lattice in full-size pixels. Its cells then take in the dots
 * and a margin, with a dot in the middle of its cell. False when the patch of dots is too small or
 * too large for a symbol; the cells still tell what was covered.
 */
bool qz_dm_mesh_grow(qz_scan *scan, qz_point seed, const qz_dm_lattice *lattice, qz_dm_mesh *mesh);

/** Fits the mesh to these cells alone, then samples them and `margin` more on each side. */
void qz_dm_mesh_focus(qz_dm_mesh *mesh, qz_rect cells, int margin);

/** From cells to full-size pixels. */
qz_point qz_dm_mesh_locate(const qz_dm_mesh *mesh, qz_point cell);

#endif
