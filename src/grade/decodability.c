#include "grade/decodability.h"

/* In modules. No symbology allows a wide element below 2. */
#define LEAST_WIDE 1.5f
/* Elements that set the local scale: a Code 128 character. It is even, so ink spread cancels. */
#define WINDOW 6
/* In modules: how far a window's three bars may be off together, as Code 128 allows. */
#define BAR_SUM_TOLERANCE 1.75f

/* One character of narrow and wide elements, against the threshold halfway between their means. */
static float two_width_character(const float *nominal, const float *edges, int count) {
    float sums[2] = {0, 0}, counts[2] = {0, 0};
    for (int i = 0; i < count; i++) {
        sums[nominal[i] > LEAST_WIDE] += edges[i + 1] - edges[i];
        counts[nominal[i] > LEAST_WIDE]++;
    }
    float narrow = sums[0] / qz_maxf(counts[0], 1), wide = sums[1] / qz_maxf(counts[1], 1);
    if (wide <= narrow) return 0;
    float least = 1;
    for (int i = 0; i < count; i++) {
        float margin = (2 * (edges[i + 1] - edges[i]) - narrow - wide) / (wide - narrow);
        least = qz_minf(least, nominal[i] > LEAST_WIDE ? margin : -margin);
    }
    return least;
}

/** Where a two-width symbology's characters lie among its elements. */
typedef struct {
    int first, length, stride;
} characters;

static float two_width(const qz_bar_print *print, const float *edges, characters layout) {
    float least = 1;
    for (int at = layout.first; at + layout.length <= print->element_count; at += layout.stride)
        least = qz_minf(least, two_width_character(print->widths + at, edges + at, layout.length));
    return least;
}

/* Each distance from an edge to the next like it may be off by half a module. */
static float modular(const qz_bar_print *print, const float *edges) {
    const float *widths = print->widths;
    int count = print->element_count, window = qz_min(WINDOW, count);
    float least = 1;
    for (int i = 0; i + 2 <= count; i++) {
        int from = qz_clamp(i + 1 - window / 2, 0, count - window);
        float modules = 0, nominal_bars = 0, bars = 0;
        for (int k = from; k < from + window; k++) {
            modules += widths[k];
            if (k % 2) continue;
            nominal_bars += widths[k];
            bars += edges[k + 1] - edges[k];
        }
        float scale = modules / (edges[from + window] - edges[from]);
        float error = (edges[i + 2] - edges[i]) * scale - widths[i] - widths[i + 1];
        least = qz_minf(least, 1 - 2 * fabsf(error));
        least = qz_minf(least, 1 - fabsf(bars * scale - nominal_bars) / BAR_SUM_TOLERANCE);
    }
    return least;
}

float qz_decodability(const qz_bar_print *print, const float *edges) {
    switch (print->reading->format) {
    case QZ_CODE_39: return two_width(print, edges, (characters){0, 9, 10});
    case QZ_CODABAR: return two_width(print, edges, (characters){0, 7, 8});
    case QZ_ITF: return two_width(print, edges, (characters){4, 10, 10});
    default: return modular(print, edges);
    }
}
