/* The whole C test framework: checks, a runner and seeded random numbers. */
#ifndef QZ_TESTS_CHECK_H
#define QZ_TESTS_CHECK_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/** Ends the program at the first failure. */
#define CHECK(condition)                                                                           \
    ((condition) ? (void)0                                                                         \
                 : (printf("FAILED %s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))

#define CHECK_NEAR(actual, expected, tolerance)                                                    \
    CHECK(fabs((double)(actual) - (double)(expected)) <= (double)(tolerance))

#define RUN(test) (test(), printf("ok %s: %s\n", __FILE__, #test))

typedef struct {
    uint64_t state;
} test_random;

static inline uint32_t random_bits(test_random *random) {
    random->state = random->state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(random->state >> 32);
}

/** From `low` to `high`, both included. */
static inline int random_int(test_random *random, int low, int high) {
    return low + (int)(random_bits(random) % (uint32_t)(high - low + 1));
}

static inline float random_real(test_random *random, float low, float high) {
    return low + (high - low) * (float)(random_bits(random) >> 8) / (1 << 24);
}

static inline void random_fill(test_random *random, uint8_t *bytes, int count) {
    for (int i = 0; i < count; i++) bytes[i] = (uint8_t)random_bits(random);
}

#endif
