/* How much each tile of a pyramid level looks like a symbol. */
#ifndef QZ_LOCATE_TILES_H
#define QZ_LOCATE_TILES_H

#include "base/scan.h"
#include "kernels/survey.h"

typedef struct {
    float likelihood[QZ_TEXTURE_COUNT];
    float log_module_size; /* Base 2, in the level's pixels. */
    /* Points at twice the angle of the strongest gradient, so that opposite edges agree. Its length
     * is 1 for perfect bars and 0 where no direction stands out. */
    qz_point grain;
} qz_tile;

typedef struct {
    qz_tile *tiles;
    int columns, rows;
    int level;
} qz_tile_map;

qz_tile_map qz_score_tiles(qz_arena *arena, const qz_pyramid *pyramid, int level);

#endif
