#include "datamatrix/clock.h"

#include "base/rank.h"
#include "kernels/sample.h"

/* A side's modules over the number that the legs' thickness suggests. */
#define FEWEST 0.5f
#define MOST(depth) (depth ? 2.4f : 1.7f)
/* Swing lost when that ratio is twice as great along one side as along the other. */
#define SHAPE_PENALTY 0.1f

/* Uneven spacings are tried in steps of this many modules, and each module costs some swing. */
static const float SPACING_STEP = 0.35f, SPACING_PENALTY = 0.04f;
enum { MAX_LEAN_STEPS = 3, MIN_BULGE_STEPS = -1, MAX_BULGE_STEPS = 4 };

/* Samples a module, where uneven spacings are tried. */
enum { DENSITY = 5 };

/* Sizes within this much swing of the best are still worth a try. */
static const float CLOSE_SWING = 0.15f;

typedef struct {
    const qz_dm_frame *frame;
    qz_homography map; /* From the unit square, with x along the first leg. */
} square;

static bool square_of(const qz_dm_frame *frame, square *out) {
    qz_quad quad = {
        {frame->legs[0].from, frame->legs[0].to, frame->tracks[0].to, frame->legs[1].to}};
    out->frame = frame;
    return qz_homography_to_quad(qz_pt(1, 1), &quad, &out->map);
}

/* The point at shares `along` one leg and `across` from it to its track, bowed like the nearer. */
static qz_point point_of(const square *s, int leg, float along, float across) {
    qz_point point = qz_project(&s->map, leg ? qz_pt(across, along) : qz_pt(along, across));
    const qz_dm_curve *side = across < 0.5f ? &s->frame->legs[leg] : &s->frame->tracks[leg];
    return qz_along(point, side->bow, 4 * along * (1 - along));
}

/* How far the module at a share of the side is moved, in modules. */
static float displacement(qz_dm_spacing spacing, float t) {
    return 4 * t * (1 - t) * (spacing.lean + 2.6f * (2 * t - 1) * spacing.bulge);
}

static int modules_along(const qz_dm_count *count, int leg) {
    return leg == count->swapped ? count->size->columns : count->size->rows;
}

typedef struct {
    qz_dm_view view;
    square square;
    qz_depth depth;
    float *xs, *ys, *greys, *beats;
} counter;

/* The mean step from a dark module's grey to its light neighbours', which lighting leaves alone. */
static float alternation(const float *greys, int density, int modules, qz_dm_spacing spacing) {
    float sum = 0, share = 1 / (float)modules, last = (float)(density * modules - 1);
    for (int i = 0; i < modules; i++) {
        float centre = (float)i + 0.5f;
        float at = (float)density * (centre + displacement(spacing, centre * share));
        float weight = (i == 0 || i == modules - 1 ? 1.0f : 2.0f) * (i & 1 ? 1.0f : -1.0f);
        sum += weight * greys[(int)qz_clampf(at, 0, last)];
    }
    return sum / (float)(modules - 1);
}

/* Finds the spacing under which a track alternates best, and returns that swing. */
static float match_track(const counter *c, qz_dm_count *count, int leg) {
    const qz_dm_frame *frame = c->square.frame;
    int modules = modules_along(count, leg), costly = c->depth == QZ_COSTLY;
    int density = costly ? DENSITY : 1, samples = density * modules;
    float across = 1 - 0.5f / (float)modules_along(count, !leg);
    for (int i = 0; i < samples; i++) {
        qz_point point = point_of(&c->square, leg, ((float)i + 0.5f) / (float)samples, across);
        c->xs[i] = point.x * c->view.scale;
        c->ys[i] = point.y * c->view.scale;
    }
    qz_sample_points(c->view.plane, c->xs, c->ys, samples, c->greys);
    qz_spend(c->view.scan, (costly ? 200 : 15) * modules);

    float best = -INFINITY, scale = (frame->inverted ? -1.0f : 1.0f) / frame->contrast;
    for (int lean = -costly * MAX_LEAN_STEPS; lean <= costly * MAX_LEAN_STEPS; lean++)
        for (int bulge = costly * MIN_BULGE_STEPS; bulge <= costly * MAX_BULGE_STEPS; bulge++) {
            qz_dm_spacing spacing = {SPACING_STEP * (float)lean, SPACING_STEP * (float)bulge};
            float swing = scale * alternation(c->greys, density, modules, spacing) -
                          SPACING_PENALTY * (fabsf(spacing.lean) + fabsf(spacing.bulge));
            if (swing <= best) continue;
            best = swing;
            count->spacing[leg] = spacing;
        }
    return best;
}

/*
 * Blur can wipe out a clock track, yet the finest detail of the data still waxes and wanes once a
 * module. Returns the depth of that beat, from 0 to 1, at any phase.
 */
static float beat_of(const counter *c, int leg, int modules) {
    enum { PHASES = 3, LINES = 20, LAG = 2 };
    float power[PHASES] = {0};
    int samples = PHASES * modules;
    qz_homography map = c->square.map;
    for (int i = 0; i < 6; i++) map.m[i] *= c->view.scale;
    for (int i = 0; i < samples; i++) c->xs[i] = ((float)i + 0.5f) / (float)samples;
    for (int line = 0; line < LINES; line++) {
        for (int i = 0; i < samples; i++) c->ys[i] = ((float)line + 0.5f) / LINES;
        qz_sample_projected(c->view.plane, &map, leg ? c->ys : c->xs, leg ? c->xs : c->ys, samples,
                            c->greys);
        float *g = c->greys;
        int lag = LAG;
        int n = samples;
        for (int pass = 0; pass < 2; pass++) {
            n -= 2 * lag;
            for (int i = 0; i < n; i++) g[i] = 2 * g[i + lag] - g[i] - g[i + 2 * lag];
        }
        for (int i = 0; i + PHASES <= n; i += PHASES)
            for (int k = 0; k < PHASES; k++) power[k] += fabsf(g[i + k]);
    }
    qz_spend(c->view.scan, (QZ_SAMPLE_WORK + 2) * LINES * samples);
    qz_point beat = {power[0] - 0.5f * (power[1] + power[2]), 0.866f * (power[1] - power[2])};
    return qz_length(beat) / qz_maxf(power[0] + power[1] + power[2], 1);
}

