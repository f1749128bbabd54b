#include "linear/fit/fit_reader.h"

#include "linear/fit/beam.h"
#include "linear/fit/vote.h"
#include "linear/symbologies/symbologies.h"
#include "linear/verdict.h"
#include "linear/debug.h"
#include "linear/debug.h"

enum { MAX_FONTS = 2 * QZ_SYMBOLOGY_COUNT, MAX_LEADS = 4, MAX_ROUNDS = 6 };
/* Modules. Templates this soft also pass for sharper and for softer bars. */
#define FIRST_BLUR T(23, 0.62f)
/* Wide elements, in modules. Each is near enough to half of the range from 2 to 3. */
static const float WIDE_GUESSES[] = {2.25f, 2.8f};
/* Mean costs of a path, in squared levels: the most that is worth fitting, and as a multiple of
 * the best so far. */
#define MAX_COST T(24, 0.02f)
#define MAX_COST_RATIO T(25, 2)

/* A path that is worth fitting. */
typedef struct {
    qz_path path;
    const qz_start *start;
    const qz_font *font;
    float cost;
} lead;

typedef struct {
    lead items[MAX_LEADS]; /* The best first. */
    int count;
} leads;

static int make_fonts(const qz_options *options, float sigma, qz_font *fonts) {
    const qz_symbology *wanted[QZ_SYMBOLOGY_COUNT];
    int wanted_count = qz_wanted_symbologies(options, wanted), count = 0;
    qz_taps blur = qz_bell_blur(sigma);
    for (int i = 0; i < wanted_count; i++)
        for (int guess = 0; guess < (wanted[i]->two_widths ? QZ_COUNT(WIDE_GUESSES) : 1); guess++) {
            qz_font *font = &fonts[count++];
            *font = (qz_font){wanted[i], sigma, .look = {qz_nominal_print(wanted[i]), blur}};
            if (wanted[i]->two_widths) font->look.print.wide = WIDE_GUESSES[guess];
        }
    return count;
}

static void keep(leads *best, const lead *found) {
    int i = best->count;
    if (i < MAX_LEADS) best->count++;
    for (; i > 0 && best->items[i - 1].cost > found->cost; i--)
        if (i < MAX_LEADS) best->items[i] = best->items[i - 1];
    if (i < MAX_LEADS) best->items[i] = *found;
}

/* Fits the models and lets them vote in turn, until the characters stand. */
static qz_fit_evidence settle_characters(qz_model *models, int count) {
    qz_tally tally = {0};
    for (int round = 0; round < MAX_ROUNDS && (round < 2 || tally.changes > 0); round++) {
        for (int i = 0; i < count; i++) qz_refine_model(&models[i]);
        tally = qz_vote(models, count);
    }
    qz_fit_evidence evidence = {INFINITY, tally.worst_misfit, {tally.margins[0], tally.margins[1]}};
    for (int i = 0; i < count && tally.changes == 0; i++)
        evidence.misfit = qz_minf(qz_model_misfit(&models[i]), evidence.misfit);
    return evidence;
}

static bool try_lead(qz_scan *scan, const lead *tried) {
    const qz_profile *profile = tried->start->profile;
    qz_model model = qz_make_model(scan, profile, &tried->path, &tried->font->look.blur);
    qz_fit_evidence evidence = settle_characters(&model, 1);
    qz_candidate candidate;
    bool valid = qz_make_candidate(scan, profile, &model.path, &candidate);
    DBG_FIT(tried->font->sigma > .6 ? "soft":"sharp", &model, &evidence, tried->start->blur / qz_path_module(&model.path,0,2), valid);
    return valid && qz_settle(scan, &candidate, qz_judge_fit(scan, &candidate, &evidence));
}

qz_outcome qz_read_by_fit(qz_scan *scan, const qz_ribbon_traces *traces) {
    qz_trace reversed = qz_reverse_trace(scan->arena, &traces->whole);
    qz_starts starts = {0};
    qz_find_starts(scan, &traces->whole, &starts);
    qz_find_starts(scan, &reversed, &starts);
    DBG_STARTS(&traces->whole.profile, &starts);
    if (starts.count == 0) return QZ_NOTHING;

    qz_outcome outcome = QZ_NOTHING;
    for (int pass = 0; pass < T(30,2); pass++) {
    qz_font *fonts = QZ_NEW(scan->arena, qz_font, MAX_FONTS);
    int font_count = make_fonts(scan->options, pass ? T(31,0.5f) : T(23,0.82f), fonts);
    leads *best = QZ_NEW_ZEROED(scan->arena, leads, 1);
    float limit = MAX_COST;
    for (int f = 0; f < font_count; f++)
        for (int i = 0; i < starts.count; i++) {
            lead found = {.start = &starts.items[i], .font = &fonts[f]};
            found.cost = qz_search_path(scan, found.start, &fonts[f], limit, &found.path);
            if (found.cost > limit) continue;
            keep(best, &found);
            limit = qz_minf(limit, MAX_COST_RATIO * found.cost);
        }
    for (int i = 0; i < best->count && best->items[i].cost <= limit && qz_may_go_on(scan); i++)
        if (try_lead(scan, &best->items[i])) return QZ_READ;
    if (best->count) outcome = QZ_SEEN; } return outcome;
}
