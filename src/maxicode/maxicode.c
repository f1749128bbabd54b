#include "maxicode/maxicode.h"

#include "grid/bullseye.h"
#include "grid/compass.h"
#include "kernels/sample.h"
#include "maxicode/layout.h"
#include "maxicode/symbol.h"

/* In modules: the light spot in the middle of the bullseye, and each of the rings around it. */
#define SPOT_RADIUS 0.577f
#define RING_WIDTH 0.785f

/* The clusters move a quarter of a module from one bearing to the next. */
enum { BEARINGS = 144, MARKS = QZ_MAXICODE_MARKS, MAX_GUESSES = 3 };

#define LEAST_MATCH ((float[]){[QZ_CHEAP] = 0.75f, [QZ_COSTLY] = 0.5f})
#define RIVAL_MATCH 0.12f

typedef struct {
    float x[MARKS], y[MARKS], tone[MARKS];
} marks;

static marks marks_on_paper(void) {
    marks all;
    qz_homography shear = qz_maxicode_shear();
    for (int i = 0; i < MARKS; i++) {
        bool dark;
        qz_point at = qz_project(&shear, qz_maxicode_mark(i, &dark));
        all.x[i] = at.x;
        all.y[i] = at.y;
        all.tone[i] = dark ? -1 : 1;
    }
    return all;
}

static float match_of(const marks *all, const float *greys) {
    float mean = 0, product = 0, power = 1;
    for (int i = 0; i < MARKS; i++) mean += greys[i] / MARKS;
    for (int i = 0; i < MARKS; i++) {
        product += (greys[i] - mean) * all->tone[i];
        power += qz_square(greys[i] - mean);
    }
    return product / sqrtf(power * MARKS);
}

static qz_homography map_at(const qz_rings *rings, float bearing, int hand, float scale) {
    qz_point turn = qz_scale(qz_direction(bearing / BEARINGS), scale / RING_WIDTH);
    qz_point across = qz_along(qz_scale(rings->across, turn.x), rings->down, turn.y);
    qz_point down = qz_along(qz_scale(rings->down, turn.x), rings->across, -turn.y);
    return qz_affine(qz_scale(rings->centre, scale), across, qz_scale(down, hand ? -1 : 1));
}

static qz_outcome read_around(qz_scan *scan, const qz_rings *rings, qz_depth depth) {
    marks all = marks_on_paper();
    int level = qz_pyramid_level(scan->pyramid, sqrtf(qz_cross(rings->across, rings->down)), 2.5f);
    float matches[2][BEARINGS], best = 0;
    for (int hand = 0; hand < 2; hand++)
        for (int i = 0; i < BEARINGS; i++) {
            float greys[MARKS];
            qz_homography map = map_at(rings, (float)i, hand, qz_level_scale(level));
            qz_sample_projected(&scan->pyramid->levels[level], &map, all.x, all.y, MARKS, greys);
            matches[hand][i] = match_of(&all, greys) * (rings->inverted ? -1 : 1);
            best = qz_maxf(best, matches[hand][i]);
        }
    qz_spend(scan, 2 * BEARINGS * MARKS * 5);
    qz_outcome outcome = QZ_NOTHING;
    for (int g = 0; g < MAX_GUESSES && outcome != QZ_READ && qz_may_go_on(scan); g++) {
        int top = 0;
        for (int i = 0; i < 2 * BEARINGS; i++)
            if (matches[i / BEARINGS][i % BEARINGS] > matches[top / BEARINGS][top % BEARINGS])
                top = i;
        int hand = top / BEARINGS;
        float *m = matches[hand], match = m[top % BEARINGS], sum = 0, moment = 0;
        if (match < LEAST_MATCH[depth] || match < best - RIVAL_MATCH) break;
        for (int k = -4; k <= 4; k++) {
            float *at = &m[(top + k + BEARINGS) % BEARINGS], w = qz_maxf(*at - 0.8f * match, 0);
            sum += w;
            moment += w * k;
            *at = -1;
        }
        qz_maxicode_pose pose = {map_at(rings, top % BEARINGS + moment / sum, hand, 1),
                                 rings->inverted};
        qz_outcome latest = qz_maxicode_read_symbol(scan, &pose, depth);
        if (latest > outcome) outcome = latest;
    }
    return outcome;
}

qz_outcome qz_read_maxicode(qz_scan *scan, const qz_region *region, qz_depth depth) {
    static const qz_bullseye_kind KIND = {
        .pattern = {.first_radius = SPOT_RADIUS / RING_WIDTH + 0.5f},
        .ring_width = RING_WIDTH,
        .read = read_around};
    return qz_read_bullseyes(scan, region, depth, &KIND);
}
