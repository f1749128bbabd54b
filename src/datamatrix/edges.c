#include "datamatrix/edges.h"

#include <stdlib.h>

/* In modules. Even the shortest leg of a finder, at any angle, crosses a scan line. */
#define LINE_SPACING 4
/* In modules: how far around the region edges are sought, since it may miss a symbol's rim. */
#define MARGIN 4
/* In modules: the distance between samples across an edge. */
#define SAMPLE_SPACING 0.3f
/* In grey levels over two pixels, for each depth: weaker edges are taken for noise. */
#define LEAST_STEP(depth) (depth ? 6 : 10)
/* Of the strongest step lately met on the scan line: weaker ones are texture beside print. */
#define LEAST_SHARE(depth) (depth ? 0.2f : 0.4f)
/* Of an edge's strength so far: where less is left, it has ended. */
#define FADED 0.5f
/* In samples: how far an edge may stray from its course, at first and once that is known. */
#define FIRST_TOLERANCE 1.5f
#define TOLERANCE 1.0f

/* In steps of a module along an edge. */
#define COURSE_STEPS 5 /* The course is taken over this many, to follow a curve. */
#define MIN_POINTS 4
enum { MAX_POINTS = 320, PROFILE_SAMPLES = 8 };

typedef struct {
    qz_dm_view view;
    qz_depth depth;
    float module_size;
    qz_rect bounds; /* In the view's pixels, as is the spacing. */
    int spacing;
    /* For rows and for columns: each scan line's pixels, flagged where an edge has been traced. */
    uint8_t *traced[2];
    qz_point *points;
    qz_dm_edges edges;
} tracer;

typedef struct {
    qz_point *points;
    int count;
    qz_point course; /* A unit vector. */
    float hand;      /* 1 when the dark side is on the right, -1 when on the left. */
    float strength;
} trail;

/* Looks across the course for the edge near a point, and moves the point onto it. */
static bool find_edge(const tracer *t, trail *path, qz_point *point, float tolerance) {
    float spacing = qz_maxf(SAMPLE_SPACING * t->module_size, 0.5f);
    qz_point darker = qz_scale(qz_turn(path->course), path->hand * spacing);
    qz_point start = qz_along(*point, darker, -0.5f * (PROFILE_SAMPLES - 1));
    float greys[PROFILE_SAMPLES] = {0};
    for (int side = -1; side <= 1; side += 2)
        qz_dm_add_profile(&t->view,
                          qz_along(start, path->course, 0.25f * (float)side * t->module_size),
                          darker, PROFILE_SAMPLES, greys);
    /* A blurred edge has no clear peak, so take the centre of the gradient near the course. */
    const float NEARNESS[PROFILE_SAMPLES - 1] = {0.1f, 0.5f, 0.9f, 1, 0.9f, 0.5f, 0.1f};
    float mass = 1e-6f, moment = 0;
    for (int i = 0; i < QZ_COUNT(NEARNESS); i++) {
        float weight = NEARNESS[i] * qz_square(qz_maxf(greys[i] - greys[i + 1], 0));
        mass += weight;
        moment += weight * (float)(i - QZ_COUNT(NEARNESS) / 2);
    }
    float offset = moment / mass;
    int at = qz_round(offset) + QZ_COUNT(NEARNESS) / 2;
    if (fabsf(offset) > tolerance) return false;
    float fall = 0.5f * (greys[at - 1] + greys[at] - greys[at + 1] - greys[at + 2]);
    if (fall <= FADED * path->strength) return false;
    path->strength += (fall - path->strength) / (float)qz_min(path->count + 1, 3);
    *point = qz_along(*point, darker, offset);
    return true;
}

static void extend(const tracer *t, trail *path) {
    const qz_plane *picture = &t->view.scan->pyramid->levels[0];
    float step = qz_maxf(1 * t->module_size, 1.5f);
    while (path->count < MAX_POINTS) {
        qz_point point = qz_along(path->points[path->count - 1], path->course, step);
        if (!qz_plane_contains(picture, point) ||
            !find_edge(t, path, &point, path->count < 3 ? FIRST_TOLERANCE : TOLERANCE))
            return;
        qz_point behind = path->points[qz_max(path->count - COURSE_STEPS, 0)];
        path->course = qz_unit(qz_along(qz_sub(point, behind), path->course, 1 * step));
        path->points[path->count++] = point;
    }
}

