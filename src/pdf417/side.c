#include "pdf417/side.h"

#include "pdf417/seam.h"

/* Modules to either side of a sighting over which it is first checked. */
static const float FIRST_REACH = 3;
/* A side goes on while its seams keep this share of their contrast at the sighting. */
static const float MIN_CONTRAST_SHARE = 0.45f;
/* In modules: the lowest symbol has 8, and tilt shortens it. */
static const float MIN_HEIGHT = 4;
/* The correlation that the pattern must keep on lines beside the sighting. */
static const float MIN_FIT = 0.72f;

/* The search for the rows' slope: modules between samples along the bars, and between slopes. */
static const float STRIDE = 0.6f;
static const float SLOPE_STEP = 0.05f;
/* Change along the bars, as a share of change across them, below which the print has no rows. */
static const float MIN_ROW_ACTIVITY = 0.1f;

enum {
    FIRST_POINTS = 5,
    MAX_POINTS = 32,
    MAX_ROUNDS = 7, /* Each at least doubles the height, so these reach past 90 rows. */
    SLOPE_REACH = 16,
    SLOPE_TILT = 3,
    SLOPES = 2 * (SLOPE_REACH + SLOPE_TILT) + 1,
    MAX_WINDOWS = 4,
    WINDOW_WIDTH = 16,  /* In modules. */
    WINDOW_HEIGHT = 32, /* In samples, as is the margin that the steepest slope needs. */
    WINDOW_MARGIN = 12,
    WINDOW_SAMPLES = WINDOW_HEIGHT + 2 * WINDOW_MARGIN + 4
};

static const qz_pdf_leeway FIRST_EDGE = {1, 3, 0}, SECOND_EDGE = {1, 2, 0}, NEXT_SEAM = {13, 3, 0};

static float height_of(const qz_pdf_side *side, int i, int count) {
    return side->low + (side->high - side->low) * (float)i / (float)(count - 1);
}

static int point_count(const qz_pdf_side *side) {
    return qz_clamp(qz_round((side->high - side->low) / 2), FIRST_POINTS, MAX_POINTS);
}

static qz_pdf_span span_at(const qz_pdf_side *side, float height) {
    qz_point outer = qz_pdf_at(side->outer, height), inner = qz_pdf_at(side->inner, height);
    return qz_pdf_leads(side) ? (qz_pdf_span){.from = outer, .to = inner}
                              : (qz_pdf_span){.from = inner, .to = outer};
}

/* Moves one of the side's two lines onto its seam. */
static void snap(const qz_pdf_view *view, const qz_pdf_side *side, qz_line *line,
                 qz_pdf_leeway leeway, float *steps) {
    qz_point points[MAX_POINTS], modules[MAX_POINTS];
    int count = point_count(side);
    for (int i = 0; i < count; i++) {
        qz_pdf_span span = span_at(side, height_of(side, i, count));
        points[i] = qz_pdf_at(*line, height_of(side, i, count));
        modules[i] = qz_scale(qz_sub(span.to, span.from), 1 / (float)qz_pdf_width(side->set));
    }
    qz_pdf_snap_seam(view, &(qz_pdf_seam){points, modules, count}, leeway, steps);
    line->direction = qz_scale(qz_sub(points[count - 1], points[0]), 1 / (side->high - side->low));
    line->through = qz_along(points[0], line->direction, -side->low);
}

/* The edge of the wide first bar is the surer, so the other seam takes its turn. */
static void snap_both(const qz_pdf_view *view, qz_pdf_side *side, float *steps) {
    qz_line *first = qz_pdf_leads(side) ? &side->outer : &side->inner;
    qz_line *second = qz_pdf_leads(side) ? &side->inner : &side->outer;
    qz_point before = first->direction;
    float more[MAX_POINTS];
    snap(view, side, first, FIRST_EDGE, steps);
    second->direction = qz_add(second->direction, qz_sub(first->direction, before));
    snap(view, side, second, SECOND_EDGE, more);
    for (int i = 0; i < point_count(side); i++) steps[i] = (steps[i] + more[i]) / 2;
}

/* The point up to which the seams gain most over the least contrast; so gaps are bridged. */
static int last_seen(const qz_pdf_side *side, const float *steps, int start, int step) {
    int last = start;
    float gain = 0;
    for (int i = start + step; i >= 0 && i < point_count(side); i += step) {
        gain += qz_minf(steps[i], side->contrast) - MIN_CONTRAST_SHARE * side->contrast;
        if (gain <= 0) continue;
        last = i;
        gain = 0;
    }
    return last;
}

