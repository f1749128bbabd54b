#include "linear/fit/signal.h"
#include "linear/debug.h"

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

enum { BLOCK = 6 }; /* Samples. */
/* Of the greatest contrast. Where there is less, there are no bars to show the levels. */
#define LEAST_CONTRAST_SHARE T(39, 0.15f)

/* Each value becomes the greatest (sign 1) or the least (-1) within `reach`, or their mean (0). */
static float *spread(qz_arena *arena, const float *values, int count, int reach, int sign) {
    float *out = QZ_NEW(arena, float, count);
    for (int i = 0; i < count; i++) {
        float sum = 0, extreme = -INFINITY;
        for (int j = i - reach; j <= i + reach; j++) {
            float value = values[qz_clamp(j, 0, count - 1)];
            sum += value;
            extreme = qz_maxf(extreme, (float)sign * value);
        }
        out[i] = sign ? (float)sign * extreme : sum / (float)(2 * reach + 1);
    }
    return out;
}

qz_signal qz_even_signal(qz_arena *arena, const qz_signal *signal) {
    int blocks = signal->count / BLOCK + 2;
    float *paper = QZ_NEW(arena, float, blocks), *full = QZ_NEW(arena, float, blocks), most = 1e-6f;
    for (int b = 0; b < blocks; b++) {
        paper[b] = INFINITY, full[b] = -INFINITY;
        for (int i = b * BLOCK - BLOCK / 2; i < b * BLOCK + BLOCK / 2; i++) {
            float ink = qz_ink_at(signal, qz_clamp(i, 0, signal->count - 1));
            paper[b] = qz_minf(paper[b], ink);
            full[b] = qz_maxf(full[b], ink);
        }
    }
    int reach = (int)T(40, 3);
    paper = spread(arena, spread(arena, paper, blocks, reach, -1), blocks, (int)3, 1);
    full = spread(arena, spread(arena, full, blocks, reach, 1), blocks, (int)1, -1);
    paper = spread(arena, paper, blocks, (int)1, 0);
    full = spread(arena, full, blocks, (int)T(44, 2), 0);
    for (int b = 0; b < blocks; b++) most = qz_maxf(most, full[b] - paper[b]);

    float *sums = QZ_NEW(arena, float, signal->count + 1);
    sums[0] = 0;
    for (int i = 0; i < signal->count; i++) {
        int b = i / BLOCK;
        float share = (float)(i % BLOCK) / BLOCK;
        float low = paper[b] + share * (paper[b + 1] - paper[b]);
        float high = full[b] + share * (full[b + 1] - full[b]);
        sums[i + 1] =
            sums[i] - 0.5f +
            (qz_ink_at(signal, i) - low) / qz_maxf(high - low, LEAST_CONTRAST_SHARE * most);
    }
    return (qz_signal){sums, signal->count};
}

void qz_paint_bins(float *bins, int count, float from, float to, float level) {
    from = qz_maxf(from, 0);
    to = qz_minf(to, (float)count);
    for (int i = (int)from; (float)i < to; i++)
        bins[i] += level * (qz_minf(to, (float)i + 1) - qz_maxf(from, (float)i));
}

/* Slight blur has many causes and is bell-shaped. Heavy blur is the disc of a lens out of focus. */
static float blur_weight(float sigmas, bool disc) {
    if (disc) return sqrtf(qz_maxf(1 - qz_square(sigmas / 2), 0));
    /* (1 - x/16)^16 stands in for exp(-x). */
    return qz_square(qz_square(qz_square(qz_square(qz_maxf(1 - qz_square(sigmas) / 32, 0)))));
}

qz_taps qz_lens_blur(float sigma) {
    qz_taps taps = {.count = QZ_MAX_TAPS};
    float total = 0;
    for (int i = 0; i < QZ_MAX_TAPS; i++) {
        float weight = blur_weight((float)i / (QZ_BINS_PER_MODULE * sigma), sigma > QZ_HEAVY_BLUR);
        taps.offsets[i] = i;
        taps.weights[i] = weight;
        total += i ? 2 * weight : weight;
    }
    for (int i = 0; i < QZ_MAX_TAPS; i++) taps.weights[i] /= total;
    return taps;
}

float qz_blur_sigma(const qz_taps *blur) {
    float variance = 0;
    for (int i = 1; i < QZ_MAX_TAPS; i++) variance += 2 * blur->weights[i] * (float)(i * i);
    return sqrtf(qz_maxf(variance, 0)) / QZ_BINS_PER_MODULE;
}
