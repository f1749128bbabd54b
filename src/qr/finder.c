/*
 * A finder is symmetric about both its axes. So a window on it is folded into its even and odd
 * parts: the even part shows its size and its likeness, the odd parts how far the window is off.
 */
#include "qr/finder.h"

#include "kernels/sample.h"
#include "qr/finder_filters.h"

enum { SIDE = 2 * QZ_QR_QUARTER, SAMPLES = SIDE * SIDE };

/* Pixels a module. A coarser level would blur; a finer one adds only noise and screen grain. */
static const float SAMPLED_MODULE_SIZE = 2.5f;
/* Pixels a module. Nothing smaller can be read. */
static const float LEAST_MODULE_SIZE = 0.7f;
/* Grey levels between the middle and the ink. Fainter patterns are noise. */
static const float LEAST_INK = 1.5f;
/* Modules. Nearer than this, one more step brings the window's corners to rest. */
static const float SETTLED = 0.12f;
/* Paper covers 48 of the window's 81 modules, so its mean is this much of the ink off middle. */
static const float PAPER_BIAS = 0.18f;
/* From here on, corners are too weak to give a direction. */
static const float ROUND = 0.65f;

/* After each step, the likeness below which a window will not come to rest on a finder. */
static const float LEAST_LIKENESS[] = {0.12f, 0.25f, 0.35f, 0.42f, 0.48f, 0.52f, 0.55f};
/* The likeness from which a window is near enough for the fine filters. */
static const float NEAR = 0.75f;
enum { COARSE_STEPS = 3, STEP_WORK = 1500 };

/* In units that give the even part a length of one, with ink positive. */
typedef struct {
    float even[QZ_QR_TAPS], odd_across[QZ_QR_TAPS], odd_down[QZ_QR_TAPS], odd_both[QZ_QR_TAPS];
    float mean, deviation; /* Grey levels. */
    float energy;          /* Of all parts, less that of a slope in the lighting. */
} window;

qz_point qz_qr_frame_modules(const qz_qr_frame *frame, qz_point step) {
    return qz_scale(qz_pt(qz_cross(step, frame->down), qz_cross(frame->across, step)),
                    1 / qz_cross(frame->across, frame->down));
}

qz_qr_frame qz_qr_frame_at(const qz_homography *map, qz_point module) {
    qz_point centre = qz_project(map, module);
    return (qz_qr_frame){centre, qz_sub(qz_project(map, qz_add(module, qz_pt(1, 0))), centre),
                         qz_sub(qz_project(map, qz_add(module, qz_pt(0, 1))), centre)};
}

/* The width of a module where it is narrowest. */
static float module_size(const qz_qr_frame *frame) {
    return fabsf(qz_cross(frame->across, frame->down)) /
           qz_maxf(qz_length(frame->across), qz_length(frame->down));
}

int qz_qr_frame_level(const qz_scan *scan, const qz_qr_frame *frame) {
    return qz_pyramid_level(scan->pyramid, module_size(frame), SAMPLED_MODULE_SIZE);
}

static qz_point window_point(int index, int side) {
    int row = index / side;
    float middle = (float)(side - 1) / 2;
    return qz_pt(((float)(index % side) - middle) / 2, ((float)row - middle) / 2);
}

void qz_qr_sample_window(qz_scan *scan, const qz_qr_frame *frame, int side, float *greys) {
    int level = qz_qr_frame_level(scan, frame);
    float scale = qz_level_scale(level);
    qz_point first = qz_scale(qz_qr_frame_point(frame, window_point(0, side)), scale);
    qz_point across = qz_scale(frame->across, scale / 2), down = qz_scale(frame->down, scale / 2);
    qz_arena_mark mark = qz_arena_save(scan->arena);
    float *xs = QZ_NEW(scan->arena, float, 2 * side * side), *ys = xs + side * side;
    for (int row = 0; row < side; row++) {
        qz_point start = qz_along(first, down, (float)row);
        for (int i = 0; i < side; i++) {
            xs[row * side + i] = start.x + across.x * (float)i;
            ys[row * side + i] = start.y + across.y * (float)i;
        }
    }
    qz_sample_points(&scan->pyramid->levels[level], xs, ys, side * side, greys);
    qz_arena_restore(scan->arena, mark);
    qz_spend(scan, (QZ_SAMPLE_WORK + 1) * side * side);
}

