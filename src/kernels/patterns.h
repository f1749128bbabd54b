/* Scores one set of soft bits against many bit patterns. */
#ifndef QZ_KERNELS_PATTERNS_H
#define QZ_KERNELS_PATTERNS_H

#include "kernels/kernel.h"

#include <stdint.h>

enum {
    QZ_PATTERN_LANES = 16,
    QZ_MAX_BIT_WEIGHT = 31 /* So that the sum of four fits a byte. */
};

typedef struct {
    int8_t weights[16]; /* Of each bit, within ±QZ_MAX_BIT_WEIGHT. */
    int bias;           /* Within ±500. */
} qz_soft_bits;

typedef struct {
    const uint16_t *patterns;
    const int16_t *gains; /* Not negative. */
    int count;            /* A multiple of QZ_PATTERN_LANES. */
} qz_pattern_set;

typedef struct {
    int index; /* The first with the best score. */
    int best, second;
} qz_pattern_scores;

/**
 * A pattern's score is (bias + the weights of its set bits) × its gain / 1024, rounded. Scores
 * below zero count as zero.
 */
QZ_TWINS(qz_pattern_scores, qz_score_patterns, const qz_pattern_set *set, const qz_soft_bits *bits);
#define qz_score_patterns QZ_KERNEL(qz_score_patterns)

#endif
