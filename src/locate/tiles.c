#include "locate/tiles.h"

enum { OUTPUT_ONE = QZ_SIGNAL_ONE << QZ_WEIGHT_BITS };

/* With every log odds below this, a tile is background for all purposes. */
enum { HOPELESS = -5 * OUTPUT_ONE };

/* A tile beside none with this likelihood is taken for background. */
static const float MIN_HOPE = 0.04f;

qz_tile qz_judge_tile(const qz_network *network, const qz_tile_inputs *inputs) {
    int32_t outputs[QZ_OUTPUTS];
    qz_run_network(network, (const int16_t *)inputs, outputs);
    qz_tile tile = {.log_module_size = (float)outputs[QZ_TEXTURE_COUNT] / OUTPUT_ONE};
    if (qz_max(qz_max(outputs[QZ_BARS], outputs[QZ_STACKED]), outputs[QZ_MATRIX]) < HOPELESS)
        return tile;
    float total = 1;
    for (int t = 0; t < QZ_TEXTURE_COUNT; t++)
        total += tile.likelihood[t] = qz_rough_exp((float)outputs[t] / OUTPUT_ONE);
    for (int t = 0; t < QZ_TEXTURE_COUNT; t++) tile.likelihood[t] /= total;
    return tile;
}

static bool is_hopeful(const qz_tile *tile) {
    return tile->likelihood[QZ_BARS] + tile->likelihood[QZ_STACKED] + tile->likelihood[QZ_MATRIX] >
           MIN_HOPE;
}

static bool has_hopeful_neighbour(const qz_tile *tile, const qz_feature_map *map, int column,
                                  int row) {
    return (column > 0 && is_hopeful(tile - 1)) ||
           (column + 1 < map->columns && is_hopeful(tile + 1)) ||
           (row > 0 && is_hopeful(tile - map->columns)) ||
           (row + 1 < map->rows && is_hopeful(tile + map->columns));
}

/* The black squares of a chessboard first, and then only the white ones that they leave hope for.
 */
qz_tile_map qz_judge_level(qz_arena *arena, const qz_pyramid *pyramid, int level,
                           const qz_feature_map *coarser) {
    qz_feature_map map = qz_measure_tiles(arena, &pyramid->levels[level]);
    qz_tile *tiles = QZ_NEW_ZEROED(arena, qz_tile, map.columns * map.rows);
    for (int white = 0; white < 2; white++)
        for (int row = 0; row < map.rows; row++)
            for (int column = (row + white) % 2; column < map.columns; column += 2) {
                qz_tile *tile = &tiles[row * map.columns + column];
                qz_tile_inputs inputs;
                if ((!white || has_hopeful_neighbour(tile, &map, column, row)) &&
                    qz_gather_inputs(&map, coarser, column, row, &inputs))
                    *tile = qz_judge_tile(&QZ_TILE_NETWORK, &inputs);
            }
    return (qz_tile_map){tiles, map, level};
}
