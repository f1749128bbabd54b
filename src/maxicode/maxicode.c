#include "maxicode/maxicode.h"

#include "grid/bullseye.h"
#include "maxicode/bearing.h"
#include "maxicode/symbol.h"

/* In modules: the light spot in the middle of the bullseye, and each of the rings around it. */
#define SPOT_RADIUS 0.577f
#define RING_WIDTH 0.785f

/* The least match of the orientation clusters. A wrong bearing reaches 0.7. */
#define LEAST_MATCH ((float[]){[QZ_CHEAP] = 0.7f, [QZ_COSTLY] = 0.55f})

/* A bearing competes while its match is within this of the best one's. */
#define RIVAL_MATCH 0.12f

/* Some encoders draw the rings narrower or wider than the standard has them, or around a spot so
 * wide that they seem inverted. Rings that fit this well are tried at these other sizes too. */
#define CLEAR_FIT 0.8f
static const float LEAST_ODD_SIZE = 0.85f, ODD_SIZE_STEP = 1.04f;
enum { ODD_SIZES = 14 };

/* So many sizes need a better match, to stand out from chance. */
#define LEAST_ODD_MATCH 0.85f

static qz_outcome read_guesses(qz_scan *scan, const qz_maxicode_guesses *guesses, float least_match,
                               qz_depth depth) {
    float least = qz_maxf(least_match, guesses->items[0].match - RIVAL_MATCH);
    qz_outcome outcome = QZ_NOTHING;
    for (int i = 0; i < QZ_MAXICODE_GUESSES && outcome != QZ_READ && qz_may_go_on(scan); i++) {
        if (guesses->items[i].match < least) break;
        qz_outcome latest = qz_maxicode_read_symbol(scan, &guesses->items[i].pose, depth);
        if (latest > outcome) outcome = latest;
    }
    return outcome;
}

static qz_outcome read_odd_sizes(qz_scan *scan, const qz_rings *rings) {
    qz_maxicode_guesses guesses = {0};
    float size = LEAST_ODD_SIZE / RING_WIDTH;
    for (int i = 0; i < ODD_SIZES; i++, size *= ODD_SIZE_STEP)
        qz_maxicode_try_bearings(scan, rings, size, true, &guesses);
    return read_guesses(scan, &guesses, LEAST_ODD_MATCH, QZ_CHEAP);
}

static qz_outcome read_around(qz_scan *scan, const qz_rings *rings, qz_depth depth) {
    qz_maxicode_guesses guesses = {0};
    qz_maxicode_try_bearings(scan, rings, 1 / RING_WIDTH, false, &guesses);
    qz_outcome outcome = read_guesses(scan, &guesses, LEAST_MATCH[depth], depth);
    if (outcome == QZ_READ || rings->fit < CLEAR_FIT) return outcome;
    if (depth == QZ_COSTLY && read_odd_sizes(scan, rings) == QZ_READ) return QZ_READ;
    return QZ_SEEN;
}

qz_outcome qz_read_maxicode(qz_scan *scan, const qz_region *region, qz_depth depth) {
    static const qz_bullseye_kind KIND = {
        .pattern = {.first_radius = SPOT_RADIUS / RING_WIDTH + 0.5f, .sharp_ripple = 2},
        .ring_width = RING_WIDTH,
        .read = read_around};
    return qz_read_bullseyes(scan, region, depth, &KIND);
}
