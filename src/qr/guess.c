#include "qr/guess.h"

/* The likeness that the best imitations in data and text reach, and the evidence that each unit
 * above it is worth. */
static const float CHANCE_LIKENESS = 0.7f, LIKENESS_WEIGHT = 4;
/* Standard deviations. Symbols with less are too blurred to be read. */
static const float LEAST_EVIDENCE = 2;
/* Modules from a finder's centre to the points that it vouches for. */
static const float MATCH_REACH = 2.5f;

int qz_qr_finder_matches(const qz_qr_guess *guess, float side, qz_match *matches) {
    int count = 0;
    for (int corner = 0; corner < QZ_QR_CORNERS; corner++)
        for (int i = 0; i < 4 && guess->found[corner]; i++) {
            qz_point offset = {i & 1 ? MATCH_REACH : -MATCH_REACH,
                               i & 2 ? MATCH_REACH : -MATCH_REACH};
            matches[count++] = (qz_match){qz_add(qz_qr_finder_centre(corner, side), offset),
                                          qz_qr_frame_point(&guess->finders[corner].frame, offset)};
        }
    return count;
}

float qz_qr_finder_evidence(const qz_qr_guess *guess) {
    float evidence = 0;
    for (int corner = 0; corner < QZ_QR_CORNERS; corner++)
        if (guess->found[corner])
            evidence += LIKENESS_WEIGHT * (guess->found[corner]->likeness - CHANCE_LIKENESS);
    return evidence;
}

void qz_qr_add_guess(qz_qr_guesses *guesses, const qz_qr_guess *guess) {
    if (!(guess->evidence >= LEAST_EVIDENCE)) return;
    for (int corner = 0; corner < QZ_QR_CORNERS; corner++)
        if (guess->found[corner] && guess->evidence >= QZ_QR_CONVINCING)
            guess->found[corner]->claimed = true;
    if (guesses->count < guesses->capacity) {
        guesses->items[guesses->count++] = *guess;
        return;
    }
    qz_qr_guess *weakest = guesses->items;
    for (int i = 1; i < guesses->count; i++)
        if (guesses->items[i].evidence < weakest->evidence) weakest = &guesses->items[i];
    if (guess->evidence > weakest->evidence) *weakest = *guess;
}
