#include "datamatrix/marks.h"

#include "base/rank.h"
#include "datamatrix/dots.h"
#include "kernels/survey.h"

/* In pixels: dots are sought on the level where the region's module size is at least this. */
#define LEAST_MODULE_SIZE 3
/* In grey levels: a tile with less is bare. */
#define LEAST_CONTRAST 12
/* The least match of a border that is worth reading. */
#define MIN_MATCH 0.42f

enum { TILE_WORK = 150 };

/* How many of a region's busiest places are examined, and how many lattices are followed. */
typedef struct {
    int windows, meshes;
} allowance;
#define LOCATED ((allowance){3, 2})
#define WHOLE ((allowance){12, 3})

/* A window is centred where four tiles meet. */
typedef struct {
    const qz_plane *plane;
    float scale; /* Full-size pixels for each of the plane's. */
    int left, top, columns, rows;
    float *speckle; /* For each tile. */
} tiling;

typedef struct {
    qz_point centre;
    qz_dm_lattice lattice;
} seed;

/* Fine detail in every direction, as dots have. Lines lack one direction, and in letters and edges
 * coarse detail outweighs it. */
static float speckle_of(const uint8_t *pixels, int stride) {
    qz_tile_sums sums;
    if (!qz_survey_tile(pixels, stride, LEAST_CONTRAST, &sums)) return 0;
    float xx = (float)sums.fine.xx, yy = (float)sums.fine.yy;
    float least = xx + yy - qz_length(qz_pt(xx - yy, 2 * (float)sums.fine.xy));
    float coarse = (float)sums.coarse.xx + (float)sums.coarse.yy;
    float share = least / (xx + yy + 0.25f * coarse + 1);
    return sqrtf(qz_maxf(least, 0)) * powf(qz_maxf(share, 0), 1);
}

static tiling tile_region(qz_scan *scan, const qz_region *region) {
    int level = qz_pyramid_level(scan->pyramid, region->module_size, LEAST_MODULE_SIZE);
    tiling t = {.plane = &scan->pyramid->levels[level], .scale = 1 / qz_level_scale(level)};
    qz_quad quad = qz_box_quad(&region->box);
    for (int i = 0; i < 4; i++) quad.corners[i] = qz_scale(quad.corners[i], 1 / t.scale);
    qz_rect bounds = qz_quad_bounds(&quad, QZ_TILE / 2.0f, t.plane->width, t.plane->height);
    t.columns = bounds.width / QZ_TILE;
    t.rows = bounds.height / QZ_TILE;
    t.left = bounds.x + bounds.width % QZ_TILE / 2;
    t.top = bounds.y + bounds.height % QZ_TILE / 2;
    t.speckle = QZ_NEW(scan->arena, float, t.columns *t.rows);
    for (int i = 0; i < t.columns * t.rows; i++) {
        const uint8_t *row = qz_plane_row(t.plane, t.top + i / t.columns * QZ_TILE);
        t.speckle[i] = speckle_of(row + t.left + i % t.columns * QZ_TILE, t.plane->stride);
    }
    qz_spend(scan, (int64_t)TILE_WORK * t.columns * t.rows);
    return t;
}

/* The tile that is the top left of the most speckled four, or -1. Those four are then used up. */
static int take_busiest(qz_scan *scan, const tiling *t) {
    int best = -1, below = t->columns;
    float most = 0, *s = t->speckle;
    for (int row = 0; row < t->rows - 1; row++)
        for (int i = row * below; i < (row + 1) * below - 1; i++) {
            float speckle =
                qz_minf(s[i] + s[i + below + 1], s[i + 1] + s[i + below]) +
                2 * qz_minf(qz_minf(s[i], s[i + 1]), qz_minf(s[i + below], s[i + below + 1]));
            if (speckle <= most) continue;
            most = speckle;
            best = i;
        }
    qz_spend(scan, 2 * t->columns * t->rows);
    if (best < 0) return best;
    /* Places nearby count less, so that one busy surface does not take every turn. */
    int column = best % below, row = best / below, r = 3;
    for (int y = qz_max(row - r, 0); y < qz_min(row + 2 + r, t->rows); y++)
        for (int x = qz_max(column - r, 0); x < qz_min(column + 2 + r, t->columns); x++)
            s[y * below + x] *= 0.6f;
    s[best] = s[best + 1] = s[best + below] = s[best + below + 1] = 0;
    return best;
}

static bool find_seed(qz_scan *scan, const tiling *t, int tile, seed *found) {
    int x = t->left + (tile % t->columns + 1) * QZ_TILE,
        y = t->top + (tile / t->columns + 1) * QZ_TILE;
    found->centre = qz_scale(qz_pt((float)x, (float)y), t->scale);
    if (qz_is_taken(scan, found->centre) ||
        !qz_dm_find_lattice(scan, t->plane, x, y, &found->lattice))
        return false;
    for (int i = 0; i < 2; i++)
        found->lattice.steps[i] = qz_scale(found->lattice.steps[i], t->scale);
    return true;
}

static bool read_mesh(qz_dm_mesh *mesh) {
    qz_dm_border border = qz_dm_find_border(mesh);
    if (border.match < MIN_MATCH) return false;
    qz_point middle = qz_scale(qz_pt(border.size->columns, border.size->rows), 0.5f);
    middle = qz_dm_mesh_locate(mesh, qz_dm_border_cell(&border, middle));
    return !qz_is_taken(mesh->view.scan, middle) && qz_dm_read_dots(mesh, &border);
}

bool qz_dm_read_marks(qz_scan *scan, const qz_region *region) {
    /* The sweep's next module size looks at the same level. */
    if (region->whole && region->module_size < LEAST_MODULE_SIZE) return false;
    allowance left = region->whole ? WHOLE : LOCATED;
    tiling t = tile_region(scan, region);
    bool read = false;
    for (; left.windows > 0 && left.meshes > 0 && qz_may_go_on(scan); left.windows--) {
        int tile = take_busiest(scan, &t);
        if (tile < 0) break;
        seed s;
        if (!find_seed(scan, &t, tile, &s)) continue;
        if (s.lattice.strength < (scan->options->effort == QZ_LIVE ? 12 : 4)) continue;
        qz_arena_mark mark = qz_arena_save(scan->arena);
        qz_dm_mesh mesh;
        if (qz_dm_mesh_grow(scan, s.centre, &s.lattice, &mesh)) {
            if (read_mesh(&mesh)) {
                read = true;
            } else
                left.meshes--;
        }
        qz_arena_restore(scan->arena, mark);
    }
    return read;
}
