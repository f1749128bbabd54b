#include "locate/tiles.h"

enum { MIN_CONTRAST = 14 };

static qz_tile score(const qz_tile_sums *s) {
    float fine = (float)(s->fine.xx + s->fine.yy) + 1,
          coarse = (float)(s->coarse.xx + s->coarse.yy) + 1;
    float total = 2 * fine + coarse / 4, variance = (float)s->deviation_squared + 1;
    qz_point grain = {
        (2 * (float)(s->fine.xx - s->fine.yy) + (float)(s->coarse.xx - s->coarse.yy) / 4) / total,
        (4 * (float)s->fine.xy + (float)s->coarse.xy / 2) / total};
    float coherence = qz_length(grain), busy = (fine + coarse / 4) / (variance + fine);
    float skew = fabsf((float)s->deviation_signed_square) / variance;
    float spread = qz_square((float)s->coarse_magnitude) / (coarse * 32);
    float strength = qz_minf(sqrtf(variance / 64) / 4 / 14, 1) *
                     qz_clampf((busy - 0.08f) * 8, 0, 1) * qz_clampf((spread - 0.2f) * 6, 0, 1) *
                     qz_clampf((0.6f - skew) * 4, 0, 1);
    float bars = qz_clampf((coherence - 0.45f) * 3, 0, 1);
    return (qz_tile){{strength * bars, strength * bars * 0.7f, strength * (1 - bars)},
                     log2f(qz_clampf(1.25f / (busy + 0.05f) - 0.5f, 1.2f, 5)),
                     grain};
}

qz_tile_map qz_score_tiles(qz_arena *arena, const qz_pyramid *pyramid, int level) {
    const qz_plane *plane = &pyramid->levels[level];
    qz_tile_map map = {
        .columns = plane->width / QZ_TILE, .rows = plane->height / QZ_TILE, .level = level};
    map.tiles = QZ_NEW_ZEROED(arena, qz_tile, map.columns * map.rows);
    for (int row = 0; row < map.rows; row++)
        for (int column = 0; column < map.columns; column++) {
            qz_tile_sums sums;
            if (qz_survey_tile(qz_plane_row(plane, row * QZ_TILE) + column * QZ_TILE, plane->stride,
                               MIN_CONTRAST, &sums))
                map.tiles[row * map.columns + column] = score(&sums);
        }
    return map;
}
