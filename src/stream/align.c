#include "stream/align.h"

#include "base/least_squares.h"
#include "base/rank.h"
#include "kernels/filter.h"
#include "kernels/sample.h"

/* In swatch pixels: how far a symbol may be from where it was expected. */
enum { MATRIX_REACH = 16, BARS_REACH = 48 };

/* The search looks at about this many pixels of the swatch. */
enum { SEARCH_PIXELS = 1200 };

enum { REFINEMENTS = 3 };

/* Against the mean squared gradient: holds still what bars cannot show, such as their own slide. */
static const float DAMPING = 8;

/* Prints are compared in blocks of about this many pixels, and a bar block is one character wide.
 */
enum { MATRIX_BLOCK = 10, BARS_BLOCK = 8 };

/* Edges must correlate this well overall, and in each block that has any, this share as well as in
 * the median block. Noise lowers both alike; other print lowers only its own blocks. */
static const float MIN_CORRELATION = 0.2f, MIN_CORRELATION_SHARE = 0.55f;

/* A block with less than this share of the usual edge energy is blank, or lost in glare. */
static const float MIN_ENERGY_SHARE = 0.6f;

qz_homography qz_reframe(const qz_homography *map, qz_point origin, float size) {
    qz_homography inner = qz_affine(origin, qz_pt(size, 0), qz_pt(0, size));
    return qz_compose(map, &inner);
}

float *qz_resample(qz_scan *scan, const qz_homography *map, qz_rect rect) {
    qz_point across = qz_pt(map->m[0], map->m[3]);
    int level = qz_pyramid_level(scan->pyramid, qz_length(across), 0.9f);
    float shrink = qz_level_scale(level);
    float *greys = QZ_NEW_ZEROED(scan->arena, float, rect.width *rect.height);
    for (int y = 0; y < rect.height; y++) {
        qz_point start = qz_project(map, qz_pt((float)rect.x + 0.5f, (float)(rect.y + y) + 0.5f));
        qz_line line = {qz_scale(start, shrink), qz_scale(across, shrink)};
        qz_accumulate_line(&scan->pyramid->levels[level], line, rect.width, greys + y * rect.width);
    }
    qz_spend(scan, QZ_SAMPLE_WORK * rect.width * rect.height);
    return greys;
}

/* The steps across two pixels, which do not depend on the light. Each row's ends are zero. */
static float *edges_of(qz_arena *arena, const float *greys, int width, int height) {
    float *restrict edges = QZ_NEW(arena, float, width *height);
    for (int i = 1; i < width * height - 1; i++) edges[i] = greys[i + 1] - greys[i - 1];
    for (int y = 0; y < height; y++) edges[y * width] = edges[y * width + width - 1] = 0;
    return edges;
}

/* The whole shift at which the frame's edges are most like the swatch's. */
static qz_point search_shift(qz_scan *scan, const qz_swatch *swatch, const float *edges,
                             const qz_homography *map) {
    int width = swatch->width, height = swatch->height;
    int across = swatch->bars ? BARS_REACH : MATRIX_REACH, down = swatch->bars ? 0 : MATRIX_REACH;
    qz_rect around = {-across, -down, width + 2 * across, height + 2 * down};
    const float *seen =
        edges_of(scan->arena, qz_resample(scan, map, around), around.width, around.height);
    int stride = swatch->bars ? 1 : 1 + width * height / SEARCH_PIXELS;
    qz_point best = {0, 0};
    float best_score = 0;
    for (int dy = 0; dy <= 2 * down; dy++)
        for (int dx = 0; dx <= 2 * across; dx++) {
            float score = 0;
            for (int y = stride / 2; y < height; y += stride)
                score +=
                    qz_inner_product(edges + y * width, seen + (y + dy) * around.width + dx, width);
            if (score > best_score)
                best_score = score, best = qz_pt((float)(dx - across), (float)(dy - down));
        }
    qz_spend(scan, (2 * down + 1) * (2 * across + 1) * width * height / stride / 3);
    return best;
}

