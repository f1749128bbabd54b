#include "kernels/symmetry.h"

#include <stdlib.h>

static int mean(int a, int b) { return (a + b + 1) >> 1; }

/* Of a step and its opposite, the sum of the two changes is `even` and their difference is `odd`.
 */
static int score_plain(const uint8_t *centre, const qz_symmetry_steps *steps, int shift) {
    int even = 0, odd = 0;
    for (int k = 0; k < steps->count; k++) {
        int from = centre[steps->from[k]], opposite_from = centre[shift - steps->from[k]];
        int to = centre[steps->to[k]], opposite_to = centre[shift - steps->to[k]];
        even += abs(mean(from, opposite_from) - mean(to, opposite_to));
        odd += abs(mean(from, opposite_to) - mean(to, opposite_from));
    }
    if (even <= odd) return 0;
    return (int)((float)((even - odd) << 8) / (float)(even + odd + steps->noise));
}

int qz_best_symmetry_plain(const uint8_t *block, const qz_symmetry_steps *steps, int shift) {
    int best = 0;
    for (int row = 0; row < QZ_SYMMETRY_HEIGHT; row++)
        for (int column = 0; column < QZ_SYMMETRY_WIDTH; column++) {
            int score = score_plain(block + row * steps->stride + column, steps, shift);
            int key = score << 8 | row << 4 | column;
            if (key > best) best = key;
        }
    return best;
}

#ifdef __wasm_simd128__

/* Sums of bytes in 16-bit lanes. `both` has the high bytes mixed in, which is cheaper to undo once
 * than to avoid at each step. */
typedef struct {
    v128_t both, high;
} byte_sums;

static inline void add_distance(byte_sums *sums, v128_t a, v128_t b) {
    v128_t distance = wasm_v128_or(wasm_u8x16_sub_sat(a, b), wasm_u8x16_sub_sat(b, a));
    sums->both = wasm_i16x8_add(sums->both, distance);
    sums->high = wasm_i16x8_add(sums->high, wasm_u16x8_shr(distance, 8));
}

static inline v128_t low_sums(byte_sums sums) {
    return wasm_i16x8_sub(sums.both, wasm_i16x8_shl(sums.high, 8));
}

static inline v128_t keys_of(v128_t lead, v128_t total, v128_t places) {
    v128_t score = wasm_f32x4_div(wasm_f32x4_convert_i32x4(wasm_i32x4_shl(lead, 8)),
                                  wasm_f32x4_convert_i32x4(total));
    /* Adding 2^23 leaves a small whole number in the low bits, from where it is shifted up. */
    v128_t whole = wasm_f32x4_add(wasm_f32x4_floor(score), wasm_f32x4_const_splat(8388608.0f));
    return wasm_v128_or(wasm_u32x4_shr(wasm_i32x4_shl(whole, 16), 8), places);
}

/* The best keys among every second column, starting at `place`. */
static inline v128_t best_keys(v128_t even, v128_t odd, int noise, int place) {
    v128_t lead = wasm_u16x8_sub_sat(even, odd);
    v128_t total = wasm_i16x8_add(wasm_i16x8_add(even, odd), wasm_i16x8_splat((int16_t)noise));
    v128_t places = wasm_i32x4_add(wasm_i32x4_splat(place), wasm_i32x4_const(0, 2, 4, 6));
    return wasm_i32x4_max(
        keys_of(wasm_u32x4_extend_low_u16x8(lead), wasm_u32x4_extend_low_u16x8(total), places),
        keys_of(wasm_u32x4_extend_high_u16x8(lead), wasm_u32x4_extend_high_u16x8(total),
                wasm_i32x4_add(places, wasm_i32x4_const_splat(8))));
}

int qz_best_symmetry_simd(const uint8_t *block, const qz_symmetry_steps *steps, int shift) {
    const v128_t zero = wasm_i32x4_const_splat(0);
    v128_t best = zero;
    for (int row = 0; row < QZ_SYMMETRY_HEIGHT; row++) {
        const uint8_t *centre = block + row * steps->stride, *opposite = centre + shift;
        byte_sums even = {zero, zero}, odd = even;
        for (int k = 0; k < steps->count; k++) {
            v128_t from = wasm_v128_load(centre + steps->from[k]);
            v128_t to = wasm_v128_load(centre + steps->to[k]);
            v128_t opposite_from = wasm_v128_load(opposite - steps->from[k]);
            v128_t opposite_to = wasm_v128_load(opposite - steps->to[k]);
            add_distance(&even, wasm_u8x16_avgr(from, opposite_from),
                         wasm_u8x16_avgr(to, opposite_to));
            add_distance(&odd, wasm_u8x16_avgr(from, opposite_to),
                         wasm_u8x16_avgr(to, opposite_from));
        }
        best =
            wasm_i32x4_max(best, best_keys(low_sums(even), low_sums(odd), steps->noise, row << 4));
        best = wasm_i32x4_max(best, best_keys(even.high, odd.high, steps->noise, row << 4 | 1));
    }
    best = wasm_i32x4_max(best, wasm_i32x4_shuffle(best, best, 2, 3, 0, 1));
    best = wasm_i32x4_max(best, wasm_i32x4_shuffle(best, best, 1, 0, 3, 2));
    return wasm_i32x4_extract_lane(best, 0);
}

#endif