static void turn_back(trail *path) {
    qz_point *points = path->points;
    for (int i = 0, k = path->count - 1; i < k; i++, k--) {
        qz_point swapped = points[i];
        points[i] = points[k];
        points[k] = swapped;
    }
    qz_point behind = points[qz_max(path->count - 1 - COURSE_STEPS, 0)];
    path->course = path->count >= 3 ? qz_unit(qz_sub(points[path->count - 1], behind))
                                    : qz_scale(path->course, -1);
    path->hand = -path->hand;
}

static int line_length(const tracer *t, int axis) {
    return axis ? t->bounds.height : t->bounds.width;
}

static int line_count(const tracer *t, int axis) {
    return (line_length(t, !axis) + t->spacing / 2) / t->spacing;
}

static uint8_t flag_of(bool darkens) { return darkens ? 1 : 2; }

/* A point as (the pixel along a scan line, the number of the line). */
static qz_point on_lines(const tracer *t, int axis, qz_point point) {
    qz_point p =
        qz_sub(qz_scale(point, t->view.scale), qz_pt((float)t->bounds.x, (float)t->bounds.y));
    int first = (t->spacing - 1) / 2;
    return qz_pt(axis ? p.y : p.x, ((axis ? p.x : p.y) - 0.5f - (float)first) / (float)t->spacing);
}

/* Flags where the trail crosses the scan lines, so that no edge is followed twice. */
static void flag_trail(const tracer *t, const trail *path, int axis) {
    int length = line_length(t, axis), lines = line_count(t, axis), reach = 1 + t->spacing / 10;
    qz_point a = on_lines(t, axis, path->points[0]), b;
    for (int i = 1; i < path->count; i++, a = b) {
        b = on_lines(t, axis, path->points[i]);
        int line = qz_floor(qz_maxf(a.y, b.y));
        if (line == qz_floor(qz_minf(a.y, b.y)) || line < 0 || line >= lines) continue;
        int at = qz_floor(a.x + (b.x - a.x) * ((float)line - a.y) / (b.y - a.y));
        uint8_t flag = flag_of(((b.y < a.y) == (path->hand > 0)) != axis);
        for (int k = qz_max(at - reach, 0); k <= qz_min(at + reach, length - 1); k++)
            t->traced[axis][line * length + k] |= flag;
    }
}

static void trace_from(tracer *t, qz_point seed, qz_point darker) {
    trail path = {.points = t->points, .course = qz_turn(darker), .hand = -1};
    if (!find_edge(t, &path, &seed, FIRST_TOLERANCE)) return;
    path.points[path.count++] = seed;
    extend(t, &path);
    int first_count = path.count;
    turn_back(&path);
    extend(t, &path);
    if (path.count < 3) return;
    /* The first way may have failed only because the course was not yet known. */
    if (first_count < 3) {
        turn_back(&path);
        extend(t, &path);
    }
    if (path.count < MIN_POINTS) return;
    for (int axis = 0; axis < 2; axis++) flag_trail(t, &path, axis);

    /* The end points may have begun to round a corner. */
    qz_dm_curve edge = {.from = path.points[0], .to = path.points[path.count - 1]};
    int trim = path.count >= 6;
    qz_dm_curve_fit(&edge, path.points + trim, NULL, path.count - 2 * trim);
    t->edges.items[t->edges.count++] = path.hand > 0 ? edge : qz_dm_reverse(&edge);
}

/* The fall of grey around a pixel that is two or more from the plane's border, in levels a pixel.
 */
static qz_point darkening_at(const uint8_t *pixel, ptrdiff_t stride) {
    int across = 0, down = 0;
    for (int i = -1; i <= 1; i++) {
        const uint8_t *row = pixel + i * stride, *column = pixel + i;
        across += (2 - i * i) * (row[-1] - row[1]) + row[-2] - row[2];
        down += (2 - i * i) * (column[-stride] - column[stride]) + column[-2 * stride] -
                column[2 * stride];
    }
    return qz_scale(qz_pt((float)across, (float)down), 1.0f / 20);
}

