/* Where a matrix symbol's modules were really printed, measured on the edges between them. */
#ifndef QZ_GRADE_LATTICE_H
#define QZ_GRADE_LATTICE_H

#include "grade/aperture.h"
#include "grade/grade.h"

typedef struct {
    const qz_point *centres; /* For each module, in full-size pixels. */
    float growth; /* Of a dark module's width or height, whichever is worse; in modules. */
    float axial_nonuniformity; /* The difference of the two pitches, as a share of their mean. */
    float grid_nonuniformity;  /* The furthest that a centre lies from its place, in modules. */
} qz_lattice;

/** `threshold` is the reflectance at which an edge lies. */
qz_lattice qz_measure_lattice(qz_arena *arena, const qz_aperture *aperture,
                              const qz_grid_print *print, float threshold);

#endif
