#include "linear/fit/starts.h"
#include "linear/debug.h"

/* Lengths are in samples, of which a module takes two or three. */
enum {
    LEAST_RUNS = 9, /* A blurred UPC-E shows no fewer. */
    LEAST_QUIET = 5,
    AMPLE_QUIET = 20, /* A wider quiet zone is no more promising. */
    LOOK_AHEAD = 100, /* The shortest symbols are about this long. */
    WORK_PER_RUN = 100
};
/* Of the contrast: the ink at which paper ends. */
static const float FIRST_INK = 0.25f;
/* In linear light, of white. Less is noise. */
static const float LEAST_CONTRAST = 0.002f;
/* The greatest ratio between the widths of a symbol's two quiet zones that is looked for. */
static const float QUIET_RATIO = 0.8f;

static float ink_at(const qz_signal *signal, int i) {
    return signal->sums[i + 1] - signal->sums[i];
}

/* Measures the paper in the run before `run`, and the contrast from there on. Returns the width of
 * that paper, or 0. */
static float measure(const qz_edges *edges, int run, qz_start *start) {
    const qz_signal *signal = &start->signal;
    float edge = edges->positions[run];
    float from = qz_maxf(edges->positions[run - 1], edge - AMPLE_QUIET);
    int clearest = qz_min(qz_floor(edge), signal->count - 2);
    for (int i = clearest; (float)i > from; i--)
        if (ink_at(signal, i) < ink_at(signal, clearest)) clearest = i;
    start->paper = qz_mean_ink(signal, (float)clearest - 2, (float)clearest + 1);
    /* Every symbology is about half ink. */
    start->contrast = 2 * (qz_mean_ink(signal, edge, edge + LOOK_AHEAD / 2.0f) - start->paper);
    if (start->contrast < LEAST_CONTRAST) return 0;

    float threshold = start->paper + FIRST_INK * start->contrast;
    int last = clearest, first = clearest;
    while (last + 2 < signal->count && ink_at(signal, last + 1) < threshold) last++;
    while (first > qz_max(last - AMPLE_QUIET, 0) && ink_at(signal, first - 1) < threshold) first--;
    float before = ink_at(signal, last), after = ink_at(signal, last + 1);
    start->position = (float)last + qz_clampf((threshold - before) / (after - before), 0, 1);
    if (start->position > edges->positions[run + 1]) return 0;
    /* What the profile does not show may be paper too. */
    return (float)(last + 1 - first) + (first == 0 ? LEAST_QUIET : 0);
}

/* Sums up the runs from `run` to the next quiet zone, or as far as is looked ahead. */
static void survey(const qz_edges *edges, int run, float quiet, qz_start *start) {
    float swing = 0, threshold = start->paper + FIRST_INK * start->contrast;
    int end = run;
    for (; end + 1 < edges->run_count; end++) {
        float from = edges->positions[end], to = edges->positions[end + 1];
        if (from - start->position > LOOK_AHEAD && end - run >= LEAST_RUNS) break;
        if (to - from > quiet * QUIET_RATIO + 2 &&
            qz_mean_ink(&start->signal, from + 1, to - 1) < threshold - 0.1f * start->contrast)
            break;
        if (from - start->position < LOOK_AHEAD) swing += edges->contrasts[end];
    }
    float steepest = 0;
    for (int i = qz_round(start->position); (float)i + 1.5f < edges->positions[end]; i++)
        steepest = qz_maxf(steepest, fabsf(ink_at(&start->signal, i + 1) - ink_at(&start->signal, i)));
    start->blur = 0.4f * start->contrast / steepest;
    start->promise = end - run < LEAST_RUNS ? 0 : quiet * swing;
    start->mean_run = qz_runs_width(edges, run, end - run) / (float)(end - run);
}

static void keep(qz_starts *starts, const qz_start *start) {
    int i = starts->count;
    if (i < QZ_MAX_STARTS) starts->count++;
    for (; i > 0 && starts->items[i - 1].promise < start->promise; i--)
        if (i < QZ_MAX_STARTS) starts->items[i] = starts->items[i - 1];
    if (i < QZ_MAX_STARTS) starts->items[i] = *start;
}

void qz_find_starts(qz_scan *scan, const qz_trace *trace, qz_starts *starts) {
    const qz_edges *edges = &trace->edges;
    if (edges->run_count <= LEAST_RUNS + 1) return;
    const qz_signal signals[2] = {qz_signal_of(scan->arena, &trace->profile, false),
                                  qz_signal_of(scan->arena, &trace->profile, true)};
    for (int run = 1; run + LEAST_RUNS < edges->run_count; run++) {
        if (run > 1 && qz_runs_width(edges, run - 1, 1) < LEAST_QUIET) continue;
        bool inverted = !qz_run_is_dark(edges, run);
        qz_start start = {.profile = &trace->profile, .signal = signals[inverted], .inverted = inverted};
        float quiet = measure(edges, run, &start);
        if (quiet < LEAST_QUIET ||
            qz_is_taken(scan, qz_profile_point(&trace->profile, edges->positions[run + 4])))
            continue;
        survey(edges, run, quiet, &start);
        if (start.promise > 0) keep(starts, &start);
    }
    qz_spend(scan, (int64_t)edges->run_count * WORK_PER_RUN);
}
