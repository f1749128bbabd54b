/* Times a SIMD kernel beside its plain twin. The figures are printed, and never asserted on. */
#ifndef QZ_TESTS_TWINS_H
#define QZ_TESTS_TWINS_H

#include "../core/check.h"

#include <string.h>

__attribute__((import_module("env"), import_name("now"))) double milliseconds_now(void);

#define CHECK_SAME(a, b) CHECK(memcmp(&(a), &(b), sizeof(a)) == 0)

/** Calls kernel_plain and kernel_simd with the same arguments. */
#define TIME_TWINS(kernel, ...)                                                                    \
    do {                                                                                           \
        enum { ROUNDS = 2000 };                                                                    \
        double start = milliseconds_now();                                                         \
        for (int round = 0; round < ROUNDS; round++) kernel##_plain(__VA_ARGS__);                  \
        double middle = milliseconds_now();                                                        \
        for (int round = 0; round < ROUNDS; round++) kernel##_simd(__VA_ARGS__);                   \
        printf("   %s: plain %.0f ns, SIMD %.0f ns\n", #kernel, (middle - start) * 1e6 / ROUNDS,   \
               (milliseconds_now() - middle) * 1e6 / ROUNDS);                                      \
    } while (0)

#endif
