#include "linear/fit/signal.h"

qz_signal qz_signal_of(qz_arena *arena, const qz_profile *profile, bool inverted) {
    /* Squaring undoes a camera's gamma nearly enough. Without the mean, the sums stay precise. */
    float mean = 0, gain = (inverted ? 1.0f : -1.0f) / (255 * 255);
    for (int i = 0; i < profile->count; i++) mean += qz_square(profile->grey[i]);
    mean /= (float)profile->count;
    float *sums = QZ_NEW(arena, float, profile->count + 1);
    sums[0] = 0;
    for (int i = 0; i < profile->count; i++)
        sums[i + 1] = sums[i] + gain * (qz_square(profile->grey[i]) - mean);
    return (qz_signal){sums, profile->count};
}

void qz_paint_bins(float *bins, int count, float from, float to, float level) {
    from = qz_maxf(from, 0);
    to = qz_minf(to, (float)count);
    for (int i = (int)from; (float)i < to; i++)
        bins[i] += level * (qz_minf(to, (float)i + 1) - qz_maxf(from, (float)i));
}

qz_taps qz_bell_blur(float sigma) {
    qz_taps taps = {.count = QZ_MAX_TAPS};
    float total = 0;
    for (int i = 0; i < QZ_MAX_TAPS; i++) {
        /* (1 - x/16)^16 stands in for exp(-x). */
        float weight = qz_maxf(1 - qz_square((float)i / (QZ_BINS_PER_MODULE * sigma)) / 32, 0);
        for (int k = 0; k < 4; k++) weight *= weight;
        taps.offsets[i] = i;
        taps.weights[i] = weight;
        total += i ? 2 * weight : weight;
    }
    for (int i = 0; i < QZ_MAX_TAPS; i++) taps.weights[i] /= total;
    return taps;
}