/* Fills in the swing and spacings, and returns the count's merit. */
static float judge_count(const counter *c, qz_dm_count *count) {
    const qz_dm_frame *frame = c->square.frame;
    float ratios[2];
    for (int leg = 0; leg < 2; leg++) {
        float length = qz_length(qz_dm_chord(&frame->legs[leg]));
        ratios[leg] = (float)modules_along(count, leg) * frame->pitch[leg] / length;
        if (!(ratios[leg] >= FEWEST && ratios[leg] <= MOST(c->depth))) return -INFINITY;
    }
    count->swing = (match_track(c, count, 0) + match_track(c, count, 1)) / 2;
    float stretch = qz_maxf(ratios[0], ratios[1]) / qz_minf(ratios[0], ratios[1]);
    float beat = 0, noise = 0;
    for (int leg = 0; leg < 2 && c->depth == QZ_COSTLY; leg++) {
        int modules = modules_along(count, leg);
        float *known = &c->beats[leg * (QZ_DM_MAX_SIDE + 1) + modules];
        if (*known == 0) *known = beat_of(c, leg, modules);
        beat += *known * sqrtf((float)modules / 20);
        noise += 0.5f / sqrtf((float)modules);
    }
    return count->swing + 2 * beat - 0.5f * noise - SHAPE_PENALTY * qz_square(stretch - 1);
}

int qz_dm_count_modules(qz_scan *scan, const qz_dm_frame *frame, qz_depth depth,
                        qz_dm_count counts[QZ_DM_MAX_COUNTS]) {
    enum { MAX_SAMPLES = DENSITY * QZ_DM_MAX_SIDE, CHOICES = 2 * QZ_DM_SIZE_COUNT };
    float *buffer = QZ_NEW(scan->arena, float, 3 * MAX_SAMPLES);
    counter c = {.view = qz_dm_view_of(scan, 0.7f * qz_minf(frame->pitch[0], frame->pitch[1])),
                 .depth = depth,
                 .beats = QZ_NEW_ZEROED(scan->arena, float, 2 * (QZ_DM_MAX_SIDE + 1)),
                 .xs = buffer,
                 .ys = buffer + MAX_SAMPLES,
                 .greys = buffer + 2 * MAX_SAMPLES};
    if (!square_of(frame, &c.square)) return 0;

    qz_dm_count *all = QZ_NEW(scan->arena, qz_dm_count, CHOICES);
    qz_ranked *ranks = QZ_NEW(scan->arena, qz_ranked, CHOICES);
    int total = 0, kept = 0;
    for (int i = 0; i < CHOICES; i++) {
        const qz_dm_size *size = &QZ_DM_SIZES[i / 2];
        if (i % 2 && size->columns == size->rows) continue;
        all[i] = (qz_dm_count){.size = size, .swapped = i % 2};
        float merit = judge_count(&c, &all[i]);
        if (merit > -INFINITY) ranks[total++] = (qz_ranked){-merit, i};
    }
    qz_rank(ranks, total);
    int most = qz_min(total, depth == QZ_COSTLY ? QZ_DM_MAX_COUNTS : 1);
    for (; kept < most && ranks[kept].key <= ranks[0].key + CLOSE_SWING; kept++)
        counts[kept] = all[ranks[kept].index];
    return kept;
}

/* From a place in the unit square to modules, whose origin is at the symbol's top left. */
static qz_point module_of(const qz_dm_count *count, int leg, float along, float across) {
    qz_point unit = leg == count->swapped ? qz_pt(along, across) : qz_pt(across, along);
    return qz_pt(unit.x * (float)count->size->columns, (1 - unit.y) * (float)count->size->rows);
}

bool qz_dm_describe(qz_arena *arena, const qz_dm_frame *frame, const qz_dm_count *count,
                    qz_grid_spec *spec) {
    square s;
    if (!square_of(frame, &s)) return false;
    /* The corners and the quarters of each side. A leg is spaced like the track opposite. */
    qz_match *anchors = QZ_NEW(arena, qz_match, QZ_DM_ANCHOR_COUNT);
    for (int i = 0; i < QZ_DM_ANCHOR_COUNT; i++) {
        int leg = i & 1, far = i >> 1 & 1;
        float t = 0.25f * (float)((i >> 2) + (leg ^ far));
        float moved = t + displacement(count->spacing[leg], t) / (float)modules_along(count, leg);
        anchors[i] =
            (qz_match){module_of(count, leg, t, (float)far), point_of(&s, leg, moved, (float)far)};
    }
    *spec = (qz_grid_spec){.columns = count->size->columns,
                           .rows = count->size->rows,
                           .kinds = qz_dm_module_kinds(arena, count->size),
                           .quiet_zone = true,
                           .inverted = frame->inverted,
                           .anchors = anchors,
                           .anchor_count = QZ_DM_ANCHOR_COUNT};
    return qz_fit_homography(anchors, QZ_DM_ANCHOR_COUNT, &spec->map);
}
