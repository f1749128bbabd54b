/* Compares one stretch of signal with many templates, four templates to a vector. */
#ifndef QZ_KERNELS_TEMPLATES_H
#define QZ_KERNELS_TEMPLATES_H

#include "kernels/kernel.h"

/** One sample of four templates. */
typedef struct {
    float levels[4], slopes[4];
} qz_template_sample;

/** For four templates, sums over their samples of the residual (signal less level) times: */
typedef struct {
    float residual[4], level[4], slope[4];
    float ramp[4]; /* The slope and the number of samples after this one. */
} qz_template_sums;

/** `templates` holds `length` samples for each of the groups in turn. */
QZ_TWINS(void, qz_match_templates, const qz_template_sample *templates, int groups,
         const float *signal, int length, qz_template_sums *sums);
#define qz_match_templates QZ_KERNEL(qz_match_templates)

#endif
