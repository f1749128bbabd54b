#include "locate/locate.h"

#include "base/rank.h"
#include "locate/tiles.h"

static const float SEED = 0.6f, GROW = 0.35f;

typedef struct {
    qz_region region;
    float score;
} candidate;

static float value_of(const qz_tile *tile, bool matrix) {
    return matrix ? tile->likelihood[QZ_MATRIX] : tile->likelihood[QZ_BARS];
}

static candidate grow(const qz_tile_map *map, int seed, bool matrix, uint8_t *claimed, int *queue) {
    int count = 1;
    queue[0] = seed;
    claimed[seed] = 1;
    qz_point grain = map->tiles[seed].grain;
    float log_size = 0, score = 0;
    for (int next = 0; next < count; next++) {
        int x = queue[next] % map->columns, y = queue[next] / map->columns;
        log_size += map->tiles[queue[next]].log_module_size;
        score += value_of(&map->tiles[queue[next]], matrix);
        for (int ny = qz_max(y - 1, 0); ny <= qz_min(y + 1, map->rows - 1); ny++)
            for (int nx = qz_max(x - 1, 0); nx <= qz_min(x + 1, map->columns - 1); nx++) {
                int index = ny * map->columns + nx;
                const qz_tile *tile = &map->tiles[index];
                if (claimed[index] || value_of(tile, matrix) < GROW) continue;
                if (!matrix && qz_dot(qz_unit(grain), qz_unit(tile->grain)) < 0.85f) continue;
                claimed[index] = 1;
                queue[count++] = index;
                grain = qz_add(grain, tile->grain);
            }
    }
    qz_point axis = matrix ? qz_pt(1, 0) : qz_principal_axis(grain.x, grain.y / 2, 0);
    qz_point low = {1e9f, 1e9f}, high = {-1e9f, -1e9f};
    for (int i = 0; i < count; i++) {
        int row = queue[i] / map->columns;
        qz_point at = qz_pt((float)(queue[i] % map->columns) + 0.5f, (float)row + 0.5f);
        float u = qz_dot(at, axis), v = qz_cross(axis, at);
        low = qz_pt(qz_minf(low.x, u), qz_minf(low.y, v));
        high = qz_pt(qz_maxf(high.x, u), qz_maxf(high.y, v));
    }
    float size = (float)(QZ_TILE << map->level), mean = score / (float)count;
    qz_point middle = qz_scale(qz_add(low, high), size / 2);
    qz_region region = {
        .box = {qz_along(qz_scale(axis, middle.x), qz_turn(axis), middle.y), axis,
                (high.x - low.x + 1) * size / 2, (high.y - low.y + 1) * size / 2},
        .module_size = exp2f(log_size / (float)count + (float)map->level),
        .likelihood = {matrix ? 0 : mean, matrix ? 0 : 0.8f * mean, matrix ? mean : 0},
    };
    return (candidate){region, count < 3 ? 0 : mean * qz_minf((float)count, 12) + mean};
}

qz_regions qz_locate(qz_arena *arena, const qz_pyramid *pyramid, qz_effort effort) {
    int capacity = pyramid->levels[0].width * pyramid->levels[0].height / 256 + 1, count = 0;
    candidate *found = QZ_NEW(arena, candidate, capacity);
    for (int level = 0; level < pyramid->count; level++) {
        qz_tile_map map = qz_score_tiles(arena, pyramid, level);
        int tiles = map.columns * map.rows;
        int *queue = QZ_NEW(arena, int, tiles);
        for (int matrix = 0; matrix < 2; matrix++) {
            uint8_t *claimed = QZ_NEW_ZEROED(arena, uint8_t, tiles);
            for (int i = 0; i < tiles && count < capacity; i++) {
                if (claimed[i] || value_of(&map.tiles[i], matrix) < SEED) continue;
                found[count] = grow(&map, i, matrix, claimed, queue);
                count += found[count].score > 0;
            }
        }
    }
    qz_ranked *order = QZ_NEW(arena, qz_ranked, count);
    for (int i = 0; i < count; i++) order[i] = (qz_ranked){-found[i].score, i};
    qz_rank(order, count);
    qz_regions regions = {QZ_NEW(arena, qz_region, count),
                          qz_min(count, effort == QZ_LIVE ? 12 : 32 + capacity / 200)};
    for (int i = 0; i < regions.count; i++) regions.items[i] = found[order[i].index].region;
    return regions;
}

qz_region qz_whole_region(const qz_pyramid *pyramid, float module_size) {
    qz_point half =
        qz_pt((float)pyramid->levels[0].width / 2, (float)pyramid->levels[0].height / 2);
    return (qz_region){
        .box = {half, qz_pt(1, 0), half.x, half.y}, .module_size = module_size, .whole = true};
}
