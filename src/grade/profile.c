#include "grade/profile.h"

#include "grade/decodability.h"

/** A run of samples on one side of the global threshold. */
typedef struct {
    int begin, end;
    int extreme; /* The darkest sample of a bar, or the lightest of a space. */
} element;

/** A profile cut into elements. Its samples are turned so that bars are dark. */
typedef struct {
    float *samples;
    element *elements;
    int count;
    int first_bar; /* 0 or 1. */
} segments;

static bool is_bar(const segments *cut, int index) { return index % 2 == cut->first_bar; }

static float extreme_of(const segments *cut, int index) {
    return cut->samples[cut->elements[index].extreme];
}

static segments cut_up(qz_arena *arena, const qz_reflectance_profile *profile, float threshold,
                       bool inverted) {
    segments cut = {QZ_NEW(arena, float, profile->count), QZ_NEW(arena, element, profile->count), 0,
                    0};
    for (int i = 0; i < profile->count; i++) {
        float level = (profile->samples[i] - threshold) * (inverted ? -1.0f : 1.0f);
        cut.samples[i] = level;
        if (i == 0) cut.first_bar = level >= 0;
        if (i == 0 || (level < 0) != (cut.samples[i - 1] < 0))
            cut.elements[cut.count++] = (element){i, i, i};
        element *last = &cut.elements[cut.count - 1];
        last->end = i + 1;
        if (fabsf(level) > fabsf(cut.samples[last->extreme])) last->extreme = i;
    }
    return cut;
}

/* The bar with a space on both sides whose beginning, or end, is nearest to a position; or -1. */
static int bar_nearest(const segments *cut, float position, bool by_end) {
    int nearest = -1;
    float least = INFINITY;
    for (int i = 1; i + 1 < cut->count; i++) {
        float gap =
            fabsf((float)(by_end ? cut->elements[i].end : cut->elements[i].begin) - position);
        if (!is_bar(cut, i) || gap >= least) continue;
        nearest = i;
        least = gap;
    }
    return nearest;
}

/* Element reflectance non-uniformity: how far a spot or void turns back from the extreme. */
static float unevenness_of(const segments *cut, int index) {
    const element *run = &cut->elements[index];
    float extreme = fabsf(extreme_of(cut, index)), worst = 0;
    for (int i = run->begin + 1; i + 1 < run->end; i++) {
        float level = fabsf(cut->samples[i]);
        if (level < fabsf(cut->samples[i - 1]) && level <= fabsf(cut->samples[i + 1]))
            worst = qz_maxf(worst, extreme - level);
    }
    return worst;
}

/* Where the profile passes halfway between an element's extreme and that of the one before. */
static float edge_before(const segments *cut, int index) {
    float before = extreme_of(cut, index - 1), after = extreme_of(cut, index);
    float middle = (before + after) / 2;
    int at = cut->elements[index].begin;
    /* From the global threshold outward, so that a spot further off is not taken for the edge. */
    while ((cut->samples[at - 1] < middle) != (before < middle)) at--;
    while ((cut->samples[at] < middle) == (before < middle)) at++;
    return (float)at - (cut->samples[at] - middle) / (cut->samples[at] - cut->samples[at - 1]);
}

static float decodability_of(qz_arena *arena, const segments *cut, int first,
                             const qz_bar_print *print) {
    float *edges = QZ_NEW(arena, float, print->element_count + 1);
    for (int i = 0; i <= print->element_count; i++) edges[i] = edge_before(cut, first + i);
    return qz_decodability(print, edges);
}

/* Of a quiet zone, of which the profile has `length` samples and the outermost `lost` are cut off.
 */
static float clear_share(const qz_reflectance_profile *profile, float length, int lost) {
    return lost ? qz_maxf(length - (float)lost, 0) / (length + profile->short_by) : 1;
}

void qz_measure_profile(qz_arena *arena, const qz_reflectance_profile *profile,
                        const qz_bar_print *print, float values[QZ_PROFILE_PARAMETERS]) {
    qz_range range = QZ_EMPTY_RANGE;
    for (int i = 0; i < profile->count; i++) qz_range_add(&range, profile->samples[i]);
    float contrast = qz_range_contrast(range);
    for (int i = 0; i < QZ_PROFILE_PARAMETERS; i++) values[i] = 0;
    values[QZ_SYMBOL_CONTRAST] = contrast;
    values[QZ_MINIMUM_REFLECTANCE] = range.low / (range.low + contrast);

    segments cut = cut_up(arena, profile, qz_range_middle(range), print->reading->inverted);
    int first = bar_nearest(&cut, profile->start, false);
    int last = bar_nearest(&cut, profile->end, true);
    if (first < 0 || last < first) return;

    float edge_contrast = contrast, unevenness = unevenness_of(&cut, first - 1);
    for (int i = first; i <= last + 1; i++) {
        edge_contrast =
            qz_minf(edge_contrast, fabsf(extreme_of(&cut, i) - extreme_of(&cut, i - 1)));
        unevenness = qz_maxf(unevenness, unevenness_of(&cut, i));
    }
    values[QZ_MINIMUM_EDGE_CONTRAST] = edge_contrast;
    values[QZ_MODULATION] = edge_contrast / contrast;
    values[QZ_DEFECTS] = unevenness / contrast;
    float left = clear_share(profile, profile->start, cut.elements[first - 1].begin);
    float right = clear_share(profile, (float)profile->count - 1 - profile->end,
                              profile->count - cut.elements[last + 1].end);
    values[QZ_QUIET_ZONES] = qz_minf(left, right);

    /* A scanner that works by this threshold sees too many elements, or too few. */
    if (last - first + 1 != print->element_count) return;
    float decodability = decodability_of(arena, &cut, first, print);
    values[QZ_DECODE] = decodability > 0 ? 1 : 0;
    values[QZ_DECODABILITY] = qz_maxf(decodability, 0);
}
