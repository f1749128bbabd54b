#include "linear/edges.h"
#include "linear/debug.h"

enum {
    BLOCK = 16,    /* Samples. Contrast is judged over three blocks: some 20 modules. */
    EDGE_REACH = 4 /* Samples either side of an edge that give its levels; further is lighting. */
};
/* Of the local contrast. A blurred narrow element may swing no further than this. */
static const float LEAST_SWING_SHARE = 0.1f;
/* Grey levels. Less is noise. */
static const float LEAST_SWING = 3;
enum { WORK_PER_SAMPLE = 8 };

/* For each block, the swing that makes a run. */
static float *least_swings(qz_arena *arena, const qz_profile *profile) {
    int blocks = (profile->count + BLOCK - 1) / BLOCK;
    float *lows = QZ_NEW(arena, float, 3 * blocks), *highs = lows + blocks,
          *swings = highs + blocks;
    for (int block = 0; block < blocks; block++) {
        float low = INFINITY, high = -INFINITY;
        for (int i = block * BLOCK; i < qz_min((block + 1) * BLOCK, profile->count); i++) {
            low = qz_minf(low, profile->grey[i]);
            high = qz_maxf(high, profile->grey[i]);
        }
        lows[block] = low;
        highs[block] = high;
    }
    for (int block = 0; block < blocks; block++) {
        int before = qz_max(block - 1, 0), after = qz_min(block + 1, blocks - 1);
        float low = qz_minf(lows[block], qz_minf(lows[before], lows[after]));
        float high = qz_maxf(highs[block], qz_maxf(highs[before], highs[after]));
        swings[block] = qz_maxf(LEAST_SWING_SHARE * (high - low), LEAST_SWING);
    }
    return swings;
}

/* Adds the edge between two extremes: where its steepest part is halfway between its levels. */
static void add_edge(qz_edges *edges, const float *grey, int from, int to) {
    float sign = grey[to] > grey[from] ? 1 : -1, steepest = 0;
    int at = from;
    for (int i = from; i < to; i++) {
        float slope = sign * (grey[i + 1] - grey[i]);
        if (slope > steepest) steepest = slope, at = i;
    }
    from = qz_max(from, at - EDGE_REACH);
    to = qz_min(to, at + 1 + EDGE_REACH);
    /* Halfway in linear light, where blur leaves an edge in place. */
    float middle = T(33,1) ? sqrtf((qz_square(grey[from]) + qz_square(grey[to])) / 2) : (grey[from] + grey[to]) / 2;
    while (at > from && sign * (grey[at] - middle) > 0) at--;
    while (at + 1 < to && sign * (grey[at + 1] - middle) < 0) at++;
    float share = qz_clampf((middle - grey[at]) / (grey[at + 1] - grey[at]), 0.01f, 0.99f);

    if (edges->run_count == 1) edges->first_is_dark = sign > 0;
    edges->positions[edges->run_count] = (float)at + share;
    edges->contrasts[edges->run_count++] = fabsf(grey[to] - grey[from]);
}

qz_edges qz_find_edges(qz_scan *scan, const qz_profile *profile) {
    const float *grey = profile->grey, *swings = least_swings(scan->arena, profile);
    qz_edges edges = {QZ_NEW(scan->arena, float, profile->count + 2),
                      QZ_NEW(scan->arena, float, profile->count + 2), 1, false};
    /* An extreme is settled once the profile has swung back from it. */
    int settled = -1, lowest = 0, highest = 0, heading = 0;
    for (int i = 1; i < profile->count; i++) {
        if (grey[i] > grey[highest]) highest = i;
        if (grey[i] < grey[lowest]) lowest = i;
        float swing = swings[i / BLOCK];
        bool falls = heading >= 0 && grey[highest] - grey[i] > swing;
        bool rises = heading <= 0 && grey[i] - grey[lowest] > swing;
        if (!falls && !rises) continue;
        int extreme = falls ? highest : lowest;
        if (settled >= 0) add_edge(&edges, grey, settled, extreme);
        settled = extreme;
        heading = falls ? -1 : 1;
        lowest = highest = i;
    }
    if (settled >= 0) add_edge(&edges, grey, settled, heading > 0 ? highest : lowest);

    edges.positions[0] = -0.5f;
    edges.positions[edges.run_count] = (float)profile->count - 0.5f;
    edges.contrasts[0] = edges.contrasts[edges.run_count] = 0;
    qz_spend(scan, (int64_t)profile->count * WORK_PER_SAMPLE);
    return edges;
}

qz_edges qz_reverse_edges(qz_arena *arena, const qz_edges *edges) {
    int count = edges->run_count;
    qz_edges reversed = {QZ_NEW(arena, float, count + 1), QZ_NEW(arena, float, count + 1), count,
                         qz_run_is_dark(edges, count - 1)};
    float last = edges->positions[0] + edges->positions[count];
    for (int i = 0; i <= count; i++) {
        reversed.positions[i] = last - edges->positions[count - i];
        reversed.contrasts[i] = edges->contrasts[count - i];
    }
    return reversed;
}
