#include "datamatrix/marks.h"

#include "base/rank.h"
#include "datamatrix/dots.h"

#define WINDOW_SPACING 32
#define MIN_MATCH 0.35f
#define MAX_GROWN 12

typedef struct {
    qz_point centre;
    qz_dm_lattice lattice;
} seed;

static qz_outcome read_from(qz_scan *scan, const seed *start) {
    qz_dm_mesh mesh;
    if (!qz_dm_mesh_grow(scan, start->centre, &start->lattice, &mesh)) return QZ_NOTHING;
    qz_dm_border border = qz_dm_find_border(&mesh);
    if (border.match < MIN_MATCH) return QZ_NOTHING;
    return qz_dm_read_dots(&mesh, &border) ? QZ_READ : QZ_SEEN;
}

qz_outcome qz_dm_read_marks(qz_scan *scan, const qz_region *region) {
    int level = qz_pyramid_level(scan->pyramid, region->module_size, 3);
    if (region->whole && region->module_size < 2) return QZ_NOTHING;
    const qz_plane *plane = &scan->pyramid->levels[level];
    float scale = qz_level_scale(level);
    qz_quad quad = qz_box_quad(&region->box);
    for (int i = 0; i < 4; i++) quad.corners[i] = qz_scale(quad.corners[i], scale);
    qz_rect bounds = qz_quad_bounds(&quad, 0, plane->width, plane->height);
    if (bounds.width < 8 || bounds.height < 8) return QZ_NOTHING;
    int columns = qz_max(bounds.width / WINDOW_SPACING - 1, 1);
    int rows = qz_max(bounds.height / WINDOW_SPACING - 1, 1), count = 0;
    seed *seeds = QZ_NEW(scan->arena, seed, columns * rows);
    qz_ranked *ranks = QZ_NEW(scan->arena, qz_ranked, columns * rows);
    for (int i = 0; i < columns * rows && qz_may_go_on(scan); i++) {
        int x = bounds.x + (i % columns + 1) * bounds.width / (columns + 1);
        int y = bounds.y + (i / columns + 1) * bounds.height / (rows + 1);
        seed *s = &seeds[count];
        s->centre = qz_scale(qz_pt((float)x, (float)y), 1 / scale);
        if (qz_is_taken(scan, s->centre) || !qz_dm_find_lattice(scan, plane, x, y, &s->lattice))
            continue;
        for (int k = 0; k < 2; k++) s->lattice.steps[k] = qz_scale(s->lattice.steps[k], 1 / scale);
        ranks[count] = (qz_ranked){-s->lattice.strength, count};
        count++;
    }
    qz_rank(ranks, count);
    qz_outcome best = QZ_NOTHING;
    for (int i = 0; i < qz_min(count, MAX_GROWN) && qz_may_go_on(scan); i++) {
        const seed *s = &seeds[ranks[i].index];
        if (qz_is_taken(scan, s->centre)) continue;
        qz_arena_mark mark = qz_arena_save(scan->arena);
        qz_outcome outcome = read_from(scan, s);
        qz_arena_restore(scan->arena, mark);
        if (outcome > best) best = outcome;
    }
    return best;
}
