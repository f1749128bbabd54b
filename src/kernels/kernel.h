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
#else
#define QZ_KERNEL(name) name##_plain
#endif

/** Declares both twins. */
#define QZ_TWINS(result, name, ...)                                                                \
    result name##_plain(__VA_ARGS__);                                                              \
    result name##_simd(__VA_ARGS__)

#endif