/* A tight crop has no quiet zone, so whatever lies beyond the picture counts as paper. */
static void extend_paper(const qz_plane *picture, const qz_qr_seed *at, float *greys) {
    const qz_qr_frame *frame = &at->frame;
    qz_point reach = qz_scale(qz_pt(fabsf(frame->across.x) + fabsf(frame->down.x),
                                    fabsf(frame->across.y) + fabsf(frame->down.y)),
                              QZ_QR_QUARTER / 2.0f);
    if (qz_plane_contains(picture, qz_sub(frame->centre, reach)) &&
        qz_plane_contains(picture, qz_add(frame->centre, reach)))
        return;
    float paper = greys[0];
    for (int i = 0; i < SAMPLES; i++)
        paper = at->inverted ? qz_minf(paper, greys[i]) : qz_maxf(paper, greys[i]);
    for (int i = 0; i < SAMPLES; i++)
        if (!qz_plane_contains(picture, qz_qr_frame_point(frame, window_point(i, SIDE))))
            greys[i] = paper;
}

static void fold(const float *greys, bool inverted, window *w) {
    float sum = 0;
    for (int v = 0; v < QZ_QR_QUARTER; v++) {
        const float *below = greys + (QZ_QR_QUARTER + v) * SIDE + QZ_QR_QUARTER;
        const float *above = below - (2 * v + 1) * SIDE;
        for (int u = 0, i = v * QZ_QR_QUARTER; u < QZ_QR_QUARTER; u++, i++) {
            float a = below[u], b = below[-1 - u], c = above[u], d = above[-1 - u];
            sum += w->even[i] = a + b + c + d;
            w->odd_across[i] = a - b + c - d;
            w->odd_down[u * QZ_QR_QUARTER + v] = a + b - c - d; /* Transposed. */
            w->odd_both[i] = a - b - c + d;
        }
    }
    float even = 0, odd = 0, ramp = 0;
    qz_point slope = {0, 0};
    for (int i = 0; i < QZ_QR_TAPS; i++) {
        float u = (float)(i % QZ_QR_QUARTER) + 0.5f;
        even += qz_square(w->even[i] -= sum / QZ_QR_TAPS);
        odd += qz_square(w->odd_across[i]) + qz_square(w->odd_down[i]) + qz_square(w->odd_both[i]);
        slope = qz_along(slope, qz_pt(w->odd_across[i], w->odd_down[i]), u);
        ramp += u * u;
    }
    even = qz_maxf(even, 1);
    float scale = (inverted ? 1.0f : -1.0f) / sqrtf(even);
    for (int i = 0; i < QZ_QR_TAPS; i++) {
        w->even[i] *= scale, w->odd_across[i] *= scale;
        w->odd_down[i] *= scale, w->odd_both[i] *= scale;
    }
    w->mean = sum / SAMPLES;
    w->deviation = sqrtf(even / QZ_QR_TAPS) / 4;
    w->energy = 1 + (odd - qz_dot(slope, slope) / ramp) / even;
}

static bool look(qz_scan *scan, const qz_qr_seed *at, window *w) {
    if (!(module_size(&at->frame) > LEAST_MODULE_SIZE)) return false;
    float greys[SAMPLES];
    qz_qr_sample_window(scan, &at->frame, SIDE, greys);
    extend_paper(&scan->pyramid->levels[0], at, greys);
    fold(greys, at->inverted, w);
    qz_spend(scan, STEP_WORK);
    return w->deviation > LEAST_INK;
}

static float apply(const qz_qr_filter *filter, const float *part) {
    float sum = 0;
    for (int i = 0; i < QZ_QR_TAPS; i++) sum += (float)filter->taps[i] * part[i];
    return sum * filter->unit;
}

static float apply_transposed(const qz_qr_filter *filter, const float *part) {
    float transposed[QZ_QR_TAPS];
    for (int v = 0; v < QZ_QR_QUARTER; v++)
        for (int u = 0; u < QZ_QR_QUARTER; u++)
            transposed[u * QZ_QR_QUARTER + v] = part[v * QZ_QR_QUARTER + u];
    return apply(filter, transposed);
}

static float likeness_of(const window *w) {
    const qz_qr_filter *shapes = QZ_QR_FINDER_FILTERS.shapes;
    float mean_look = apply(&shapes[0], w->even), variations = 0;
    if (mean_look <= 0) return 0;
    for (int i = 1; i < QZ_QR_SHAPES; i++) variations += qz_square(apply(&shapes[i], w->even));
    /* No finder departs from the mean look by more than it follows it. */
    return (qz_square(mean_look) + qz_minf(variations, qz_square(mean_look))) / w->energy;
}

