/* Joins likely tiles into regions. */
#ifndef QZ_LOCATE_REGIONS_H
#define QZ_LOCATE_REGIONS_H

#include "locate/tiles.h"

typedef struct qz_prospect {
    qz_region region;
    float evidence; /* The number of tiles, each counted by the square of its likelihood. */
    struct qz_prospect *next;
} qz_prospect;

/** Grows a region from each tile with a likelihood of `least`, and puts it at the list's front. */
void qz_grow_regions(qz_arena *arena, const qz_tile_map *map, float least, qz_prospect **list);

#endif
