/*
 * The version of a QR Code, and the evidence for it, from the modules beside and between its
 * finders. Each module is probed from the nearest finder, so no map of the whole is needed yet.
 */
#include "qr/format.h"
#include "qr/guess.h"

/* The share by which a leg, measured in its finders' modules, is typically off. */
static const float LEG_ERROR = 0.05f;
/* Versions are tried up to this many such errors away. */
static const float MOST_LEG_ERRORS = 3;
/* The agreement of the best of all formats with random modules. */
static const float CHANCE_FORMAT = 0.3f;
/* Standard deviations. A version that is this near to the best is worth reading too. */
static const float CLOSE_SECOND = 1.5f;

typedef struct {
    qz_scan *scan;
    const qz_qr_guess *guess;
} prober;

static float probe_cell(const void *context, qz_qr_cell cell) {
    const prober *p = context;
    int side = p->guess->version.columns;
    int corner = QZ_QR_TOP_LEFT;
    if (cell.column > 8 || cell.row > 8)
        corner = cell.column > cell.row ? QZ_QR_TOP_RIGHT : QZ_QR_BOTTOM_LEFT;
    qz_point module = {(float)cell.column + 0.5f, (float)cell.row + 0.5f};
    qz_point offset = qz_sub(module, qz_qr_finder_centre(corner, (float)side));
    const qz_qr_finder *finder = &p->guess->finders[corner];
    return qz_qr_probe(p->scan, finder, qz_qr_frame_point(&finder->frame, offset));
}

/* The symbol's axes in the picture. Where a finder is missing, a found one's frame tells. */
static qz_qr_frame axes_of(const qz_qr_guess *guess) {
    const qz_qr_finder *corner = guess->found[QZ_QR_TOP_LEFT];
    const qz_qr_finder *right = guess->found[QZ_QR_TOP_RIGHT];
    const qz_qr_finder *below = guess->found[QZ_QR_BOTTOM_LEFT];
    const qz_qr_frame *frame = corner ? &corner->frame : &right->frame;
    qz_point end = right && corner ? right->frame.centre : below->frame.centre;
    qz_point leg = qz_qr_frame_modules(frame, qz_sub(end, frame->centre));
    qz_point square = qz_turn(leg), across = leg, down = square;
    if (!corner) {
        across = qz_scale(qz_add(leg, square), -1);
        down = qz_turn(across);
    } else if (below) {
        down = qz_qr_frame_modules(frame, qz_sub(below->frame.centre, frame->centre));
        if (!right) across = qz_scale(square, -1);
    }
    qz_qr_frame axes = {{0, 0}, frame->across, frame->down};
    return (qz_qr_frame){{0, 0}, qz_qr_frame_point(&axes, across), qz_qr_frame_point(&axes, down)};
}

/* Modules between two finders. Under perspective, the geometric mean of both ends' is exact. */
static float leg_length(const qz_qr_finder *a, const qz_qr_finder *b) {
    qz_point step = qz_sub(b->frame.centre, a->frame.centre);
    return sqrtf(qz_length(qz_qr_frame_modules(&a->frame, step)) *
                 qz_length(qz_qr_frame_modules(&b->frame, step)));
}

/* Two measures of the distance between the finders, in modules. */
static qz_point legs_of(const qz_qr_guess *guess) {
    qz_qr_finder *const *found = guess->found;
    const qz_qr_finder *right = found[QZ_QR_TOP_RIGHT], *below = found[QZ_QR_BOTTOM_LEFT];
    if (!found[QZ_QR_TOP_LEFT]) return qz_scale(qz_pt(0.7071f, 0.7071f), leg_length(right, below));
    return qz_pt(leg_length(found[QZ_QR_TOP_LEFT], right ? right : below),
                 leg_length(found[QZ_QR_TOP_LEFT], below ? below : right));
}

static bool place_missing_finder(qz_qr_guess *guess, float side) {
    for (int corner = 0; corner < QZ_QR_CORNERS; corner++) {
        if (guess->found[corner]) continue;
        qz_match matches[4 * QZ_QR_CORNERS];
        qz_homography map;
        if (!qz_fit_homography(matches, qz_qr_finder_matches(guess, side, matches), &map))
            return false;
        guess->finders[corner] = guess->finders[(corner + 1) % QZ_QR_CORNERS];
        guess->finders[corner].frame = qz_qr_frame_at(&map, qz_qr_finder_centre(corner, side));
    }
    return true;
}

/*
 * The sum of a timing pattern's soft modules. It is followed on the cubic that leaves each finder
 * along that finder's axis, which suits both perspective and a curved surface.
 */