/* Cuts each end back to where the seams were seen, or pushes it out. False once both are cut. */
static bool adjust_ends(qz_pdf_side *side, const float *steps, bool open[2]) {
    int count = point_count(side);
    float length = side->high - side->low, spacing = length / (float)(count - 1);
    int start = qz_clamp(qz_round(-side->low / spacing), 0, count - 1);
    int first = last_seen(side, steps, start, -1), last = last_seen(side, steps, start, 1);
    open[0] = open[0] && first <= count / 8;
    open[1] = open[1] && last >= count - 1 - count / 8;
    side->low += open[0] ? -length : spacing * qz_maxf((float)first - 0.5f, 0);
    side->high += open[1] ? length : -spacing * qz_maxf((float)(count - last) - 1.5f, 0);
    return open[0] || open[1];
}

/* Two of four lines will do, since a sighting may be at the top or the bottom. */
static bool goes_on(const qz_pdf_view *view, const qz_pdf_side *side) {
    int fitting = 0;
    for (int i = 0; i < FIRST_POINTS && fitting < 2; i++) {
        if (i == FIRST_POINTS / 2) continue;
        qz_pdf_span span = span_at(side, height_of(side, i, FIRST_POINTS));
        qz_pdf_glyph glyph = qz_pdf_look(view, &span, qz_pdf_width(side->set));
        fitting += qz_pdf_classify(view->alphabet, side->set, &glyph).fit >= MIN_FIT;
    }
    return fitting >= 2;
}

/* Rules out the seams inside a symbol, which otherwise look much like its left edge. */
static bool has_quiet_zone(const qz_pdf_view *view, const qz_pdf_side *side) {
    float near[8], far[8], bar[8], length = side->high - side->low, excess = 0, contrast = 0;
    qz_point module = qz_scale(qz_sub(side->inner.through, side->outer.through),
                               1 / (float)qz_pdf_width(side->set));
    qz_point start = qz_pdf_at(side->outer, side->low + length / 16);
    qz_point step = qz_scale(side->outer.direction, length / 8);
    if (!qz_plane_contains(view->plane, qz_along(side->outer.through, module, -1))) return true;
    qz_pdf_sample_line(view, (qz_line){qz_along(start, module, 1), step}, 8, bar);
    qz_pdf_sample_line(view, (qz_line){qz_along(start, module, -0.7f), step}, 8, near);
    qz_pdf_sample_line(view, (qz_line){qz_along(start, module, -1.4f), step}, 8, far);
    for (int i = 0; i < 8; i++) {
        excess += far[i] - near[i];
        contrast += bar[i] - near[i];
    }
    return excess < 0.15f * contrast;
}

bool qz_pdf_trace_side(const qz_pdf_view *view, const qz_pdf_sighting *sighting,
                       qz_pdf_side *side) {
    qz_point across = qz_sub(sighting->to, sighting->from);
    qz_point along = qz_scale(qz_turn(across), 1 / (float)qz_pdf_width(sighting->set));
    *side = (qz_pdf_side){.set = sighting->set, .low = -FIRST_REACH, .high = FIRST_REACH};
    side->outer = (qz_line){qz_pdf_leads(side) ? sighting->from : sighting->to, along};
    side->inner = (qz_line){qz_pdf_leads(side) ? sighting->to : sighting->from, along};

    float steps[MAX_POINTS];
    snap_both(view, side, steps);
    side->contrast = qz_maxf(steps[FIRST_POINTS / 2], 1);
    if (!goes_on(view, side)) return false;
    bool open[2] = {true, true};
    for (int round = 0; round < MAX_ROUNDS; round++) {
        bool growing = adjust_ends(side, steps, open);
        if (side->high - side->low < MIN_HEIGHT) return false;
        snap_both(view, side, steps);
        if (!growing) break;
    }
    return side->set != QZ_PDF_ADDRESS || has_quiet_zone(view, side);
}

static qz_line line_beyond(const qz_pdf_side *side, float modules) {
    float share = 1 + modules / (float)qz_pdf_width(side->set);
    return (qz_line){qz_mix(side->outer.through, side->inner.through, share),
                     qz_mix(side->outer.direction, side->inner.direction, share)};
}

