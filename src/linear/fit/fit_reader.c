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
#define MAX_COST_RATIO 2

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
        for (int guess = 0; (sigma < 1 || wanted[i]->check != QZ_NO_CHECK) && guess < (wanted[i]->two_widths ? QZ_COUNT(WIDE_GUESSES) : 1); guess++) {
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
    qz_fit_evidence evidence = {INFINITY, tally.worst_misfit, {tally.margins[0], tally.margins[1]}, qz_blur_sigma(&models->blur)};
    for (int i = 0; i < count && tally.changes == 0; i++)
        evidence.misfit = qz_minf(qz_model_misfit(&models[i]), evidence.misfit);
    return evidence;
}

typedef struct {
    qz_scan *scan;
    const qz_trace *bands; /* Or NULL. */
    const qz_trace *trace;
    bool even;
    bool seen;
    const char *tag;
} job;

static bool offer(job *j, const qz_start *start, const qz_model *model, const qz_fit_evidence *evidence, int stage) {
    qz_candidate candidate;
    bool valid = evidence->misfit < 0.2f && qz_make_candidate(j->scan, &start->trace->profile, &model->path, &candidate);
    (void)stage;
    DBG_FIT(j->tag, model, evidence, stage, valid);
    j->seen |= evidence->misfit < 0.05f;
    return valid && qz_settle(j->scan, &candidate, qz_judge_fit(j->scan, &candidate, evidence));
}

static bool try_lead(job *j, const lead *tried) {
    qz_scan *scan = j->scan;
    const qz_start *start = tried->start;
    qz_model *models = QZ_NEW(scan->arena, qz_model, QZ_RIBBON_BANDS), *model = models;
    *model = qz_make_model(scan, start->signal, &tried->path, &tried->font->look.blur);
    qz_fit_evidence evidence = settle_characters(model, 1);
    if (offer(j, start, model, &evidence, 0)) return true;

    if (qz_model_misfit(model) > T(46,0.15f)) return false;
    qz_font font = {model->path.symbology, tried->font->sigma, .look = {model->path.print, model->blur}};
    qz_path path;
    if (qz_search_path(scan, start, &font, MAX_COST, &path) <= MAX_COST && !qz_same_characters(&path, &model->path)) {
        *model = qz_make_model(scan, start->signal, &path, &font.look.blur);
        evidence = settle_characters(model, 1);
        if (offer(j, start, model, &evidence, 1)) return true;
    }
    if (!j->bands || qz_model_misfit(model) > T(47,0.15f)) return false;
    path = model->path;
    for (int i = 0; i < QZ_RIBBON_BANDS; i++) {
        qz_profile band = j->bands[i].profile;
        if (start->trace != j->trace) band = qz_reverse_profile(scan->arena, &band);
        qz_signal signal = qz_signal_of(scan->arena, &band, start->inverted);
        if (j->even) signal = qz_even_signal(scan->arena, &signal);
        models[i] = qz_make_model(scan, signal, &path, &font.look.blur);
    }
    evidence = settle_characters(models, QZ_RIBBON_BANDS);
    return offer(j, start, model, &evidence, 2);
}

static bool search_fonts(job *j, const qz_starts *starts, float sigma) {
    qz_scan *scan = j->scan;
    qz_font *fonts = QZ_NEW(scan->arena, qz_font, MAX_FONTS);
    int font_count = make_fonts(scan->options, sigma, fonts);
    leads *best = QZ_NEW_ZEROED(scan->arena, leads, 1);
    qz_message *message = QZ_NEW(scan->arena, qz_message, 1);
    float limit = sigma > 1 ? T(25,0.008f) : MAX_COST;
    for (int f = 0; f < font_count; f++)
        for (int i = 0; i < starts->count && starts->items[i].promise > T(48,0.3f) * starts->items[0].promise; i++) {
            lead found = {.start = &starts->items[i], .font = &fonts[f]};
            found.cost = qz_search_path(scan, found.start, &fonts[f], limit, &found.path);
            if (found.cost > limit) continue;
            if (fonts[f].symbology->check != QZ_NO_CHECK && !fonts[f].symbology->nests && qz_spell_path(&found.path, scan->options, message) != QZ_FORMAT_COUNT) {
                if (try_lead(j, &found)) return true;
            } else keep(best, &found);
        }
    for (int i = 0; i < best->count && best->items[i].cost <= MAX_COST_RATIO * best->items[0].cost && qz_may_go_on(scan); i++)
        if (try_lead(j, &best->items[i])) return true;
    return false;
}

