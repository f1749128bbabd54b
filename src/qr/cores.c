/* Seeds from cores. When blur has merged a finder's rings, its solid centre still stands out. */
#include "base/rank.h"
#include "qr/finders.h"

#include <stdlib.h>

/* Relief levels between a core and the ring around it. A sharp finder has about 100. */
enum { LEAST_CONTRAST = 20 };
/* Cores to measure: a few for any patch, and more for each so many modules of its area. */
enum { LEAST_TRIES = 24, MODULES_A_TRY = 150, MOST_TRIES = 400 };
/* Half the side of a core's box, in modules. The box around it is twice as wide. */
static const float CORE_REACH = 1.25f;
/* The sizes searched, as multiples of the expected one. */
static const float SIZES[] = {0.7f, 1, 1.4f};

/* Sums of the relief above and to the left of each pixel corner. They may wrap around. */
typedef struct {
    uint32_t *sums;
    int stride;
} summed_area;

typedef struct {
    qz_qr_seed *seeds;
    qz_ranked *order;
    int count, capacity;
} candidates;

static summed_area sum_up(qz_scan *scan, const qz_plane *plane) {
    int stride = plane->width + 1;
    uint32_t *sums = QZ_NEW_ZEROED(scan->arena, uint32_t, stride * (plane->height + 1));
    for (int y = 0; y < plane->height; y++) {
        const uint8_t *row = qz_plane_row(plane, y);
        uint32_t *out = sums + (y + 1) * stride + 1, run = 0;
        for (int x = 0; x < plane->width; x++) out[x] = out[x - stride] + (run += row[x]);
    }
    qz_spend(scan, (int64_t)stride * plane->height);
    return (summed_area){sums, stride};
}

static int box_sum(const uint32_t *centre, int stride, int reach) {
    const uint32_t *top = centre - reach * stride, *bottom = centre + reach * stride;
    return (int)(bottom[reach] - bottom[-reach] - top[reach] + top[-reach]);
}

/* Where a parabola through three equally spaced values peaks, from the middle one. */
static float peak_offset(int before, int at, int after) {
    int bend = 2 * at - before - after;
    return bend ? (float)(after - before) / (float)(2 * bend) : 0;
}

static bool is_peak(const int *contrast, int columns) {
    int sign = *contrast > 0 ? 1 : -1;
    for (int y = -1; y <= 1; y++)
        for (int x = -1; x <= 1; x++)
            if (sign * contrast[y * columns + x] > sign * *contrast) return false;
    return true;
}

/* Finds the peaks of a core's contrast with its ring, for cores `reach` pixels to each side. */
static void add_cores(qz_scan *scan, const qz_patch *patch, summed_area area, int reach,
                      candidates *found) {
    int step = qz_max(reach * 2 / 3, 1), border = 2 * reach, ring_area = 12 * reach * reach;
    int columns = (patch->relief.width - 2 * border) / step + 1;
    int rows = (patch->relief.height - 2 * border) / step + 1;
    if (columns < 3 || rows < 3) return;
    qz_arena_mark mark = qz_arena_save(scan->arena);
    int *contrasts = QZ_NEW(scan->arena, int, columns *rows);
    for (int y = 0; y < rows; y++)
        for (int x = 0; x < columns; x++) {
            const uint32_t *at = area.sums + (border + y * step) * area.stride + border + x * step;
            contrasts[y * columns + x] =
                box_sum(at, area.stride, border) - 4 * box_sum(at, area.stride, reach);
        }
    qz_spend(scan, (int64_t)6 * columns * rows);

    float size = (float)reach / CORE_REACH * patch->scale;
    for (int y = 1; y < rows - 1; y++)
        for (int x = 1; x < columns - 1 && found->count < found->capacity; x++) {
            const int *c = contrasts + y * columns + x;
            if (abs(*c) < LEAST_CONTRAST * ring_area || !is_peak(c, columns)) continue;
            qz_point cell = {(float)x + peak_offset(c[-1], *c, c[1]),
                             (float)y + peak_offset(c[-columns], *c, c[columns])};
            qz_point centre = qz_along(qz_pt((float)border, (float)border), cell, (float)step);
            found->seeds[found->count] =
                (qz_qr_seed){{qz_patch_to_picture(patch, centre), {size, 0}, {0, size}}, *c < 0};
            found->order[found->count] =
                (qz_ranked){-(float)abs(*c) / (float)ring_area, found->count};
            found->count++;
        }
    qz_arena_restore(scan->arena, mark);
}

void qz_qr_find_by_cores(qz_scan *scan, const qz_patch *patch, float module_size,
                         qz_qr_finders *finders) {
    float size = module_size / patch->scale;
    int pixels = patch->relief.width * patch->relief.height;
    candidates found = {.capacity = pixels / 16};
    found.seeds = QZ_NEW(scan->arena, qz_qr_seed, found.capacity);
    found.order = QZ_NEW(scan->arena, qz_ranked, found.capacity);
    summed_area area = sum_up(scan, &patch->relief);
    for (int i = 0, reach = 1; i < QZ_COUNT(SIZES) && qz_may_go_on(scan); i++) {
        reach = qz_max(qz_round(SIZES[i] * size * CORE_REACH), reach + 1);
        add_cores(scan, patch, area, reach, &found);
    }
    qz_rank(found.order, found.count);
    qz_spend(scan, (int64_t)100 * found.count);

    int tries = LEAST_TRIES + qz_round((float)pixels / qz_square(size)) / MODULES_A_TRY;
    tries = qz_min(qz_min(tries, MOST_TRIES), found.count);
    for (int i = 0; i < tries && qz_may_go_on(scan); i++) {
        const qz_qr_seed *seed = &found.seeds[found.order[i].index];
        if (!qz_qr_is_known(scan, finders, seed->frame.centre)) qz_qr_try_seed(scan, finders, seed);
    }
}
