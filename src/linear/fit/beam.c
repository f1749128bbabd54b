#include "linear/fit/beam.h"
#include "linear/debug.h"

enum {
    SEEDS = 15,     /* Module sizes tried at the start. */
    EARLY_BEAM = 8, /* Hypotheses kept while the module size is still in doubt. */
    LATE_BEAM = 4,
    EARLY_CHARACTERS = 3,
    LEAST_BINS = 80, /* Any print has a stretch that passes for a shorter symbol. */
    WORK_PER_BIN = 5
};
/* The first seed's modules in a mean run, and the ratio from each seed to the next. */
static const float FEWEST_MODULES_PER_RUN = 1.25f, SEED_RATIO = 1.1f;
/* Modules from where a blurred first bar shows to its edge. */
static const float FIRST_EDGE_LAG = 0.3f;
/* Modules of quiet zone in the start and stop templates. */
#define QUIET_MODULES qz_maxf(2.5f, T(1,3) * s->font->sigma)
/* The mean level of ink that a stop pattern's quiet zone may have. */
static const float MAX_QUIET_INK = 0.22f;
/* Costs, in squared levels: what a path may have beyond its limit so far, and behind the best. */
#define COST_SLACK T(2, 0.25f)
#define BEAM_DEPTH T(3, 0.25f)
/* Hypotheses this close, in modules and as a share of the module, will fare alike from here on. */
static const float SAME_POSITION = 0.35f, SAME_MODULE = 0.04f;

/* Each is the noise's variance over that of the change from one character to the next. */
#define STIFFNESS ((qz_adjustment){T(4, 0.36f), T(5, 8), T(6, 4), T(7, 0.6f)})
#define START_STIFFNESS ((qz_adjustment){0.08f, 8, 2, 0.3f})

/* A character once chosen, and the choice before it. */
typedef struct link {
    const struct link *previous;
    qz_character character;
    float start;
} link;

typedef struct {
    link last;
    float position, module; /* Of the next character, in samples. */
    float growth; /* Of the module, as a share, for each module further on. */
    float paper, contrast;
    float cost;
    int bins;
    const float *tail; /* Of the last character, or NULL. */
} hypothesis;

typedef struct {
    hypothesis items[SEEDS]; /* The best first. */
    int count, capacity;
} beam;

typedef struct {
    qz_scan *scan;
    const qz_signal *signal;
    qz_font *font;
    float limit;
    int index; /* Of the character being chosen. */
    hypothesis finished;
    int finished_count;
} search;

static const qz_bank *bank_for(search *s, int alphabet, bool stop) {
    qz_font *font = s->font;
    bool start = s->index == 0;
    qz_bank *bank = start ? &font->start : stop ? &font->stop : &font->inner[alphabet];
    if (!bank->templates) {
        float half_gap = font->look.print.gap / 2;
        qz_surround surround = {start ? QUIET_MODULES : half_gap, stop ? QUIET_MODULES : half_gap,
                                start, stop};
        *bank = qz_make_bank(s->scan, &font->symbology->alphabets[alphabet], &font->look, surround);
    }
    return bank;
}

/* What a hypothesis costs beyond its due, so that longer and shorter ones compare. */
static float excess(const search *s, const hypothesis *h) {
    return h->cost - s->limit * (float)h->bins;
}

static void admit(const search *s, beam *next, const hypothesis *h) {
    float key = excess(s, h);
    int slot = next->count;
    for (int i = 0; i < next->count; i++) {
        const hypothesis *other = &next->items[i];
        if (fabsf(other->position - h->position) > SAME_POSITION * h->module ||
            fabsf(other->module - h->module) > SAME_MODULE * h->module)
            continue;
        if (other->tail != h->tail && fabsf(excess(s, other) - key) < T(36,0.03f)) continue;
        if (excess(s, other) <= key) return;
        slot = i;
        break;
    }
    if (slot == next->capacity && excess(s, &next->items[--slot]) <= key) return;
    if (slot == next->count) next->count++;
    for (; slot > 0 && excess(s, &next->items[slot - 1]) > key; slot--)
        next->items[slot] = next->items[slot - 1];
    next->items[slot] = *h;
}

static void observe(const search *s, const hypothesis *h, const qz_bank *bank, float *levels) {
    float step = bank->bin_width * h->module, at = h->position + bank->first * h->module;
    float gain = 1 / (step * h->contrast), paper = h->paper / h->contrast;
    float before = qz_ink_before(s->signal, at);
    for (int i = 0; i < bank->bins; i++) {
        float after = qz_ink_before(s->signal, at + step * (float)(i + 1));
        levels[i] = (after - before) * gain - paper;
        before = after;
    }
    for (int i = 0; T(35,1) && h->tail && i < QZ_TAIL_BINS; i++) levels[i] -= h->tail[i];
    qz_spend(s->scan, WORK_PER_BIN * bank->bins);
}

