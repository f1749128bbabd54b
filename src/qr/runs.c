/* Seeds from runs: any line through a finder's centre crosses it in the ratio 1:1:3:1:1. */
#include "qr/chords.h"
#include "qr/finders.h"

enum { ROW_STEP = 2 }; /* Patch pixels. A core is three modules high, and a module two or more. */
enum { EDGE_WORK = 10 };

static void follow_chord(qz_scan *scan, const qz_patch *patch, qz_qr_core core,
                         qz_qr_finders *finders) {
    qz_qr_seed seed = {.inverted = core.inverted};
    qz_qr_finder finder;
    if (!qz_qr_is_known(scan, finders, qz_patch_to_picture(patch, core.centre)) &&
        qz_qr_cross_core(scan, patch, qz_qr_ringed_chord, core, &seed.frame) &&
        qz_qr_measure_finder(scan, &seed, &finder))
        qz_qr_add_finder(scan, finders, &finder);
}

void qz_qr_find_by_runs(qz_scan *scan, const qz_patch *patch, qz_qr_finders *finders) {
    int width = patch->relief.width;
    /* The row's ends count as edges, for a symbol that has no quiet zone. */
    float *edges = QZ_NEW_ZEROED(scan->arena, float, width + 2);
    for (int y = ROW_STEP; y < patch->relief.height && qz_may_go_on(scan); y += ROW_STEP) {
        qz_crossings row = {.at = edges + 1, .capacity = width};
        qz_patch_row_crossings(patch, y, &row);
        edges[row.count + 1] = (float)width;
        qz_spend(scan, width / 4 + EDGE_WORK * row.count);
        for (int i = 0; i + 5 <= row.count + 1; i++) {
            qz_qr_chord chord = qz_qr_ringed_chord(edges + i);
            if (chord.module_size == 0 || !qz_may_go_on(scan)) continue;
            bool inverted = row.starts_dark == (i % 2 == 1);
            follow_chord(scan, patch,
                         (qz_qr_core){{chord.middle, (float)y + 0.5f}, chord.module_size, inverted},
                         finders);
        }
    }
}
