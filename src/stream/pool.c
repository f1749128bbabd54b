#include "stream/pool.h"

#include "kernels/sample.h"
#include "stream/align.h"

/* A pool has this many pixels a module, unless the frame has hardly more than one. */
static const float MODULE_SIZE = 2.6f, MIN_STEP = 0.7f;

/* In the pool's pixels. Bars get room to grow either way, and are squeezed to their height. */
enum {
    MAX_PIXELS = 448 * 448,
    MATRIX_SIDE = 448,
    MARGIN = 24,
    BARS_WIDTH = 1280,
    BARS_HEIGHT = 64
};

/* The least of a symbol that can be aligned, in a swatch's pixels. */
enum { MIN_SWATCH = 12 };

/* What is left of the old weight at each frame, so that the pool follows a turning symbol. */
static const float MEMORY = 0.88f;

/* Glare is judged over this many of the pool's pixels: too many to tell ink from paper. */
enum { GLARE_CELL = 16 };

static bool is_bars(const qz_region *region) { return qz_likeliest_texture(region) == QZ_BARS; }

static qz_homography moved(qz_homography map, qz_point by) {
    map.m[2] += by.x;
    map.m[5] += by.y;
    return map;
}

/* The upright box around a region of the frame, in the pool's pixels. */
static qz_rect place_of(const qz_pool *pool, const qz_homography *map, const qz_region *region) {
    qz_homography unmap = qz_invert(map);
    qz_quad quad = qz_box_quad(&region->box);
    for (int i = 0; i < 4; i++) quad.corners[i] = qz_project(&unmap, quad.corners[i]);
    return qz_quad_bounds(&quad, 0, pool->width, pool->height);
}

bool qz_pool_expects(const qz_pool *pool, const qz_region *region) {
    if (!pool->frames || is_bars(region) != is_bars(&pool->region)) return false;
    qz_homography map = moved(pool->map, pool->motion), unmap = qz_invert(&map);
    qz_quad known = qz_box_quad(&pool->region.box), seen = qz_box_quad(&region->box);
    return qz_quad_contains(&known, qz_project(&unmap, region->box.centre)) ||
           qz_quad_contains(&seen, qz_project(&map, pool->region.box.centre));
}

static void start(qz_pool *pool, const qz_region *region) {
    const qz_box *box = &region->box;
    float step = qz_maxf(region->module_size / MODULE_SIZE, MIN_STEP), fall = step;
    if (is_bars(region)) {
        pool->width = BARS_WIDTH;
        pool->height = BARS_HEIGHT;
        fall = 2 * box->half_height / (BARS_HEIGHT - MARGIN / 2);
    } else {
        step = fall = qz_maxf(step, 2 * qz_maxf(box->half_width, box->half_height) /
                                        (MATRIX_SIDE - 2 * MARGIN));
        pool->width = qz_min(qz_round(2 * box->half_width / step) + 2 * MARGIN, MATRIX_SIDE);
        pool->height = qz_min(qz_round(2 * box->half_height / step) + 2 * MARGIN, MATRIX_SIDE);
    }
    qz_point middle = qz_pt((float)pool->width / 2, (float)pool->height / 2);
    pool->map =
        qz_affine(box->centre, qz_scale(box->axis, step), qz_scale(qz_turn(box->axis), fall));
    pool->map = qz_reframe(&pool->map, qz_scale(middle, -1), 1);
    pool->region = *region;
    pool->region.probes = NULL;
    pool->region.box =
        (qz_box){middle, qz_pt(1, 0), box->half_width / step, box->half_height / fall};
    pool->region.module_size /= step;
    pool->motion = qz_pt(0, 0);
    pool->frames = pool->stale_frames = 0;
    pool->left = pool->right = pool->width / 2;
    for (int i = 0; i < pool->width * pool->height; i++) pool->greys[i] = pool->weights[i] = 0;
}

/* Moves the pool's map onto the frame, by the part of the region that earlier frames have shown. */
static bool follow(qz_pool *pool, qz_scan *scan, const qz_region *region) {
    qz_homography map = moved(pool->map, pool->motion);
    qz_rect place = place_of(pool, &map, region);
    if (is_bars(region)) {
        /* Bars cannot show how far they have slid along themselves; their region does. */
        qz_homography unmap = qz_invert(&map);
        map = qz_reframe(
            &map, qz_pt(0, qz_project(&unmap, region->box.centre).y - (float)pool->height / 2), 1);
        place.y = pool->height / 4;
        place.height = pool->height / 2;
    }
    int left = qz_max(place.x, pool->left), right = qz_min(place.x + place.width, pool->right);
    qz_swatch swatch = {NULL, (right - left) / 8 * 4, place.height / 2, is_bars(region)};
    if (qz_min(swatch.width, swatch.height) < MIN_SWATCH) return false;
    float *greys = QZ_NEW(scan->arena, float, swatch.width *swatch.height);
    swatch.greys = greys;
    for (int y = 0; y < swatch.height; y++) {
        const float *upper = pool->greys + (place.y + 2 * y) * pool->width + left,
                    *lower = upper + pool->width;
        for (int x = 0; x < 2 * swatch.width; x += 2)
            *greys++ = (upper[x] + upper[x + 1] + lower[x] + lower[x + 1]) / 4;
    }

    qz_point corner = qz_pt((float)left, (float)place.y), centre = pool->region.box.centre;
    map = qz_reframe(&map, corner, 2);
    if (!qz_align(scan, &swatch, &map)) return false;
    map = qz_reframe(&map, qz_scale(corner, -0.5f), 0.5f);
    pool->motion = qz_sub(qz_project(&map, centre), qz_project(&pool->map, centre));
    pool->map = map;
    return true;
}

