/* Measures one scan reflectance profile, after ISO/IEC 15416. */
#ifndef QZ_GRADE_PROFILE_H
#define QZ_GRADE_PROFILE_H

#include "grade/aperture.h"
#include "grade/grade.h"

/** The parameters of a profile are the first this many of qz_parameter. */
#define QZ_PROFILE_PARAMETERS (QZ_QUIET_ZONES + 1)

/** Reflectances along a line across the bars. Positions count samples. */
typedef struct {
    const float *samples;
    int count;
    float start, end; /* Where the first bar should begin and the last should end. */
    float short_by;   /* How far the quiet zones reach beyond the profile's two ends. */
} qz_reflectance_profile;

/** Fills in a value for each parameter. That of the quiet zones is the worse one's clear share. */
void qz_measure_profile(qz_arena *arena, const qz_reflectance_profile *profile,
                        const qz_bar_print *print, float values[QZ_PROFILE_PARAMETERS]);

#endif
