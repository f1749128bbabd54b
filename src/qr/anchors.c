#include "qr/anchors.h"

/* The correlation of a pattern with its place. Data nearby reaches about 0.6. */
static const float LEAST_CORRELATION = 0.7f;
/* Correlation given up at the limit of the search, so that the nearer of two matches wins. */
static const float DISTANCE_COST = 0.1f;
/* Modules by which a prediction may be off: beside an anchor, for each module from it, at most. */
static const float LEAST_DRIFT = 1, DRIFT_RATE = 0.12f, MOST_DRIFT = 5;

enum { MOST_ANCHORS = 4 * QZ_QR_CORNERS + QZ_QR_MAX_MARKS, MOST_RADIUS = 3 };

/* The known modules around a cell, as places in a window with two samples a module. */
typedef struct {
    int count;
    int offsets[(2 * MOST_RADIUS + 1) * (2 * MOST_RADIUS + 1)];
    float weights[(2 * MOST_RADIUS + 1) * (2 * MOST_RADIUS + 1)]; /* No mean, and unit length. */
} pattern;

static pattern pattern_at(const qz_grid_spec *spec, qz_qr_cell cell, int radius, int stride) {
    pattern out = {0};
    float sum = 0;
    for (int y = -radius; y <= radius; y++)
        for (int x = -radius; x <= radius; x++) {
            int column = cell.column + x, row = cell.row + y;
            bool inside = row >= 0 && row < spec->rows && column >= 0 && column < spec->columns;
            int kind = inside ? spec->kinds[row * spec->columns + column] : QZ_MODULE_LIGHT;
            if (kind == QZ_MODULE_DATA) continue;
            out.offsets[out.count] = 2 * (y * stride + x);
            sum += out.weights[out.count++] = (kind == QZ_MODULE_DARK) == spec->inverted ? 1 : -1;
        }
    float count = (float)out.count, length = sqrtf(count - sum * sum / count);
    for (int i = 0; i < out.count; i++) out.weights[i] = (out.weights[i] - sum / count) / length;
    return out;
}

static float correlation(const pattern *shape, const float *centre) {
    static const float NOISE = 4; /* Squared grey levels, so that blank paper matches nothing. */
    float sum = 0, squares = 0, product = 0, count = (float)shape->count;
    for (int i = 0; i < shape->count; i++) {
        float grey = centre[shape->offsets[i]] - *centre;
        sum += grey, squares += grey * grey, product += grey * shape->weights[i];
    }
    return product / sqrtf(squares - sum * sum / count + NOISE * count);
}

/* The response itself peaks more sharply than the correlation, which is flat across a module. */
static float peak_offset(const pattern *shape, const float *centre, int step) {
    float before = 0, at = 0, after = 0;
    for (int i = 0; i < shape->count; i++) {
        const float *grey = centre + shape->offsets[i];
        before += shape->weights[i] * grey[-step];
        at += shape->weights[i] * grey[0];
        after += shape->weights[i] * grey[step];
    }
    return qz_clampf((after - before) / qz_maxf(2 * (2 * at - before - after), 1e-6f), -1, 1);
}

/* Where the map puts a module, less its error at the nearest anchor. Sets the likely drift. */
static qz_qr_frame predict(const qz_grid_spec *spec, qz_point module, float *drift) {
    const qz_match *nearest = spec->anchors;
    for (int i = 1; i < spec->anchor_count; i++)
        if (qz_distance(spec->anchors[i].module, module) < qz_distance(nearest->module, module))
            nearest = &spec->anchors[i];
    qz_qr_frame frame = qz_qr_frame_at(&spec->map, module);
    frame.centre =
        qz_add(frame.centre, qz_sub(nearest->pixel, qz_project(&spec->map, nearest->module)));
    *drift = qz_minf(LEAST_DRIFT + DRIFT_RATE * qz_distance(nearest->module, module), MOST_DRIFT);
    return frame;
}

static bool find_pattern(qz_scan *scan, const qz_grid_spec *spec, qz_qr_cell cell, int radius,
                         qz_match *match) {
    float drift;
    match->module = qz_pt((float)cell.column + 0.5f, (float)cell.row + 0.5f);
    qz_qr_frame frame = predict(spec, match->module, &drift);
    int reach = qz_round(2 * drift), side = 2 * (reach + 2 * radius + 1) + 1;
    float *greys = QZ_NEW(scan->arena, float, side *side);
    qz_qr_sample_window(scan, &frame, side, greys);
    pattern shape = pattern_at(spec, cell, radius, side);

    float best = LEAST_CORRELATION;
    for (int y = -reach; y <= reach; y++)
        for (int x = -reach; x <= reach; x++) {
            float distance = (float)(x * x + y * y) / (float)(reach * reach);
            if (distance > 1) continue;
            const float *centre = greys + side * side / 2 + y * side + x;
            float score = correlation(&shape, centre) - DISTANCE_COST * distance;
            if (!(score > best)) continue;
            best = score;
            qz_point at = {(float)x + peak_offset(&shape, centre, 1),
                           (float)y + peak_offset(&shape, centre, side)};
            match->pixel = qz_qr_frame_point(&frame, qz_scale(at, 0.5f));
        }
    qz_spend(scan, 5 * reach * reach * shape.count);
    return best > LEAST_CORRELATION;
}

/* Anchors that span too little of the symbol would give it a perspective made of their errors. */
static void add_anchor(qz_scan *scan, qz_grid_spec *spec, qz_match *anchors, qz_qr_cell cell,
                       int radius) {
    qz_arena_mark mark = qz_arena_save(scan->arena);
    if (qz_may_go_on(scan) &&
        find_pattern(scan, spec, cell, radius, &anchors[spec->anchor_count])) {
        qz_fit_homography(anchors, ++spec->anchor_count, &spec->map);
        qz_spend(scan, 100 * spec->anchor_count);
    }
    qz_arena_restore(scan->arena, mark);
}

bool qz_qr_anchor(qz_scan *scan, const qz_qr_guess *guess, qz_grid_spec *spec) {
    const qz_qr_version *version = &guess->version;
    float side = (float)version->columns;
    qz_match *anchors = QZ_NEW(scan->arena, qz_match, MOST_ANCHORS);
    *spec = (qz_grid_spec){.columns = version->columns,
                           .rows = version->rows,
                           .kinds = qz_qr_module_kinds(scan->arena, version),
                           .quiet_zone = true,
                           .inverted = guess->finders[QZ_QR_TOP_LEFT].ink > 0,
                           .anchors = anchors,
                           .anchor_count = qz_qr_finder_matches(guess, side, anchors)};
    if (!qz_fit_homography(anchors, spec->anchor_count, &spec->map)) return false;

    for (int corner = 0; corner < QZ_QR_CORNERS && version->model == QZ_QR_MODEL_2; corner++) {
        qz_point centre = qz_qr_finder_centre(corner, side);
        if (!guess->found[corner])
            add_anchor(scan, spec, anchors, (qz_qr_cell){(int)centre.x, (int)centre.y}, 3);
    }
    qz_qr_cell marks[QZ_QR_MAX_MARKS];
    int mark_count = qz_qr_marks(version, marks);
    for (int i = 0; i < mark_count; i++) add_anchor(scan, spec, anchors, marks[i], 2);
    return true;
}