/* The columns near the region whose middle is in the frame. What lies beyond is no quiet zone. */
static qz_rect columns_in_view(const qz_pool *pool, const qz_scan *scan, qz_rect place) {
    int reach = is_bars(&pool->region) ? 6 * MARGIN : pool->width;
    int left = qz_max(place.x - reach, 0),
        right = qz_min(place.x + place.width + reach, pool->width);
    const qz_plane *frame = &scan->pyramid->levels[0];
    float middle = (float)pool->height / 2;
    while (left < right &&
           !qz_plane_contains(frame, qz_project(&pool->map, qz_pt((float)left, middle))))
        left++;
    while (left < right &&
           !qz_plane_contains(frame, qz_project(&pool->map, qz_pt((float)right, middle))))
        right--;
    return (qz_rect){left, 0, right - left, pool->height};
}

/* Glare lifts a place towards white and takes its contrast, so a lighter place counts far less. */
static void blend(qz_pool *pool, qz_scan *scan, qz_rect view) {
    const float *seen = qz_resample(scan, &pool->map, view);
    qz_homography coarse = qz_reframe(&pool->map, qz_pt((float)view.x, 0), GLARE_CELL);
    qz_plane glare = {NULL, view.width / GLARE_CELL + 2, view.height / GLARE_CELL + 2,
                      view.width / GLARE_CELL + 2};
    const float *means = qz_resample(scan, &coarse, (qz_rect){0, 0, glare.width, glare.height});
    uint8_t *headroom = QZ_NEW(scan->arena, uint8_t, glare.width * glare.height);
    for (int i = 0; i < glare.width * glare.height; i++)
        headroom[i] = (uint8_t)qz_max(255 - qz_round(means[i]), 8);
    glare.pixels = headroom;

    float *room = QZ_NEW(scan->arena, float, view.width);
    for (int y = 0; y < view.height; y++, seen += view.width) {
        for (int x = 0; x < view.width; x++) room[x] = 0;
        qz_line line = {qz_scale(qz_pt(0.5f, (float)y + 0.5f), 1.0f / GLARE_CELL),
                        qz_pt(1.0f / GLARE_CELL, 0)};
        qz_accumulate_line(&glare, line, view.width, room);
        float *restrict greys = pool->greys + y * pool->width + view.x;
        float *restrict weights = pool->weights + y * pool->width + view.x;
        for (int x = 0; x < view.width; x++) {
            float weight = qz_square(qz_square(room[x]));
            weights[x] = MEMORY * weights[x] + weight;
            greys[x] += (seen[x] - greys[x]) * weight / weights[x];
        }
    }
    qz_spend(scan, 2 * QZ_SAMPLE_WORK * view.width * view.height);
}

void qz_pool_add(qz_pool *pool, qz_arena *keep, qz_scan *scan, const qz_region *region) {
    if (!pool->greys) {
        pool->greys = QZ_NEW(keep, float, 2 * MAX_PIXELS);
        pool->weights = pool->greys + MAX_PIXELS;
    }
    qz_arena_mark mark = qz_arena_save(scan->arena);
    if (!qz_pool_expects(pool, region) || !follow(pool, scan, region)) start(pool, region);
    qz_rect place = place_of(pool, &pool->map, region), view = columns_in_view(pool, scan, place);
    blend(pool, scan, view);
    qz_arena_restore(scan->arena, mark);

    pool->frames++;
    pool->left = qz_min(pool->left, view.x);
    pool->right = qz_max(pool->right, view.x + view.width);
    qz_box *box = &pool->region.box;
    float left = qz_minf(box->centre.x - box->half_width, (float)place.x);
    float right = qz_maxf(box->centre.x + box->half_width, (float)(place.x + place.width));
    pool->stale_frames =
        right - left > 2 * box->half_width + MODULE_SIZE ? 0 : pool->stale_frames + 1;
    box->centre.x = (left + right) / 2;
    box->half_width = (right - left) / 2;
}

qz_pooled qz_pool_picture(const qz_pool *pool, qz_arena *arena) {
    int width = qz_max(pool->right - pool->left, 2), height = pool->height;
    uint8_t *pixels = QZ_NEW(arena, uint8_t, width * height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            pixels[y * width + x] = (uint8_t)(pool->greys[y * pool->width + pool->left + x] + 0.5f);
    qz_pooled pooled = {{pixels, width, height, width},
                        pool->region,
                        qz_reframe(&pool->map, qz_pt((float)pool->left, 0), 1)};
    pooled.region.box.centre.x -= (float)pool->left;
    return pooled;
}
