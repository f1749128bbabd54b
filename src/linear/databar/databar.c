/*
 * Cuts across a region until a pair turns up. Each pair's outline then aims further cuts, along
 * its row and through the rows above and below, until the symbol is whole.
 */
#include "linear/databar/databar.h"

#include "linear/databar/assembly.h"
#include "linear/databar/clock.h"

/* Modules between the cuts of a sweep. The lowest stacked row is five high, and one row will do. */
static const float CHEAP_SPACING = 9, COSTLY_SPACING = 5;
enum {
    MAX_CUTS = 8,      /* Of a sweep, either side of the middle one. */
    CLOCKED_CUTS = 5,  /* The first of a costly sweep. Blur is the same at any height. */
    CLOCKED_WHOLE = 3, /* The same for a whole picture, which is seldom a symbol. */
    COSTLY_LINES = 5,  /* Averaged in a costly cut, for dim pictures. */
    CHEAP_DEPTHS = 3,
    REGION_SIZES = 7 /* Module sizes for the clock to try, from LEAST_SHARE up. */
};
/* Of a region's module size, which is too large where blur has merged the narrow elements. */
static const float LEAST_SHARE = 0.47f, COSTLY_SHARE = 0.77f;
/* Where a piece is cut, from 0 at its top to 1 at its bottom. */
static const float DEPTHS[] = {0.3f, 0.7f, 0.5f, 0.12f, 0.88f};
/* Modules beyond a piece's ends that take in its neighbours, even nearer the camera. */
static const float NEIGHBOUR_REACH = 70;
/* Modules from a row's edge into the next row, past a separator of one or three. */
static const float NEXT_ROW = 4.5f;

typedef struct {
    qz_scan *scan;
    bool costly;
    qz_databar_pieces pieces;
    int explored; /* The first so many pieces. */
} search;

/* A cut, and how to start a clock on it: as in qz_clock_guess, but in pixels. */
typedef struct {
    qz_cut cut;
    qz_point focus;
    float least_module;
    int sizes; /* 0 for edges alone. */
} probe;

static bool read_profile(search *s, const qz_profile *profile, const probe *p) {
    s->pieces.voter++;
    qz_edges edges = qz_find_edges(s->scan, profile);
    qz_collect_databar(s->scan, &s->pieces, profile, &edges, NULL);
    if (qz_assemble_databar(s->scan, &s->pieces)) return true;
    if (p->sizes == 0) return false;

    qz_point first = qz_profile_point(profile, 0);
    float step = qz_distance(first, qz_profile_point(profile, 1));
    qz_clock_guess guess = {qz_distance(first, p->focus) / step, p->least_module / step, p->sizes};
    qz_clocked_edges clocked = qz_recover_edges(s->scan, profile, guess);
    qz_collect_databar(s->scan, &s->pieces, profile, &clocked.edges, clocked.modules);
    return qz_assemble_databar(s->scan, &s->pieces);
}

/* This and the functions below return whether they completed a symbol. */
static bool read_probe(search *s, probe p) {
    if (!qz_may_go_on(s->scan)) return false;
    qz_arena_mark mark = qz_arena_save(s->scan->arena);
    if (s->costly) p.cut.lines = COSTLY_LINES;
    qz_profile profile = qz_take_profile(s->scan, &p.cut);
    bool read = profile.count > 0 && read_profile(s, &profile, &p);
    qz_arena_restore(s->scan->arena, mark);
    return read;
}

static bool cut_piece(search *s, const qz_databar_piece *piece, float depth) {
    qz_cut cut = qz_cut_outline(&piece->outline, depth, piece->module_size, NEIGHBOUR_REACH);
    return read_probe(s,
                      (probe){cut, qz_mix(cut.from, cut.to, 0.5f), piece->module_size, s->costly});
}

static bool explore(search *s, const qz_databar_piece *piece) {
    for (int i = 0; i < (s->costly ? QZ_COUNT(DEPTHS) : CHEAP_DEPTHS); i++)
        if (cut_piece(s, piece, DEPTHS[i])) return true;
    if (piece->pair.format == QZ_DATABAR_LIMITED) return false;
    const qz_point *corners = piece->outline.corners;
    float height = (qz_distance(corners[0], corners[3]) + qz_distance(corners[1], corners[2])) / 2;
    float beyond = NEXT_ROW * piece->module_size / qz_maxf(height, 1);
    return cut_piece(s, piece, 1 + beyond) || cut_piece(s, piece, -beyond);
}

static void forget(search *s) { s->pieces.count = s->explored = 0; }

static bool read_symbol(search *s, probe p) {
    if (s->pieces.count == QZ_MAX_PIECES) forget(s);
    if (qz_is_taken(s->scan, p.focus)) p.sizes = 0;
    bool read = read_probe(s, p);
    while (!read && s->explored < s->pieces.count)
        read = explore(s, &s->pieces.items[s->explored++]);
    if (read) forget(s);
    return read;
}

/* Cuts the region at several heights, from the middle outward. */
static void sweep(search *s, const qz_region *region) {
    float spacing = (s->costly ? COSTLY_SPACING : CHEAP_SPACING) * region->module_size;
    int cuts = qz_clamp(qz_round(region->box.half_height / spacing), 1, MAX_CUTS);
    int clocked = !s->costly ? 0 : region->whole ? CLOCKED_WHOLE : CLOCKED_CUTS;
    for (int i = 0; i <= 2 * cuts; i++) {
        int offset = i % 2 ? (i + 1) / 2 : -i / 2;
        qz_cut cut = qz_cut_region(region, (float)offset / ((float)cuts + 0.5f));
        if (s->costly) cut.module_size *= COSTLY_SHARE;
        /* The clock starts in the middle, and on later cuts to either side of it. */
        qz_point focus = qz_along(qz_mix(cut.from, cut.to, 0.5f), region->box.axis,
                                  (float)((i + 1) % 3 - 1) * region->box.half_width / 3);
        probe p = {cut, focus, LEAST_SHARE * region->module_size, i < clocked ? REGION_SIZES : 0};
        /* One cut may cross several symbols. */
        int before;
        do before = s->scan->findings->total;
        while (read_symbol(s, p) && s->scan->findings->total > before);
    }
}

qz_outcome qz_read_databar(qz_scan *scan, const qz_region *region, qz_depth depth) {
    search *s = QZ_NEW_ZEROED(scan->arena, search, 1);
    s->scan = scan;
    s->costly = depth == QZ_COSTLY;
    int before = scan->findings->total;
    sweep(s, region);
    if (region->whole) {
        qz_region turned = *region;
        const qz_box *box = &region->box;
        turned.box = (qz_box){box->centre, qz_turn(box->axis), box->half_height, box->half_width};
        sweep(s, &turned);
    }
    return s->pieces.count > 0 ? QZ_SEEN : scan->findings->total > before ? QZ_READ : QZ_NOTHING;
}
