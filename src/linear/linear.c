#include "linear/linear.h"

#include "linear/edge_reader.h"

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

qz_outcome qz_read_linear(qz_scan *scan, const qz_region *region, qz_depth depth) {
    if (depth == QZ_COSTLY) return QZ_NOTHING;
    qz_outcome outcome = sweep(scan, region);
    if (!region->whole) return outcome;
    qz_region turned = *region;
    turned.box = (qz_box){region->box.centre, qz_turn(region->box.axis), region->box.half_height,
                          region->box.half_width};
    return qz_max(outcome, sweep(scan, &turned));
}