/* Most edges in print end within a module or two, which a few samples on either side can tell. */
static bool runs_on(const tracer *t, qz_point seed, qz_point darker, float fall) {
    enum { SAMPLES = 8 };
    float greys[2][SAMPLES] = {{0}};
    qz_point step = qz_scale(qz_turn(darker), 0.7f * t->module_size);
    qz_point start = qz_along(seed, step, -0.5f * (SAMPLES - 1));
    for (int side = 0; side < 2; side++)
        qz_dm_add_profile(&t->view,
                          qz_along(start, darker, ((float)side - 0.5f) * 0.9f * t->module_size),
                          step, SAMPLES, greys[side]);
    int run = 0;
    for (int i = 0; i < SAMPLES && run < 5; i++)
        run = greys[0][i] - greys[1][i] > 0.35f * fall ? run + 1 : 0;
    return run == 5;
}

static bool has_room(const tracer *t) { return 2 * t->edges.count < t->edges.capacity; }

/* Starts a trace at each peak of the gradient where an edge crosses the line steeply. */
static void scan_line(tracer *t, int axis, int line) {
    const qz_plane *plane = t->view.plane;
    int across = line * t->spacing + (t->spacing - 1) / 2, length = line_length(t, axis);
    if (across < 2 || across >= line_length(t, !axis) - 2) return;
    int x = t->bounds.x + (axis ? across : 0), y = t->bounds.y + (axis ? 0 : across);
    ptrdiff_t step = axis ? plane->stride : 1;
    const uint8_t *pixel = qz_plane_row(plane, y) + x + 2 * step;
    const uint8_t *traced = t->traced[axis] + line * length;
    float least = LEAST_STEP(t->depth), share = LEAST_SHARE(t->depth), bar = 0;
    float decay = 1 - 0.5f / (float)t->spacing;
    int before = 0, fall = pixel[-step] - pixel[step], after;
    for (int i = 2; i < length - 2; i++, pixel += step, before = fall, fall = after) {
        after = pixel[0] - pixel[2 * step];
        float size = (float)abs(fall);
        bar = qz_maxf(bar * decay, share * size);
        if (size < least || size < bar) continue;
        if (fall * (fall - before) <= 0 || fall * (fall - after) < 0) continue;
        if (traced[i] & flag_of(fall > 0)) continue;
        qz_point gradient = darkening_at(pixel, plane->stride), darker = qz_unit(gradient);
        qz_spend(t->view.scan, 20);
        if (fabsf(axis ? darker.y : darker.x) < 0.62f || qz_length(gradient) < 0.3f * least)
            continue;
        qz_point seed = qz_pt((float)(axis ? x : x + i) + 0.5f, (float)(axis ? y + i : y) + 0.5f);
        seed = qz_scale(seed, 1 / t->view.scale);
        if (!runs_on(t, seed, darker, size) || qz_is_taken(t->view.scan, seed)) continue;
        if (!has_room(t) || !qz_may_go_on(t->view.scan)) break;
        trace_from(t, seed, darker);
    }
    qz_spend(t->view.scan, 3 * length);
}

qz_dm_edges qz_dm_trace_edges(qz_scan *scan, const qz_region *region, qz_depth depth) {
    tracer t = {.view = qz_dm_view_of(scan, region->module_size),
                .depth = depth,
                .module_size = region->module_size,
                .points = QZ_NEW(scan->arena, qz_point, MAX_POINTS)};
    float module_size = t.module_size * t.view.scale;
    qz_quad quad = qz_box_quad(&region->box);
    for (int i = 0; i < 4; i++) quad.corners[i] = qz_scale(quad.corners[i], t.view.scale);
    t.bounds =
        qz_quad_bounds(&quad, MARGIN * module_size, t.view.plane->width, t.view.plane->height);
    t.spacing = qz_max(qz_round(LINE_SPACING * module_size), 4);
    if (t.bounds.width < 4 || t.bounds.height < 4) return t.edges;

    t.edges.capacity = 64 + 4 * line_count(&t, 0) * line_count(&t, 1);
    t.edges.items = QZ_NEW(scan->arena, qz_dm_curve, t.edges.capacity);
    for (int axis = 0; axis < 2; axis++)
        t.traced[axis] =
            QZ_NEW_ZEROED(scan->arena, uint8_t, line_count(&t, axis) * line_length(&t, axis));
    for (int axis = 0; axis < 2; axis++)
        for (int line = 0; line < line_count(&t, axis) && qz_may_go_on(scan); line++)
            scan_line(&t, axis, line);
    return t.edges;
}