static float timing_sum(qz_scan *scan, const qz_qr_guess *guess, int far_corner) {
    const qz_qr_finder *start = &guess->finders[QZ_QR_TOP_LEFT], *end = &guess->finders[far_corner];
    bool top = far_corner == QZ_QR_TOP_RIGHT;
    int steps = guess->version.columns - 7;
    qz_point offset = top ? qz_pt(0, 3) : qz_pt(3, 0);
    qz_point from = qz_qr_frame_point(&start->frame, offset);
    qz_point chord = qz_sub(qz_qr_frame_point(&end->frame, offset), from);
    qz_point leaving =
        qz_along(chord, top ? start->frame.across : start->frame.down, (float)-steps);
    qz_point arriving = qz_along(chord, top ? end->frame.across : end->frame.down, (float)-steps);

    float sum = 0, previous = 0;
    for (int i = 4; i <= steps - 4; i++) {
        float t = (float)i / (float)steps;
        qz_point bow = qz_mix(qz_scale(leaving, -1), arriving, t);
        float soft = qz_qr_probe(scan, start, qz_along(qz_along(from, chord, t), bow, t * (1 - t)));
        /* Differences, since the lighting may change along the way. */
        if (i > 4) sum += qz_clampf((i % 2 ? soft - previous : previous - soft) / 2, -1, 1);
        previous = soft;
    }
    return sum;
}

static float version_word_sum(const qz_qr_source *source, const qz_qr_version *version) {
    uint32_t word = qz_qr_version_word(version->number);
    float sum = 0;
    for (int i = 0; i < 2 * QZ_QR_VERSION_BITS; i++) {
        int bit = i / 2, far = version->columns - 11 + bit % 3, near = bit / 3;
        qz_qr_cell cell = i % 2 ? (qz_qr_cell){far, near} : (qz_qr_cell){near, far};
        float soft = qz_clampf(source->at(source->context, cell), -1, 1);
        sum += word >> bit & 1 ? soft : -soft;
    }
    return sum;
}

/* In standard deviations. */
static float version_evidence(const prober *p) {
    const qz_qr_version *version = &p->guess->version;
    float timing = timing_sum(p->scan, p->guess, QZ_QR_TOP_RIGHT) +
                   timing_sum(p->scan, p->guess, QZ_QR_BOTTOM_LEFT);
    float evidence = timing / sqrtf(2 * (float)(version->columns - 15));
    if (version->number < QZ_QR_FIRST_STATED_VERSION) return evidence;
    float stated =
        version_word_sum(&(qz_qr_source){probe_cell, p}, version) / sqrtf(2 * QZ_QR_VERSION_BITS);
    /* Model 1 states no version, and on crumpled paper a long timing pattern is lost. */
    return qz_maxf(qz_maxf(evidence, stated), (evidence + stated) * 0.7071f);
}

/* In standard deviations. The format's modules are beside the finders in every version. */
static float format_evidence(const prober *p) {
    float best = 0;
    for (int i = 0; i < 4; i++) {
        qz_qr_version version = qz_qr_version_of(i / 2 ? QZ_QR_MODEL_1 : QZ_QR_MODEL_2, 1);
        qz_qr_format format = qz_qr_read_format(&(qz_qr_source){probe_cell, p}, &version, i % 2);
        best = qz_maxf(best, format.agreement);
        qz_spend(p->scan, QZ_QR_FORMAT_WORK);
    }
    return (best - CHANCE_FORMAT) * sqrtf(30);
}

void qz_qr_guess_versions(qz_scan *scan, qz_qr_guess *guess, qz_qr_guesses *guesses) {
    qz_qr_frame axes = axes_of(guess);
    for (int corner = 0; corner < QZ_QR_CORNERS; corner++)
        if (guess->found[corner])
            guess->finders[corner] =
                qz_qr_orient_finder(guess->found[corner], axes.across, axes.down);
    qz_point legs = legs_of(guess);
    if (!place_missing_finder(guess, (legs.x + legs.y) / 2 + 7)) return;

    prober p = {scan, guess};
    guess->version = qz_qr_version_of(QZ_QR_MODEL_2, 1);
    float common = qz_qr_finder_evidence(guess) + format_evidence(&p);
    qz_qr_guess best = {.evidence = -INFINITY}, second = best;
    for (int number = 1; number <= QZ_QR_VERSIONS; number++) {
        guess->version = qz_qr_version_of(QZ_QR_MODEL_2, number);
        /* A curved surface misleads one leg only. */
        float leg = (float)(guess->version.columns - 7);
        float errors = qz_minf(fabsf(legs.x - leg), fabsf(legs.y - leg)) / (LEG_ERROR * leg);
        if (!(errors < MOST_LEG_ERRORS)) continue;
        guess->evidence = common + version_evidence(&p) - qz_square(errors) / 4;
        if (guess->evidence > best.evidence)
            second = best, best = *guess;
        else if (guess->evidence > second.evidence)
            second = *guess;
    }
    qz_qr_add_guess(guesses, &best);
    if (second.evidence > best.evidence - CLOSE_SECOND) qz_qr_add_guess(guesses, &second);
}
