#include "pdf417/side.h"

#include "pdf417/seam.h"

#include <stdlib.h>

/* Modules to either side of a sighting over which it is first checked. */
static const float FIRST_REACH = 3;
/* A side goes on while its seams keep this share of their contrast at the sighting. */
static const float MIN_CONTRAST_SHARE = 0.45f;
/* In modules: the lowest symbol has 8, and tilt shortens it. */
static const float MIN_HEIGHT = 5;
/* The correlation that the pattern must keep on lines beside the sighting. */
static const float MIN_FIT = 0.85f;
static const float MIN_ADDRESS_FIT = 0.75f;

/* The share of its contrast that a clean edge keeps between its darkest paper and palest ink. */
static const float CLEAN_EDGE_SHARE = 0.55f;

enum {
    FIRST_POINTS = 5,
    CHEAP_PAIRS = 4, /* Of those points, the pairs whose addresses must be in order. */
    COSTLY_PAIRS = 2,
    MAX_POINTS = 32,
    MAX_ROUNDS = 7, /* Each at least doubles the height, so these reach past 90 rows. */
};

static const qz_pdf_leeway FIRST_EDGE = {1, 3, 0}, SECOND_EDGE = {1, 2, 0}, NEXT_SEAM = {18, 3, 0};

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
    qz_pdf_snap_seam(view, &(qz_pdf_seam){points, modules, count, side->contrast}, leeway, steps);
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
    int count = point_count(side);
    for (int i = 0; i < count; i++) {
        /* Beyond the picture its border pixels repeat, and would carry a seam on for ever. */
        bool visible =
            qz_plane_contains(view->plane, qz_pdf_at(side->inner, height_of(side, i, count)));
        steps[i] = visible ? (steps[i] + more[i]) / 2 : 0;
    }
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

static qz_pdf_guess guess_at(const qz_pdf_view *view, const qz_pdf_side *side, int point) {
    qz_pdf_span span = span_at(side, height_of(side, point, FIRST_POINTS));
    span.bow = qz_scale(qz_sub(span.to, span.from), side->bow / QZ_PDF_CODEWORD_WIDTH);
    qz_pdf_glyph glyph = qz_pdf_look(view, &span, qz_pdf_width(side->set));
    return qz_pdf_classify(view->alphabet, side->set, &glyph);
}

/* Three lines will do, since a sighting may be at the top or the bottom. */
static bool pattern_goes_on(const qz_pdf_view *view, const qz_pdf_side *side) {
    int fitting = 0;
    for (int i = 0; i < FIRST_POINTS && fitting < 3; i++)
        fitting += guess_at(view, side, i).fit >= MIN_FIT;
    return fitting >= 3;
}

/* Text and data are full of what look like addresses, but those do not count up row by row. */
static bool addresses_count_on(const qz_pdf_view *view, const qz_pdf_side *side) {
    int addresses[FIRST_POINTS], rising = 0;
    for (int i = 0; i < FIRST_POINTS; i++) {
        qz_pdf_guess guess = guess_at(view, side, i);
        addresses[i] = guess.fit >= MIN_ADDRESS_FIT ? guess.value : -QZ_PDF_ADDRESSES * (i + 1);
        for (int k = 0; k < i; k++) {
            int change = addresses[i] - addresses[k];
            if (abs(change) <= i - k + 1) rising += qz_clamp(change, -1, 1);
        }
    }
    return abs(rising) >= (view->costly ? COSTLY_PAIRS : CHEAP_PAIRS);
}

/*
 * An address alone proves little, since text and data are full of look-alikes. But MicroPDF417's
 * left edge has clear paper outside it and a bar two modules wide inside it, all the way down.
 */
static bool has_clean_edge(const qz_pdf_view *view, const qz_pdf_side *side) {
    static const float PLACES[] = {-1.4f, -0.6f, 0.7f, 1.3f}; /* In modules from the edge. */
    enum { POINTS = 8, MAX_FLAWS = 2 };
    float lines[QZ_COUNT(PLACES)][POINTS], spacing = (side->high - side->low) / (POINTS + 1);
    qz_point module =
        qz_scale(qz_sub(side->inner.through, side->outer.through), 1.0f / QZ_PDF_ADDRESS_WIDTH);
    if (!qz_plane_contains(view->plane, qz_along(side->outer.through, module, -1))) return true;
    for (int k = 0; k < QZ_COUNT(PLACES); k++) {
        qz_point start = qz_along(qz_pdf_at(side->outer, side->low + spacing), module, PLACES[k]);
        qz_pdf_sample_line(view, (qz_line){start, qz_scale(side->outer.direction, spacing)}, POINTS,
                           lines[k]);
    }
    float ink[POINTS], contrast = 0;
    for (int i = 0; i < POINTS; i++) {
        ink[i] = (lines[2][i] + lines[3][i]) / 2;
        contrast += (ink[i] - lines[1][i]) / POINTS;
    }
    int flaws = 0, crowded = 0;
    for (int i = 0; i < POINTS; i++) {
        flaws += ink[i] - lines[1][i] < CLEAN_EDGE_SHARE * contrast;
        crowded += ink[i] - lines[0][i] < CLEAN_EDGE_SHARE * contrast;
    }
    bool framed = view->cramped && crowded == POINTS;
    return flaws <= MAX_FLAWS && (crowded <= MAX_FLAWS || framed);
}

bool qz_pdf_trace_side(const qz_pdf_view *view, const qz_pdf_sighting *sighting,
                       qz_pdf_side *side) {
    qz_point across = qz_sub(sighting->to, sighting->from);
    qz_point along = qz_scale(qz_turn(across), 1 / (float)qz_pdf_width(sighting->set));
    *side = (qz_pdf_side){.set = sighting->set,
                          .bow = sighting->bow,
                          .low = -FIRST_REACH,
                          .high = FIRST_REACH,
                          .contrast = sighting->contrast};
    side->outer = (qz_line){qz_pdf_leads(side) ? sighting->from : sighting->to, along};
    side->inner = (qz_line){qz_pdf_leads(side) ? sighting->to : sighting->from, along};

    float steps[MAX_POINTS];
    snap_both(view, side, steps);

    side->contrast = qz_maxf(steps[FIRST_POINTS / 2], side->contrast / 3);
    if (side->set == QZ_PDF_ADDRESS && !has_clean_edge(view, side)) return false;
    if (!(side->set == QZ_PDF_ADDRESS ? addresses_count_on : pattern_goes_on)(view, side))
        return false;
    bool open[2] = {true, true};
    for (int round = 0; round < MAX_ROUNDS; round++) {
        bool growing = adjust_ends(side, steps, open);
        if (side->high - side->low < MIN_HEIGHT) return false;
        snap_both(view, side, steps);
        if (!growing) break;
    }
    return side->set != QZ_PDF_ADDRESS || has_clean_edge(view, side);
}

qz_pdf_side qz_pdf_next_column(const qz_pdf_view *view, const qz_pdf_side *side) {
    qz_pdf_side next = *side;
    next.outer = side->inner;
    next.inner = qz_pdf_line_beyond(side, QZ_PDF_CODEWORD_WIDTH);
    snap(view, &next, &next.inner, NEXT_SEAM, NULL);
    return next;
}
