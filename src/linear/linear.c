#include "linear/linear.h"

#include "linear/edge_reader.h"
#include "linear/fit/fit_reader.h"
#include "linear/debug.h"

/* Modules between the cuts of a sweep, and their greatest number either side of the middle. */
static const float CUT_SPACING = 8;
enum { MAX_CUTS = 12 };

/* Cuts the region at several heights, from the middle outward. */
static qz_outcome sweep(qz_scan *scan, const qz_region *region) {
    int cuts = qz_clamp(qz_round(region->box.half_height / (CUT_SPACING * region->module_size)), 1,
                        MAX_CUTS);
    qz_outcome outcome = QZ_NOTHING;
    for (int i = 0; i <= 2 * cuts && qz_may_go_on(scan); i++) {
        int offset = i & 1 ? (i + 1) / 2 : -i / 2;
        qz_cut cut = qz_cut_region(region, (float)offset / ((float)cuts + 0.5f));
        qz_arena_mark mark = qz_arena_save(scan->arena);
        qz_trace trace = qz_trace_profile(scan, qz_take_profile(scan, &cut));
        outcome = qz_max(outcome, qz_read_by_edges(scan, &trace, NULL, 0));
        qz_arena_restore(scan->arena, mark);
    }
    return outcome;
}

/* The least mean width of several runs in a row, in samples. */
static float finest_runs(const qz_edges *edges) {
    enum { RUNS = 8 };
    float finest = INFINITY;
    for (int run = 1; run + RUNS < edges->run_count; run++)
        finest = qz_minf(finest, qz_runs_width(edges, run, RUNS) / RUNS);
    return finest;
}

/* The correlation of two profiles' slopes. */
static float agreement(const qz_profile *a, const qz_profile *b) {
    float aa = 1, ab = 0, bb = 1;
    for (int i = 2; i < a->count; i++) {
        float p = a->grey[i] - a->grey[i - 2], q = b->grey[i] - b->grey[i - 2];
        aa += p * p, ab += p * q, bb += q * q;
    }
    return ab / sqrtf(aa * bb);
}

static qz_outcome read_ribbon(qz_scan *scan, const qz_ribbon *ribbon) {
    qz_ribbon_profiles profiles = qz_average_ribbon(scan, ribbon);
    DBG_RIBBON(ribbon, &profiles);
    qz_ribbon_traces traces = {.whole = qz_trace_profile(scan, profiles.whole)};
    if (traces.whole.edges.run_count < 11) return QZ_NOTHING;
    if (finest_runs(&traces.whole.edges) < T(32, 2.6f) && ribbon->module_size > 1.5f) {
        qz_ribbon finer = qz_subdivide_ribbon(scan->arena, ribbon);
        profiles = qz_average_ribbon(scan, &finer);
        traces.whole = qz_trace_profile(scan, profiles.whole);
    }
    for (int i = 0; i < QZ_RIBBON_BANDS; i++)
        traces.bands[i] = qz_trace_profile(scan, profiles.bands[i]);
    if (agreement(&profiles.bands[0], &profiles.bands[QZ_RIBBON_BANDS - 1]) < T(63, 0.55f)) return QZ_NOTHING;
    qz_outcome outcome = qz_read_by_edges(scan, &traces.whole, traces.bands, QZ_RIBBON_BANDS);
    return outcome == QZ_READ ? outcome : qz_max(outcome, qz_read_by_fit(scan, &traces));
}

/* Places in a region, as shares of its half width and half height, from which to follow bars. */
static const qz_point SEEDS[] = {{0, 0}, {-0.5f, 0}, {0.5f, 0}, {0, -0.55f}, {0, 0.55f}};

static qz_outcome follow_seeds(qz_scan *scan, const qz_region *region) {
    const qz_box *box = &region->box;
    qz_ribbon ribbons[QZ_COUNT(SEEDS)];
    qz_outcome outcome = QZ_NOTHING;
    for (int i = 0, count = 0; i < QZ_COUNT(SEEDS) && qz_may_go_on(scan); i++) {
        qz_point seed = qz_along(qz_along(box->centre, box->axis, SEEDS[i].x * box->half_width),
                                 qz_turn(box->axis), SEEDS[i].y * box->half_height);
        bool covered = qz_is_taken(scan, seed);
        for (int j = 0; j < count; j++) covered |= qz_ribbon_contains(&ribbons[j], seed);
        if (covered) continue;
        ribbons[count] = qz_track_ribbon(scan, (qz_line){seed, box->axis}, T(0,0.75f) * region->module_size);
        qz_arena_mark mark = qz_arena_save(scan->arena);
        if (ribbons[count].count > 0) outcome = qz_max(outcome, read_ribbon(scan, &ribbons[count++]));
        qz_arena_restore(scan->arena, mark);
    }
    return outcome;
}

qz_outcome qz_read_linear(qz_scan *scan, const qz_region *region, qz_depth depth) {
    qz_outcome (*read)(qz_scan *, const qz_region *) = depth == QZ_CHEAP ? sweep : follow_seeds;
    qz_outcome outcome = read(scan, region);
    if (!region->whole) return outcome;
    qz_region turned = *region;
    turned.box = (qz_box){region->box.centre, qz_turn(region->box.axis), region->box.half_height,
                          region->box.half_width};
    return qz_max(outcome, read(scan, &turned));
}
