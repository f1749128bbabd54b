#include "grid/levels.h"

/* The variance of expected values at which the local contrast counts as much as the symbol's. */
static const float CONTRAST_PRIOR = 0.08f;

/* As a share of the symbol's contrast. Below this there is a stain or glare, to be left in doubt.
 */
static const float MIN_CONTRAST = 0.15f;

/* Values are cut off here, so that a highlight does not outweigh its neighbours. */
static const float MAX_VALUE = 1.8f;

/* Keeps divisions finite where there is no weight or no contrast. */
static const float TINY = 1e-4f;

/* The local sum of a × b. */
static float *local_sum(const qz_lattice *lattice, const float *a, const float *b, int reach) {
    float *sum = qz_new_field(lattice);
    qz_multiply(lattice, a, b, sum);
    qz_smooth(lattice, reach, sum);
    return sum;
}

void qz_levels_guess(const qz_lattice *lattice, const float *tones, int reach, qz_levels levels) {
    qz_arena_mark mark = qz_arena_save(lattice->arena);
    const float *total = local_sum(lattice, lattice->weight, lattice->weight, reach);
    float *signs = local_sum(lattice, lattice->weight, tones, reach);
    QZ_EACH (i, lattice->count) signs[i] = tones[i] * total[i] > signs[i] ? 1 : -1;
    qz_levels_fit(lattice, tones, signs, reach, levels);
    qz_arena_restore(lattice->arena, mark);
}

/* A straight line from expected values to tones, by least squares in each cell's surroundings. */
void qz_levels_fit(const qz_lattice *lattice, const float *tones, const float *expected, int reach,
                   qz_levels levels) {
    qz_arena_mark mark = qz_arena_save(lattice->arena);
    const float *weight = lattice->weight;
    float *value = qz_new_field(lattice);
    qz_multiply(lattice, weight, expected, value);
    float *variance = local_sum(lattice, value, expected, reach);
    float *covariance = local_sum(lattice, value, tones, reach);
    float *tone = local_sum(lattice, weight, tones, reach);
    const float *total = local_sum(lattice, weight, weight, reach);
    qz_smooth(lattice, reach, value);

    int count = lattice->count;
    QZ_EACH (i, count) {
        float share = 1 / qz_maxf(total[i], TINY);
        value[i] *= share;
        tone[i] *= share;
        variance[i] = variance[i] * share - value[i] * value[i];
        covariance[i] = covariance[i] * share - value[i] * tone[i];
    }
    float overall = qz_maxf(qz_field_dot(lattice, weight, covariance) /
                                qz_maxf(qz_field_dot(lattice, weight, variance), TINY),
                            TINY);
    float *middle = levels.middle, *scale = levels.scale;
    QZ_EACH (i, count) {
        float contrast =
            (covariance[i] + CONTRAST_PRIOR * overall) / (variance[i] + CONTRAST_PRIOR);
        contrast = qz_maxf(contrast, MIN_CONTRAST * overall);
        middle[i] = tone[i] - contrast * value[i];
        scale[i] = 1 / contrast;
    }
    qz_arena_restore(lattice->arena, mark);
}

void qz_levels_apply(const qz_lattice *lattice, qz_levels levels, const float *tones,
                     float *values) {
    const float *visible = lattice->visible;
    QZ_EACH (i, lattice->count)
        values[i] = visible[i] * qz_clampf((tones[i] - levels.middle[i]) * levels.scale[i],
                                           -MAX_VALUE, MAX_VALUE);
}