static bool try_edges(job *j, const qz_starts *starts) {
    const qz_symbology *wanted[QZ_SYMBOLOGY_COUNT];
    int wanted_count = qz_wanted_symbologies(j->scan->options, wanted);
    qz_font font = {.sigma = 0.5f, .look.blur = qz_bell_blur(0.4f)};
    for (int i = 0; i < starts->count; i++)
        for (int k = 0; k < wanted_count; k++) {
            const qz_start *start = &starts->items[i];
            qz_run_reading reading;
            if (!qz_read_runs(j->scan, &start->trace->edges, start->run, wanted[k], &reading) || reading.next_run - start->run < 20) continue;
            lead found = {reading.path, start, &font, 0};
            if (try_lead(j, &found)) return true;
        }
    return false;
}

static qz_starts find_starts(job *j) {
    qz_trace *reversed = QZ_NEW(j->scan->arena, qz_trace, 1);
    *reversed = qz_reverse_trace(j->scan->arena, j->trace);
    qz_starts starts = {0};
    qz_find_starts(j->scan, j->trace, j->even, &starts);
    qz_find_starts(j->scan, reversed, j->even, &starts);
    DBG_STARTS(j->trace, &starts);
    return starts;
}

qz_outcome qz_read_by_fit(qz_scan *scan, const qz_ribbon_traces *traces) {
    job j = {scan, traces->bands, &traces->whole, T(49,0), false, "edges"};
    int mask = (int)T(30,511);
    qz_starts starts = find_starts(&j);
    if (starts.count == 0) return QZ_NOTHING;
    if (mask & 1 && try_edges(&j, &starts)) return QZ_READ;
    j.tag = "soft";
    if (mask & 2 && search_fonts(&j, &starts, T(23,0.82f))) return QZ_READ;
    j.tag = "sharp";
    if (mask & 4 && search_fonts(&j, &starts, T(31,0.5f))) return QZ_READ;
    j.tag = "heavy";
    if (mask & 8 && search_fonts(&j, &starts, T(59,1.35f))) return QZ_READ;
    j.tag = "even";
    j.even = true;
    qz_starts others = find_starts(&j);
    if (mask & 16 && search_fonts(&j, &others, T(60,0.68f))) return QZ_READ;
    j.even = T(49,0);
    float ends[2] = {-1, -1}, most = 0;
    for (int a = 0; a < starts.count; a++) for (int b = 0; b < starts.count; b++) {
        const qz_start *p = &starts.items[a], *q = &starts.items[b];
        float end = (float)(j.trace->profile.count - 1) - q->position, sc = p->promise * q->promise * (p->inverted ? 0.5f : 1);
        if (p->trace != j.trace || q->trace == j.trace || p->inverted != q->inverted || end < p->position + 50 || sc < most) continue;
        most = sc; ends[0] = p->position; ends[1] = end;
    }
    float SINES[4][2] = {{0,0},{-T(41,0.66f), T(41,0.66f)}, {-T(42,0.85f), T(43,0.45f)}, {-T(43,0.45f), T(42,0.85f)}};
    float least = INFINITY;
    static const float G[] = {0, 0.35f, 0.55f, 0.7f, 0.82f, 0.9f, 0.96f};
    const qz_edges *e = &j.trace->edges;
    for (int a = 0; a < 7; a++) for (int b = 0; b < 7; b++) {
        float sum = 0, rec = 0;
        for (int r = 1; r + 2 < e->run_count; r++) {
            if (e->positions[r] < ends[0] || e->positions[r + 2] > ends[1]) continue;
            float sine = -G[a] + (G[a] + G[b]) * (e->positions[r + 1] - ends[0]) / (ends[1] - ends[0]);
            float w = qz_runs_width(e, r, 2) / sqrtf(1 - sine * sine);
            sum += w; rec += 1 / w;
        }
        if (sum * rec < least) least = sum * rec, SINES[0][0] = -G[a], SINES[0][1] = G[b];
    }
    j.bands = NULL;
    for (int i = 0; i < 4 && ends[0] >= 0 && ends[1] > ends[0] + 50; i++) {
        if (!(mask & 32 << i)) continue;
        qz_trace unrolled = qz_trace_profile(scan, qz_unroll_profile(scan->arena, &traces->whole.profile, ends, SINES[i]));
        j.trace = &unrolled;
        j.tag = i > 1 ? "roll2" : i ? "roll1" : "roll0";
        others = find_starts(&j);
        if (try_edges(&j, &others) || search_fonts(&j, &others, T(61,0.68f))) return QZ_READ;
    }
    return j.seen ? QZ_SEEN : QZ_NOTHING;
}
