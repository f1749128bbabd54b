/* Seeds from runs: any line through a finder's centre crosses it in the ratio 1:1:3:1:1. */
#include "qr/finders.h"

enum { ROW_STEP = 2 }; /* Patch pixels. A core is three modules high, and a module about two. */

/* Modules by which the distance from an edge to the next like edge may be off. */
static const float TOLERANCE = 0.7f;
/* Modules. Blur and ink spread may leave this little of the core's three. */
static const float LEAST_CORE = 1.9f;
/* The longest chord of a finder over the shortest: a diagonal, under a tilt of 70°. */
static const float MOST_ELONGATION = 4;

/* A line across a finder, in patch pixels. */
typedef struct {
    float middle;
    float module_size; /* 0 where the line crosses no finder. */
} chord;

/* Six edges, compared edge to like edge, which cancels ink spread. */
static chord chord_of(const float *edge) {
    float size = (edge[5] + edge[4] - edge[1] - edge[0]) / 12, slack = TOLERANCE * size;
    bool fits =
        edge[3] - edge[2] > LEAST_CORE * size && fabsf(edge[2] - edge[0] - 2 * size) < slack &&
        fabsf(edge[5] - edge[3] - 2 * size) < slack &&
        fabsf(edge[3] - edge[1] - 4 * size) < slack && fabsf(edge[4] - edge[2] - 4 * size) < slack;
    return (chord){(edge[1] + edge[2] + edge[3] + edge[4]) / 4, fits ? size : 0};
}

/* How far a ray runs before it leaves the plane. */
static float room_along(const qz_plane *plane, qz_line ray) {
    qz_point from = ray.through, way = ray.direction;
    float x = way.x > 0 ? (float)plane->width - from.x : from.x;
    float y = way.y > 0 ? (float)plane->height - from.y : from.y;
    return qz_minf(x / qz_maxf(fabsf(way.x), 1e-6f), y / qz_maxf(fabsf(way.y), 1e-6f));
}

/* The chord through a point of a core. The patch's border may stand in for an outer edge. */
static chord chord_through(qz_scan *scan, const qz_patch *patch, qz_line line, float reach) {
    float edges[6];
    for (int way = -1; way <= 1; way += 2) {
        float at[3];
        qz_crossings crossings = {.at = at, .capacity = 3};
        qz_line ray = {line.through, qz_scale(line.direction, (float)way)};
        qz_patch_ray_crossings(patch, ray, reach, &crossings);
        qz_spend(scan, 4 * qz_round(reach));
        if (crossings.count < 2) return (chord){0, 0};
        if (crossings.count == 2) at[2] = qz_minf(room_along(&patch->relief, ray), reach);
        for (int i = 0; i < 3; i++) edges[way < 0 ? 2 - i : 3 + i] = (float)way * at[i];
    }
    return chord_of(edges);
}

/*
 * The frame of the ellipse through four chords, 45° apart. Its inverse square radius is a mean
 * plus a wave of twice the angle, so one missing diagonal follows from the other chords.
 */
static bool frame_of_chords(const float sizes[4], qz_qr_frame *frame) {
    static const float SQUARE_MEAN = 0.81f; /* Of the inverse square radius, for a unit square. */
    float q[4];
    for (int i = 0; i < 4; i++) q[i] = sizes[i] > 0 ? 1 / (qz_square(sizes[i]) * SQUARE_MEAN) : 0;
    if (q[1] == 0) q[1] = q[0] + q[2] - q[3];
    if (q[3] == 0) q[3] = q[0] + q[2] - q[1];
    float mean = (q[0] + q[1] + q[2] + q[3]) / 4;
    qz_point wave = {(q[0] - q[2]) / 2, (q[1] - q[3]) / 2};
    float narrow = mean + qz_length(wave), wide = mean - qz_length(wave);
    if (!(wide * qz_square(MOST_ELONGATION) > narrow)) return false;
    qz_point axis = qz_principal_axis(wave.x, wave.y, -wave.x);
    frame->across = qz_scale(axis, 1 / sqrtf(narrow));
    frame->down = qz_scale(qz_turn(axis), 1 / sqrtf(wide));
    return true;
}

/* Crosses a chord that a row has shown in three more directions. */
static bool cross_check(qz_scan *scan, const qz_patch *patch, qz_point centre, float row_size,
                        qz_qr_frame *frame) {
    static const qz_point DIRECTIONS[] = {{1, 0}, {0.7071f, 0.7071f}, {0, 1}, {-0.7071f, 0.7071f}};
    static const uint8_t ORDER[] = {2, 0, 1, 3};
    float sizes[4], reach = 3.5f * MOST_ELONGATION * row_size;
    for (int i = 0; i < 4; i++) {
        qz_point direction = DIRECTIONS[ORDER[i]];
        chord found = chord_through(scan, patch, (qz_line){centre, direction}, reach);
        sizes[ORDER[i]] = found.module_size;
        if (found.module_size > 0)
            centre = qz_along(centre, direction, found.middle);
        else if (i < 2)
            return false;
    }
    if (sizes[1] + sizes[3] == 0) return false;
    for (int i = 0; i < 4; i++) sizes[i] *= patch->scale;
    frame->centre = qz_patch_to_picture(patch, centre);
    return frame_of_chords(sizes, frame);
}

void qz_qr_find_by_runs(qz_scan *scan, const qz_patch *patch, qz_qr_finders *finders) {
    int width = patch->relief.width;
    /* The row's ends count as edges, for a symbol that has no quiet zone. */
    float *edges = QZ_NEW_ZEROED(scan->arena, float, width + 2);
    for (int y = ROW_STEP; y < patch->relief.height && qz_may_go_on(scan); y += ROW_STEP) {
        qz_crossings row = {.at = edges + 1, .capacity = width};
        qz_patch_row_crossings(patch, y, &row);
        edges[row.count + 1] = (float)width;
        qz_spend(scan, width / 4 + 8 * row.count);
        for (int i = 0; i + 5 <= row.count + 1; i++) {
            chord found = chord_of(edges + i);
            if (found.module_size == 0) continue;
            qz_point centre = {found.middle, (float)y + 0.5f};
            qz_qr_seed seed = {.inverted = row.starts_dark == (i % 2 == 1)};
            if (cross_check(scan, patch, centre, found.module_size, &seed.frame) &&
                !qz_qr_is_known(scan, finders, seed.frame.centre))
                qz_qr_try_seed(scan, finders, &seed);
        }
    }
}