/* How much each module of the data changes along the bars. False when that is next to nothing. */
static bool measure_changes(const qz_pdf_view *view, const qz_pdf_side *side, float height,
                            float changes[WINDOW_WIDTH][WINDOW_SAMPLES]) {
    for (int u = 0; u < WINDOW_WIDTH; u++) {
        qz_line line = line_beyond(side, (float)u + 1);
        line.through = qz_pdf_at(line, height - STRIDE * (WINDOW_MARGIN + WINDOW_HEIGHT / 2.0f));
        line.direction = qz_scale(line.direction, STRIDE);
        qz_pdf_sample_line(view, line, WINDOW_SAMPLES, changes[u]);
    }
    float along = 0, across = 0;
    int middle = WINDOW_MARGIN + WINDOW_HEIGHT / 2;
    for (int u = 1; u < WINDOW_WIDTH; u++)
        for (int i = middle - 4; i <= middle; i += 4) {
            along += fabsf(changes[u][i + 4] - changes[u][i]);
            across += fabsf(changes[u][i] - changes[u - 1][i]);
        }
    for (int u = 0; u < WINDOW_WIDTH; u++)
        for (int i = 0; i + 1 < WINDOW_SAMPLES; i++)
            changes[u][i] = fabsf(changes[u][i + 1] - changes[u][i]);
    return along > MIN_ROW_ACTIVITY * across;
}

/* At the rows' own slope, the changes pile up on the lines between rows. */
static void score_slopes(float changes[WINDOW_WIDTH][WINDOW_SAMPLES], float scores[SLOPES]) {
    for (int s = 0; s < SLOPES; s++) {
        float piles[WINDOW_HEIGHT] = {0};
        float slope = (float)(s - SLOPE_REACH - SLOPE_TILT) * SLOPE_STEP / STRIDE;
        for (int u = 0; u < WINDOW_WIDTH; u++) {
            int shift = (int)rintf(slope * ((float)u - (WINDOW_WIDTH - 1) / 2.0f));
            for (int i = 0; i < WINDOW_HEIGHT; i++)
                piles[i] += changes[u][WINDOW_MARGIN + shift + i];
        }
        scores[s] = 0;
        for (int i = 0; i + 2 < WINDOW_HEIGHT; i++) scores[s] += qz_square(piles[i + 2] - piles[i]);
    }
}

bool qz_pdf_align_rows(const qz_pdf_view *view, qz_pdf_side *side) {
    float length = side->high - side->low, scores[MAX_WINDOWS][SLOPES];
    int windows = qz_clamp(qz_round(length / (STRIDE * WINDOW_HEIGHT)), 1, MAX_WINDOWS), idle = 0;
    float spacing = length / (float)windows, first = side->low + spacing / 2;
    for (int w = 0; w < windows; w++) {
        float changes[WINDOW_WIDTH][WINDOW_SAMPLES];
        idle += !measure_changes(view, side, first + spacing * (float)w, changes);
        if (2 * idle > windows) return false;
        score_slopes(changes, scores[w]);
        qz_spend(view->scan, SLOPES * WINDOW_WIDTH * WINDOW_HEIGHT / 2);
    }
    int columns[MAX_WINDOWS];
    qz_pdf_find_ridge(&(qz_pdf_table){scores[0], windows, SLOPES, SLOPE_REACH, SLOPE_TILT, 0.1f},
                      columns);

    /* Over the side's width, a row at height h rises by rise + growth × h. */
    float unit = SLOPE_STEP * (float)qz_pdf_width(side->set);
    float growth = unit * (float)(columns[windows - 1] - columns[0]) / qz_maxf(length - spacing, 1);
    float rise = unit * (float)(columns[0] - SLOPE_REACH - SLOPE_TILT) - growth * first;
    side->outer =
        (qz_line){qz_pdf_at(side->outer, -rise), qz_scale(side->outer.direction, 1 - growth)};
    return true;
}

qz_pdf_side qz_pdf_next_column(const qz_pdf_view *view, const qz_pdf_side *side) {
    qz_pdf_side next = *side;
    next.outer = side->inner;
    next.inner = line_beyond(side, QZ_PDF_CODEWORD_WIDTH);
    snap(view, &next, &next.inner, NEXT_SEAM, NULL);
    return next;
}
