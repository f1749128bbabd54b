#include "aztec/aztec.h"

#include "aztec/mode.h"
#include "aztec/symbol.h"
#include "grid/bullseye.h"

#include <stdlib.h>

/* The core of a full-range symbol, which covers that of a compact one. */
enum { CORE_RADIUS = 7, CORE_SIDE = 2 * CORE_RADIUS + 1, MAX_GUESSES = 3 };

/* The most misfit of a mode message that is worth a guess. Random modules give about 0.15. */
#define MOST_MISFIT ((float[]){[QZ_CHEAP] = 0.08f, [QZ_COSTLY] = 0.18f})

/* A guess competes while its misfit is within this of the best one's. */
#define RIVAL_MISFIT 0.06f

/* How much darker the sixth ring is than the fifth: a full-range symbol has at least the first
 * figure, and a compact one at most the second. It is 2 where both rings are sharp. */
#define FULL_RINGS 0.1f
#define COMPACT_RINGS 1.2f

typedef struct {
    qz_aztec_pose pose;
    float misfit;
} guess;

typedef struct {
    guess items[MAX_GUESSES + 1]; /* The best first. */
    int count;
} guesses;

static void add_guess(guesses *list, const guess *added) {
    int i = list->count;
    for (; i > 0 && list->items[i - 1].misfit > added->misfit; i--)
        list->items[i] = list->items[i - 1];
    list->items[i] = *added;
    list->count = qz_min(list->count + 1, MAX_GUESSES);
}

static float ring_tone(const float *centre, int radius) {
    float sum = 0;
    for (int i = -radius; i < radius; i++)
        sum += centre[i - radius * CORE_SIDE] + centre[radius + i * CORE_SIDE] +
               centre[radius * CORE_SIDE - i] + centre[-radius - i * CORE_SIDE];
    return sum / (float)(8 * radius);
}

static qz_grid sample_core(qz_scan *scan, const qz_rings *rings) {
    uint8_t *kinds = QZ_NEW_ZEROED(scan->arena, uint8_t, CORE_SIDE * CORE_SIDE);
    qz_grid_spec *spec = QZ_NEW(scan->arena, qz_grid_spec, 1);
    qz_point corner =
        qz_along(rings->centre, qz_add(rings->across, rings->down), -CORE_SIDE / 2.0f);
    *spec = (qz_grid_spec){.columns = CORE_SIDE,
                           .rows = CORE_SIDE,
                           .kinds = kinds,
                           .inverted = rings->inverted,
                           .map = qz_affine(corner, rings->across, rings->down)};
    return qz_grid_sample(scan, spec);
}

static qz_point in_picture(const qz_rings *rings, qz_point step) {
    return qz_along(qz_scale(rings->across, step.x), rings->down, step.y);
}

static int in_core(qz_point step) { return (int)step.x + CORE_SIDE * (int)step.y; }

/* Tries the mode message in all eight bearings and both formats. */
static guesses guess_poses(qz_scan *scan, const qz_rings *rings, qz_depth depth) {
    const float *centre = sample_core(scan, rings).modules + CORE_SIDE * CORE_SIDE / 2;
    float outer_rings = ring_tone(centre, 6) - ring_tone(centre, 5), bound = MOST_MISFIT[depth];
    guesses list = {0};
    qz_point across = qz_pt(1, 0);
    for (int i = 0; i < 16; i++, across = qz_turn(across)) {
        bool compact = i < 8;
        if (compact ? outer_rings > COMPACT_RINGS : outer_rings < FULL_RINGS) continue;
        qz_point down = qz_scale(qz_turn(across), i & 4 ? -1 : 1);
        qz_aztec_core core = {centre, in_core(across), in_core(down), compact};
        qz_aztec_mode mode = {.size = {true, 0}};
        bool rune = compact && qz_aztec_read_rune(&core) >= 0;
        if (!rune && !qz_aztec_read_mode(scan, &core, 0, bound, &mode)) continue;
        qz_homography map =
            qz_affine(rings->centre, in_picture(rings, across), in_picture(rings, down));
        add_guess(&list, &(guess){{mode.size, map, rings->inverted}, mode.misfit});
        bound = qz_minf(bound, mode.misfit + RIVAL_MISFIT);
    }
    return list;
}

static qz_outcome read_around(qz_scan *scan, const qz_rings *rings, qz_depth depth) {
    guesses list = guess_poses(scan, rings, depth);
    qz_outcome outcome = QZ_NOTHING;
    for (int i = 0; i < list.count && outcome != QZ_READ && qz_may_go_on(scan); i++) {
        if (list.items[i].misfit > list.items[0].misfit + RIVAL_MISFIT) break;
        qz_outcome latest = qz_aztec_read_symbol(scan, &list.items[i].pose, depth);
        if (latest > outcome) outcome = latest;
    }
    return outcome;
}

qz_outcome qz_read_aztec(qz_scan *scan, const qz_region *region, qz_depth depth) {
    static const qz_bullseye_kind KIND = {
        .pattern = {.square = true}, .ring_width = 1, .read = read_around};
    return qz_read_bullseyes(scan, region, depth, &KIND);
}
