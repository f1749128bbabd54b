/* Micro QR and rMQR have one finder. The modules beside it tell which way the symbol lies. */
#include "qr/format.h"
#include "qr/guess.h"

/* Imitations are many, and one says little. */
static const float LEAST_LIKENESS = 0.68f;
/* The agreement of the best of all formats with random modules. */
static const float CHANCE_FORMAT = 0.4f;
/* Modules from the symbol's corner within which one finder's frame can be trusted. */
enum { REACH = 17 };

typedef struct {
    qz_scan *scan;
    const qz_qr_finder *finder;
} prober;

static float probe_cell(const void *context, qz_qr_cell cell) {
    const prober *p = context;
    qz_point offset = {(float)(cell.column - 3), (float)(cell.row - 3)};
    return qz_qr_probe(p->scan, p->finder, qz_qr_frame_point(&p->finder->frame, offset));
}

/* The sum of the soft modules of the timing pattern along the top or left edge, up to `end`. */
static float timing_sum(const prober *p, bool top, int end) {
    float sum = 0, previous = 0;
    for (int i = 7; i < qz_min(end, REACH); i++) {
        float soft = probe_cell(p, top ? (qz_qr_cell){i, 0} : (qz_qr_cell){0, i});
        if (i > 7) sum += qz_clampf((i % 2 ? previous - soft : soft - previous) / 2, -1, 1);
        previous = soft;
    }
    return sum;
}

/* In standard deviations. */
static float evidence_of(const prober *p, const qz_qr_format *format) {
    int columns = qz_min(format->version.columns, REACH), rows = qz_max(format->version.rows, 8);
    float timing = timing_sum(p, true, columns) + timing_sum(p, false, rows);
    return timing / sqrtf((float)(columns + rows - 16)) + (format->agreement - CHANCE_FORMAT) * 4;
}

/* One of the eight ways in which a square can lie. */
static qz_qr_frame facing(qz_qr_frame frame, int way) {
    qz_point across = qz_scale(frame.across, way & 1 ? -1 : 1);
    qz_point down = qz_scale(frame.down, way & 2 ? -1 : 1);
    return (qz_qr_frame){frame.centre, way & 4 ? down : across, way & 4 ? across : down};
}

static void guess_from_single(qz_scan *scan, qz_qr_finder *found, qz_qr_model model,
                              qz_qr_guesses *guesses) {
    enum { SHORTEST_SIDE = 11 };
    qz_qr_guess guess = {.finders = {*found}, .found = {found}}, best = {.evidence = -INFINITY};
    prober p = {scan, &guess.finders[QZ_QR_TOP_LEFT]};
    for (int way = 0; way < 8; way++) {
        guess.finders[QZ_QR_TOP_LEFT].frame = facing(found->frame, way);
        if (timing_sum(&p, true, SHORTEST_SIDE) <= 0) continue;
        qz_qr_format format = qz_qr_read_lone_format(&(qz_qr_source){probe_cell, &p}, model, false);
        qz_spend(scan, QZ_QR_FORMAT_WORK);
        guess.version = format.version;
        guess.evidence = qz_qr_finder_evidence(&guess) + evidence_of(&p, &format);
        if (guess.evidence > best.evidence) best = guess;
    }
    qz_qr_add_guess(guesses, &best);
}

void qz_qr_guess_from_singles(qz_scan *scan, const qz_qr_finders *finders, qz_qr_guesses *guesses) {
    for (int i = 0; i < finders->count && qz_may_go_on(scan); i++) {
        qz_qr_finder *finder = &finders->items[i];
        if (finder->claimed || finder->likeness < LEAST_LIKENESS) continue;
        if (qz_wants(scan, QZ_MICRO_QR_CODE)) guess_from_single(scan, finder, QZ_QR_MICRO, guesses);
        if (qz_wants(scan, QZ_RM_QR_CODE))
            guess_from_single(scan, finder, QZ_QR_RECTANGULAR, guesses);
    }
}