static hypothesis advance(const hypothesis *h, const qz_comparison *comparison,
                          qz_character character) {
    const qz_bank *bank = comparison->bank;
    qz_adjustment by = qz_best_adjustment(comparison, character.pattern);
    float stretch = qz_clampf(by.stretch, -0.2f, 0.2f), gain = qz_clampf(by.gain, -0.5f, 1);
    float start = h->position + qz_clampf(by.shift, -1, 1) * h->module;
    float module = h->module * (1 + stretch);
    float growth = h->growth + (h->bins > 25 ? T(28, 0.3f) * stretch / bank->width : 0);
    float mean =
        bank->moments[character.pattern / 4].level[character.pattern % 4] / (float)bank->bins;
    return (hypothesis){
        .last = {&h->last, character, start},
        .position = start + bank->width * module,
        .module = module * (1 + growth * bank->width),
 .growth = growth,
        .paper = h->paper + h->contrast * (by.offset - gain * mean),
        .contrast = h->contrast * (1 + gain),
        .cost = h->cost + qz_maxf(comparison->costs[character.pattern], 0),
        .bins = h->bins + bank->bins,
        .tail = bank->tails + character.pattern * QZ_TAIL_BINS,
    };
}

static bool meets_quiet_zone(const search *s, const hypothesis *h, float width) {
    float end = h->position + width * h->module;
    float quiet = qz_maxf(s->font->symbology->least_quiet, QUIET_MODULES);
    float ink = qz_mean_ink(s->signal, end + h->module, end + quiet * h->module);
    return ink - h->paper < MAX_QUIET_INK * h->contrast;
}

static void extend(search *s, const hypothesis *h, int alphabet, beam *next) {
    bool stop = qz_is_stop(s->font->symbology, alphabet, s->index);
    const qz_bank *bank = bank_for(s, alphabet, stop);
    if (h->position + (bank->width - 1) * h->module > (float)s->signal->count) return;
    if (stop && !meets_quiet_zone(s, h, bank->width)) return;

    float levels[QZ_MAX_TEMPLATE_BINS];
    qz_comparison comparison;
    observe(s, h, bank, levels);
    qz_adjustment st = s->index ? STIFFNESS : START_STIFFNESS;
    if (s->font->sigma > 1) { float k = T(38,2); st = (qz_adjustment){st.shift*k, st.stretch*k, st.offset*k, st.gain*k}; }
    qz_compare(s->scan, bank, levels, st, &comparison);
    /* The runner-up matters only if it leads somewhere else, which `admit` finds out. */
    for (int rank = 0, pattern = -1; rank < 2; rank++) {
        pattern = qz_cheapest_pattern(&comparison, pattern);
        if (pattern < 0) return;
        hypothesis child = advance(h, &comparison, (qz_character){(uint8_t)alphabet, (uint8_t)pattern});
        if (excess(s, &child) > (stop ? 0 : COST_SLACK)) return;
        if (!stop) {
            child.position += s->font->look.print.gap * child.module;
            admit(s, next, &child);
        } else if (child.bins >= LEAST_BINS && excess(s, &child) < excess(s, &s->finished)) {
            s->finished = child;
            s->finished_count = s->index + 1;
        }
    }
}

static void sow(const qz_start *start, float sigma, beam *seeds) {
    float module = start->mean_run / (FEWEST_MODULES_PER_RUN * qz_maxf(sigma * 1.7f * (sigma > 1), 1));
    for (int i = 0; i < SEEDS && module >= 1; i++, module /= sigma > 1 ? T(29,1.06f) : SEED_RATIO)
       if (start->blur / module > (sigma > 1 ? T(26,1) : sigma > .6f ? T(37,0.4f) : 0) && start->blur / module < sigma * T(27,2.4f))
        seeds->items[seeds->count++] = (hypothesis){
            .position = start->position + FIRST_EDGE_LAG * module,
            .module = module,
            .paper = start->paper,
            .contrast = start->contrast,
        };
}

static void trace_back(const search *s, qz_path *path) {
    path->count = s->finished_count;
    path->bounds[path->count] = s->finished.position;
    const link *at = &s->finished.last;
    for (int i = path->count - 1; i >= 0; i--, at = at->previous) {
        path->characters[i] = at->character;
        path->bounds[i] = at->start;
    }
}

float qz_search_path(qz_scan *scan, const qz_start *start, qz_font *font, float limit,
                     qz_path *path) {
    search s = {.scan = scan, .signal = &start->signal, .font = font, .limit = limit};
    beam *current = QZ_NEW_ZEROED(scan->arena, beam, 1);
    sow(start, font->sigma, current);
    for (; current->count > 0 && s.index < QZ_MAX_CHARACTERS && qz_may_go_on(scan); s.index++) {
        beam *next = QZ_NEW(scan->arena, beam, 1);
        next->count = 0;
        next->capacity = s.index == 0 ? SEEDS : s.index < EARLY_CHARACTERS ? EARLY_BEAM : (int)T(13,LATE_BEAM);
        qz_alphabet_range range = qz_alphabets_at(font->symbology, s.index);
        for (int i = 0; i < current->count; i++) {
            if (excess(&s, &current->items[i]) > excess(&s, &current->items[0]) + BEAM_DEPTH) break;
            for (int alphabet = range.first; alphabet <= range.last; alphabet++)
                extend(&s, &current->items[i], alphabet, next);
        }
        current = next;
    }
    if (!s.finished_count) return INFINITY;
    path->symbology = font->symbology;
    path->print = font->look.print;
    path->inverted = start->inverted;
    trace_back(&s, path);
    return s.finished.cost / (float)s.finished.bins;
}