/* `change` is given in the frame's own modules. */
static qz_qr_frame changed(const qz_qr_frame *frame, qz_qr_frame change) {
    qz_qr_frame axes = {{0, 0}, frame->across, frame->down};
    return (qz_qr_frame){qz_qr_frame_point(frame, change.centre),
                         qz_qr_frame_point(&axes, change.across),
                         qz_qr_frame_point(&axes, change.down)};
}

static qz_point half_angle(qz_point a) { return qz_principal_axis(a.x, a.y / 2, 0); }

static void turn(qz_qr_frame *frame, const window *w) {
    qz_point axis = half_angle(half_angle(qz_pt(apply(&QZ_QR_FINDER_FILTERS.cosine, w->even),
                                                apply(&QZ_QR_FINDER_FILTERS.sine, w->odd_both))));
    *frame = changed(frame, (qz_qr_frame){{0, 0}, axis, qz_turn(axis)});
}

/* Returns about how far the finder's corners have moved, in modules. */
static float align(qz_qr_frame *frame, const qz_qr_aligner *by, const window *w) {
    qz_point shift = {apply(&by->shift, w->odd_across), apply(&by->shift, w->odd_down)};
    qz_point across = {apply(&by->stretch, w->even), apply_transposed(&by->shear, w->odd_both)};
    qz_point down = {apply(&by->shear, w->odd_both), apply_transposed(&by->stretch, w->even)};
    *frame = changed(frame,
                     (qz_qr_frame){shift, qz_add(across, qz_pt(1, 0)), qz_add(down, qz_pt(0, 1))});
    return sqrtf(qz_dot(shift, shift) + 9 * (qz_dot(across, across) + qz_dot(down, down)));
}

bool qz_qr_measure_finder(qz_scan *scan, const qz_qr_seed *seed, qz_qr_finder *finder) {
    const qz_qr_finder_filters *filters = &QZ_QR_FINDER_FILTERS;
    qz_qr_seed at = *seed;
    window w;
    if (!look(scan, &at, &w)) return false;
    turn(&at.frame, &w);
    float likeness = 0;
    for (int step = 0; step < QZ_COUNT(LEAST_LIKENESS); step++) {
        if (!look(scan, &at, &w)) return false;
        likeness = likeness_of(&w);
        if (likeness < LEAST_LIKENESS[step]) return false;
        bool fine = step >= COARSE_STEPS || likeness > NEAR;
        if (align(&at.frame, fine ? &filters->fine : &filters->coarse, &w) < SETTLED && fine) break;
    }
    float ink = at.inverted ? w.deviation : -w.deviation;
    *finder = (qz_qr_finder){.frame = at.frame,
                             .likeness = likeness,
                             .middle = w.mean + PAPER_BIAS * ink,
                             .ink = ink,
                             .round = apply(&filters->roundness, w.even) > ROUND};
    return likeness >= LEAST_LIKENESS[QZ_COUNT(LEAST_LIKENESS) - 1];
}

static qz_point nearest_axis(const qz_qr_finder *finder, qz_point direction) {
    const qz_qr_frame *frame = &finder->frame;
    qz_point modules = qz_qr_frame_modules(frame, direction);
    if (finder->round) return qz_scale(direction, 1 / qz_length(modules));
    return fabsf(modules.x) > fabsf(modules.y) ? qz_scale(frame->across, copysignf(1, modules.x))
                                               : qz_scale(frame->down, copysignf(1, modules.y));
}

qz_qr_finder qz_qr_orient_finder(const qz_qr_finder *finder, qz_point across, qz_point down) {
    qz_qr_finder oriented = *finder;
    oriented.frame.across = nearest_axis(finder, across);
    oriented.frame.down = nearest_axis(finder, down);
    return oriented;
}

float qz_qr_probe(qz_scan *scan, const qz_qr_finder *finder, qz_point point) {
    enum { PROBE_WORK = 25 };
    qz_spend(scan, PROBE_WORK);
    if (!qz_plane_contains(&scan->pyramid->levels[0], point)) return 0;
    int level = qz_qr_frame_level(scan, &finder->frame);
    float grey =
        qz_plane_sample(&scan->pyramid->levels[level], qz_scale(point, qz_level_scale(level)));
    return (grey - finder->middle) / finder->ink;
}
