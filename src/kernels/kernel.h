/*
 * Every hot loop exists twice: `name_simd`, written with wasm_simd128.h, and its twin `name_plain`.
 * The two give the same bits, so a float twin adds in the order of the vector lanes. Callers use
 * `name`, which a kernel's header defines as QZ_KERNEL(name).
 */
#ifndef QZ_KERNELS_KERNEL_H
#define QZ_KERNELS_KERNEL_H

#ifdef __wasm_simd128__
#include <wasm_simd128.h>
#define QZ_KERNEL(name) name##_simd
#define QZ_VECTORISE _Pragma("clang loop vectorize(assume_safety) interleave(disable)")
#else
#define QZ_KERNEL(name) name##_plain
#define QZ_VECTORISE
#endif

/**
 * A loop over floats whose steps do not depend on each other, and whose count is a multiple of
 * four. That lets the compiler write the vector code, with no tail, even when it builds for size.
 */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is a name. */
#define QZ_EACH(i, count) QZ_VECTORISE for (int i = 0, i##_end = (count) & ~3; i < i##_end; i++)

/** Declares both twins. */
#define QZ_TWINS(result, name, ...)                                                                \
    result name##_plain(__VA_ARGS__);                                                              \
    result name##_simd(__VA_ARGS__)

#endif
