/* Finders, then guesses at the symbols that they belong to, then the grid engine for the best. */
#include "qr/qr.h"

#include "base/rank.h"
#include "qr/anchors.h"
#include "qr/decode.h"

/* Modules around a region. Finders are solid, so a region made of busy tiles may leave them out. */
static const float MARGIN[] = {[QZ_CHEAP] = 6, [QZ_COSTLY] = 10};
/* Pixels a module in the patch, at least. Runs need this many to be told apart. */
static const float PATCH_MODULE_SIZE = 2.2f;
/* Guesses that are not convincing are read only until this many have failed. */
static const int MOST_LONG_SHOTS[] = {[QZ_CHEAP] = 1, [QZ_COSTLY] = 3};
/* A finder this clear is a sign of a symbol, even with nothing else. */
static const float CLEAR_LIKENESS = 0.8f;

typedef struct {
    qz_scan *scan;
    qz_depth depth;
    qz_qr_finders finders;
    bool read;
} search;

static bool is_free(const qz_scan *scan, const qz_qr_guess *guess) {
    for (int corner = 0; corner < QZ_QR_CORNERS; corner++)
        if (guess->found[corner] && qz_is_taken(scan, guess->found[corner]->frame.centre))
            return false;
    return true;
}

static bool read_guess(search *s, qz_qr_guess *guess) {
    qz_arena_mark mark = qz_arena_save(s->scan->arena);
    qz_grid_spec spec;
    bool read = qz_qr_anchor(s->scan, guess, &spec) &&
                qz_grid_read(s->scan, &spec, s->depth, qz_qr_decode, &guess->version) == QZ_READ;
    qz_arena_restore(s->scan->arena, mark);
    return read;
}

/* Reads the symbols of the finders that are not yet claimed, the likeliest first. */
static void read_symbols(search *s, int long_shots) {
    qz_scan *scan = s->scan;
    qz_qr_guesses guesses = {.capacity = s->finders.count + 4};
    guesses.items = QZ_NEW(scan->arena, qz_qr_guess, guesses.capacity);
    if (qz_wants(scan, QZ_QR_CODE)) {
        qz_qr_guess_from_trios(scan, &s->finders, &guesses);
        qz_qr_guess_from_pairs(scan, &s->finders, &guesses);
    }
    qz_qr_guess_from_singles(scan, &s->finders, &guesses);

    qz_ranked *order = QZ_NEW(scan->arena, qz_ranked, guesses.count);
    for (int i = 0; i < guesses.count; i++) order[i] = (qz_ranked){-guesses.items[i].evidence, i};
    qz_rank(order, guesses.count);
    for (int i = 0; i < guesses.count && qz_may_go_on(scan); i++) {
        qz_qr_guess *guess = &guesses.items[order[i].index];
        bool convincing = guess->evidence >= QZ_QR_CONVINCING;
        if (!convincing && long_shots <= 0) break;
        if (!is_free(scan, guess)) continue;
        if (read_guess(s, guess))
            s->read = true;
        else
            long_shots -= !convincing;
    }
}

static bool has_unread_finder(const search *s) {
    for (int i = 0; i < s->finders.count; i++) {
        const qz_qr_finder *finder = &s->finders.items[i];
        if ((finder->claimed || finder->likeness > CLEAR_LIKENESS) &&
            !qz_is_taken(s->scan, finder->frame.centre))
            return true;
    }
    return false;
}

qz_outcome qz_read_qr(qz_scan *scan, const qz_region *region, qz_depth depth) {
    qz_patch patch;
    if (!qz_patch_cut(scan, region, MARGIN[depth], PATCH_MODULE_SIZE, &patch)) return QZ_NOTHING;
    search s = {.scan = scan, .depth = depth, .finders = qz_qr_no_finders(scan, &patch)};
    qz_qr_find_by_runs(scan, &patch, &s.finders);
    if (depth == QZ_COSTLY) {
        read_symbols(&s, 0);
        if (s.read && !has_unread_finder(&s)) return QZ_READ;
        qz_qr_find_by_cores(scan, &patch, region->module_size, &s.finders);
    }
    read_symbols(&s, MOST_LONG_SHOTS[depth]);
    if (has_unread_finder(&s)) return QZ_SEEN;
    return s.read ? QZ_READ : QZ_NOTHING;
}
