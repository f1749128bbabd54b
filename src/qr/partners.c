/* Finders that are too spoilt to stand out, sought where a clear one says that they may be. */
#include "qr/finders.h"
#include "qr/landmark.h"

/* Beyond this version, one finder's axes no longer point at the others. */
enum { FARTHEST_VERSION = 12 };
/* Modules: half the step from one version to the next. */
static const float DRIFT = 2;

static bool find_along(qz_scan *scan, const qz_grid_spec *spec, const qz_qr_frame *from,
                       qz_point way, qz_qr_frame *found) {
    qz_qr_landmark mark = {{3, 3}, 3, DRIFT, QZ_QR_FINDER_CORRELATION};
    for (int number = 1; number <= FARTHEST_VERSION && qz_may_go_on(scan); number++) {
        qz_qr_frame frame = *from;
        frame.centre = qz_qr_frame_point(from, qz_scale(way, (float)(10 + 4 * number)));
        if (!qz_plane_contains(&scan->pyramid->levels[0], frame.centre)) break;
        float correlation = qz_qr_find_landmark(scan, spec, mark, &frame);
        if (correlation == 0) continue;
        mark.least_correlation = correlation;
        *found = frame;
    }
    return mark.least_correlation > QZ_QR_FINDER_CORRELATION;
}

void qz_qr_find_partners(qz_scan *scan, const qz_qr_finder *clear, qz_qr_finders *finders) {
    /* Any version shows a finder's modules. */
    qz_qr_version smallest = qz_qr_version_of(QZ_QR_MICRO, 1);
    qz_grid_spec spec = {.columns = smallest.columns,
                         .rows = smallest.rows,
                         .kinds = qz_qr_module_kinds(scan->arena, &smallest),
                         .inverted = clear->ink > 0};
    qz_point way = {1, 0};
    for (int i = 0; i < 4; i++, way = qz_turn(way)) {
        qz_qr_seed seed = {.inverted = spec.inverted};
        qz_qr_finder finder;
        if (find_along(scan, &spec, &clear->frame, way, &seed.frame) &&
            (qz_qr_measure_finder(scan, &seed, &finder) ||
             qz_qr_assume_finder(scan, &seed, &finder)))
            qz_qr_add_finder(scan, finders, &finder);
    }
}
