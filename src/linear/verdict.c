#include "linear/verdict.h"

/* Modules. A row of a stacked or matrix symbol, or a line of text, is lower than this. */
static const float LEAST_HEIGHT = 4.5f;

/* By qz_check. */
#include "linear/debug.h"
#define MAX_DOUBT ((float[]){T(34,0.6f), T(34,0.6f), 0.8f})
static const int LEAST_AGREEING[] = {2, 2, 1};

static bool is_tall_enough(const qz_scan *scan, const qz_candidate *candidate) {
    const qz_point *corners = candidate->outline.corners;
    const qz_plane *picture = &scan->pyramid->levels[0];
    float height = qz_quad_area(&candidate->outline) / qz_distance(corners[0], corners[1]);
    /* A picture may be a mere slice of its symbol. */
    float room = (float)qz_min(picture->width, picture->height);
    return height >=
           qz_minf(LEAST_HEIGHT * candidate->module_size, room / 2 - candidate->module_size);
}

qz_verdict qz_judge_edges(const qz_scan *scan, const qz_candidate *candidate,
                          const qz_edge_evidence *evidence) {
    qz_check check = candidate->path->symbology->check;
    if (!is_tall_enough(scan, candidate) || evidence->dissenting > 0 ||
        evidence->agreeing < LEAST_AGREEING[check] || evidence->doubt > MAX_DOUBT[check])
        return QZ_REJECT;
    return check == QZ_NO_CHECK ? QZ_ACCEPT_WEAKLY : QZ_ACCEPT;
}

qz_verdict qz_judge_fit(const qz_scan *scan, const qz_candidate *candidate,
                        const qz_fit_evidence *evidence) {
    qz_check check = candidate->path->symbology->check;
    float margin = check == QZ_NO_CHECK ? evidence->margins[0] : evidence->margins[0] + evidence->margins[1];
    if (!is_tall_enough(scan, candidate) || !(evidence->misfit < (check ? 0.06f : 0.02f)) || margin < 20) return QZ_REJECT;
    return QZ_ACCEPT_WEAKLY;
}

bool qz_settle(qz_scan *scan, const qz_candidate *candidate, qz_verdict verdict) {
    return verdict != QZ_REJECT &&
           qz_publish_candidate(scan, candidate, verdict == QZ_ACCEPT ? QZ_CHECKED : QZ_WEAK);
}
