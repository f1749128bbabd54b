#include "aztec/aztec.h"

#include "aztec/core.h"
#include "grid/bullseye.h"

static qz_outcome read_around(qz_scan *scan, const qz_rings *rings, qz_depth depth) {
    qz_aztec_guesses guesses = qz_aztec_read_core(scan, rings, depth);
    qz_outcome outcome = QZ_NOTHING;
    for (int i = 0; i < guesses.count && outcome != QZ_READ && qz_may_go_on(scan); i++) {
        qz_outcome latest = qz_aztec_read_symbol(scan, &guesses.poses[i], depth);
        if (latest > outcome) outcome = latest;
    }
    return outcome;
}

qz_outcome qz_read_aztec(qz_scan *scan, const qz_region *region, qz_depth depth) {
    static const qz_bullseye_kind KIND = {
        .pattern = {.square = true, .sharp_ripple = 2.8f}, .ring_width = 1, .read = read_around};
    return qz_read_bullseyes(scan, region, depth, &KIND);
}
