/*
 * A symbol's modules as flat arrays of floats ("fields"), on which every stage runs as a plain
 * loop.
 *
 * A field has a cell for each module, and two rings of cells around them: the first is sampled, and
 * the second only lends it blur. Beyond those lie enough zeros for any filter.
 */
#ifndef QZ_GRID_LATTICE_H
#define QZ_GRID_LATTICE_H

#include "grid/grid.h"
#include "kernels/kernel.h"

/** Rings of cells around the modules. */
#define QZ_RINGS 2
/** The widest smoothing, in cells. */
#define QZ_MAX_SMOOTHING 4

typedef struct {
    qz_arena *arena;
    int columns, rows; /* Of modules. */
    int stride, count; /* Of cells; both are multiples of four. */
    float *known;      /* 1 where a cell should be dark, -1 where light, else 0. */
    float *fixed;      /* The same, without the quiet zone. */
    float *visible;    /* 1 where a cell is sampled within the picture, else 0. */
    float *weight;     /* The same, where it is a module or quiet zone too. */
    float *scratch;    /* For qz_smooth. */
} qz_lattice;

qz_lattice qz_lattice_of(qz_arena *arena, const qz_grid_spec *spec, const qz_plane *picture);

static inline int qz_cell_index(const qz_lattice *lattice, int column, int row) {
    return (row + QZ_RINGS) * lattice->stride + column + QZ_RINGS;
}

/** The cell under a point given in modules, or the nearest one in the first ring. */
int qz_cell_at(const qz_lattice *lattice, qz_point module);

/** A field of zeros. */
float *qz_new_field(const qz_lattice *lattice) __attribute__((returns_nonnull));

/** out = a × b, cell by cell. */
void qz_multiply(const qz_lattice *lattice, const float *a, const float *b, float *out);

float qz_field_dot(const qz_lattice *lattice, const float *a, const float *b);

/** Sums each cell's surroundings in place, under a tent that is 1 at the cell itself. */
void qz_smooth(const qz_lattice *lattice, int reach, float *field);

#endif