/* One Lucas–Kanade step on all six terms of the map. */
static void refine(qz_scan *scan, const qz_swatch *swatch, qz_homography *map) {
    int width = swatch->width, height = swatch->height;
    const float *seen = qz_resample(scan, map, (qz_rect){0, 0, width, height}),
                *own = swatch->greys;
    qz_point middle = qz_pt((float)width / 2, (float)height / 2);
    float unit = 1 / qz_maxf(middle.x, middle.y), energy = 0, count = 0;
    qz_least_squares fit;
    qz_least_squares_start(&fit, 6);
    for (int y = 1; y < height - 1; y += 1 + width * height / (2 * SEARCH_PIXELS))
        for (int x = 1, i = y * width + 1; x < width - 1; x++, i++, count++) {
            /* Steps over two pixels understate a slope this fine by about half. */
            float gx = own[i + 1] - own[i - 1], gy = own[i + width] - own[i - width];
            qz_point at = qz_scale(qz_sub(qz_pt((float)x + 0.5f, (float)y + 0.5f), middle), unit);
            const float terms[6] = {gx, gy, gx * at.x, gy * at.x, gx * at.y, gy * at.y};
            qz_least_squares_add(&fit, terms, own[i] - seen[i], 1);
            energy += gx * gx + gy * gy;
        }
    qz_spend(scan, 30 * (int)count);
    for (int k = 0; k < 6; k++) qz_least_squares_prior(&fit, k, 0, DAMPING * energy / count);
    float d[6];
    if (!qz_least_squares_solve(&fit, d)) return;
    qz_point across = qz_pt(unit * d[2], unit * d[3]), down = qz_pt(unit * d[4], unit * d[5]);
    qz_point origin = qz_along(qz_along(qz_pt(d[0], d[1]), across, -middle.x), down, -middle.y);
    qz_homography step = qz_affine(origin, qz_add(across, qz_pt(1, 0)), qz_add(down, qz_pt(0, 1)));
    *map = qz_compose(map, &step);
}

typedef struct {
    float own, seen, shared; /* Sums of products of the two sets of edges. */
} likeness;

static likeness compare_block(const qz_swatch *swatch, const float *own, const float *seen,
                              qz_rect block) {
    likeness sums = {1, 1, 0};
    for (int y = block.y; y < block.y + block.height; y++)
        for (int i = y * swatch->width + block.x, end = i + block.width; i < end; i++) {
            sums.own += own[i] * own[i];
            sums.seen += seen[i] * seen[i];
            sums.shared += own[i] * seen[i];
        }
    return sums;
}

static bool is_same_print(qz_scan *scan, const qz_swatch *swatch, const float *edges,
                          const qz_homography *map) {
    int width = swatch->width, height = swatch->height, count = 0;
    const float *seen = edges_of(
        scan->arena, qz_resample(scan, map, (qz_rect){0, 0, width, height}), width, height);
    qz_rect block = {0, 0, swatch->bars ? BARS_BLOCK : MATRIX_BLOCK,
                     swatch->bars ? height : MATRIX_BLOCK};
    int most = (2 * width / block.width + 1) * (height / block.height + 1);
    float *correlations = QZ_NEW(scan->arena, float, most),
          *energies = QZ_NEW(scan->arena, float, most);
    for (block.y = 0; block.y + block.height <= height; block.y += block.height)
        for (block.x = 0; block.x + block.width <= width; block.x += block.width / 2, count++) {
            likeness sums = compare_block(swatch, edges, seen, block);
            correlations[count] = sums.shared / sqrtf(sums.own * sums.seen);
            energies[count] = sqrtf(sums.own * sums.seen);
        }
    if (!count) return false;
    float usual = qz_median(QZ_COPY(scan->arena, float, correlations, count), count);
    float usual_energy = qz_median(QZ_COPY(scan->arena, float, energies, count), count);
    for (int i = 0; i < count; i++) {
        /* A block of noise alone has the share of the usual energy that does not correlate. */
        bool marked = energies[i] > usual_energy * (1 - usual + MIN_ENERGY_SHARE * usual);
        if (marked && correlations[i] < MIN_CORRELATION_SHARE * usual) return false;
    }
    return usual >= MIN_CORRELATION;
}

bool qz_align(qz_scan *scan, const qz_swatch *swatch, qz_homography *map) {
    const float *edges = edges_of(scan->arena, swatch->greys, swatch->width, swatch->height);
    *map = qz_reframe(map, search_shift(scan, swatch, edges, map), 1);
    for (int round = 0; round < REFINEMENTS; round++) refine(scan, swatch, map);
    return is_same_print(scan, swatch, edges, map);
}
