#include "linear/fit/starts.h"
#include "linear/debug.h"

enum {
    LEAST_RUNS = 12, /* A blurred UPC-E shows no fewer. */
    MANY_RUNS = 30   /* More are no more promising. */
};
/* Quiet zones in mean runs: the least, and the width beyond which more is no more promising. */
static const float LEAST_QUIET = 1, AMPLE_QUIET = 3;
/* Shares of the contrast: the ink at which the first bar shows, and the least that its edge spans.
 */
static const float FIRST_INK = 0.25f, LEAST_EDGE = 0.15f;
/* In linear light, of white. Less is noise. */
static const float LEAST_CONTRAST = 0.002f;

static float ink_at(const qz_signal *signal, int i) {
    return signal->sums[i + 1] - signal->sums[i];
}

/* Measures the paper before the run and the contrast after it; returns the quiet zone in samples.
 */
static float measure(const qz_edges *edges, int run, qz_start *start) {
    const qz_signal *signal = &start->signal;
    float edge = edges->positions[run], mean_run = start->mean_run;
    float gap = qz_clampf(qz_runs_width(edges, run - 1, 1), mean_run, 2 * mean_run);
    start->paper = qz_mean_ink(signal, edge - 0.75f * gap, edge - 0.4f * gap);
    /* Every symbology is about half ink. */
    start->contrast =
        2 * (qz_mean_ink(signal, edge, edges->positions[run + LEAST_RUNS]) - start->paper);
    if (start->contrast < LEAST_CONTRAST) return 0;

    float threshold = start->paper + FIRST_INK * start->contrast;
    int i = qz_clamp(qz_round(edge - 0.4f * gap), 0, signal->count - 2), back = i;
    while (i + 2 < signal->count && ink_at(signal, i + 1) < threshold) i++;
    float before = ink_at(signal, i), after = ink_at(signal, i + 1);
    start->position = (float)i + qz_clampf((threshold - before) / (after - before), 0, 1);
    if (start->position > edges->positions[run + 1]) return 0;

    while (back >= 0 && ink_at(signal, back) < threshold) back--;
    float quiet = start->position - (float)back;
    return back < 0 ? qz_maxf(quiet, 2 * mean_run) : quiet;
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
        bool inverted = !qz_run_is_dark(edges, run);
        qz_start start = {&trace->profile, signals[inverted], inverted,
                          .mean_run = qz_runs_width(edges, run, LEAST_RUNS) / LEAST_RUNS};
        float strongest = 0;
        for (int i = 0; i < LEAST_RUNS; i++) strongest = qz_maxf(strongest, edges->contrasts[run + i]);
        if (edges->contrasts[run] < LEAST_EDGE * strongest) continue;
        float quiet = qz_minf(measure(edges, run, &start) / start.mean_run, AMPLE_QUIET);
        if (quiet < LEAST_QUIET ||
            qz_is_taken(scan, qz_profile_point(&trace->profile, edges->positions[run + 4])))
            continue;

        /* A space as wide as this quiet zone is as likely to be one. */
        int end = run + 1;
        while (end + 1 < edges->run_count && qz_runs_width(edges, end, 1) < quiet * start.mean_run)
            end += 2;
        if (end - run < LEAST_RUNS) continue;
        start.length = qz_runs_width(edges, run, end - run);
        start.promise = quiet * (float)qz_min(end - run, MANY_RUNS);
        keep(starts, &start);
    }
}
