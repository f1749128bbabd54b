/* The local tones of ink and paper, which turn samples into values of about ±1. */
#ifndef QZ_GRID_LEVELS_H
#define QZ_GRID_LEVELS_H

#include "grid/lattice.h"

typedef struct {
    float *middle; /* The tone halfway between ink and paper. */
    float *scale;  /* One over the step from there to ink. */
} qz_levels;

/** Finds the levels from the tones alone. `reach` is in cells. */
void qz_levels_guess(const qz_lattice *lattice, const float *tones, int reach, qz_levels levels);

/** Finds the levels under which the tones come nearest to the expected values. */
void qz_levels_fit(const qz_lattice *lattice, const float *tones, const float *expected, int reach,
                   qz_levels levels);

/** The tones as values; zero where a cell is not visible. */
void qz_levels_apply(const qz_lattice *lattice, qz_levels levels, const float *tones,
                     float *values);

#endif
