#include "grid/bullseye.h"

#include "grid/centres.h"

typedef struct {
    float facing, symmetry;
    float rough_fit, refined_fit; /* The least that rings need; print of other kinds gives 0.3. */
    int misses;                   /* Centres without a symbol after which a small region is left. */
} persistence;

#define PERSISTENCE                                                                                \
    ((persistence[]){                                                                              \
        [QZ_CHEAP] = {0.25f, 0.3f, 0.45f, 0.6f, 1},                                                \
        [QZ_COSTLY] = {0.12f, 0.1f, 0.25f, 0.3f, 3},                                               \
    })

/* In square modules. A region is allowed one more miss for each area of this size. */
#define AREA_PER_MISS 2000

static qz_outcome try_centre(qz_scan *scan, const qz_bullseye_kind *kind, qz_point centre,
                             qz_ring_size size, qz_depth depth) {
    float symmetry = qz_pinpoint_centre(scan, &centre, size);
    if (symmetry < PERSISTENCE[depth].symmetry) return QZ_NOTHING;
    qz_rings rings = qz_measure_rings(scan, &kind->pattern, centre, size.width);
    if (rings.fit < PERSISTENCE[depth].rough_fit) return QZ_NOTHING;
    qz_refine_rings(scan, &kind->pattern, &rings);
    if (rings.fit < PERSISTENCE[depth].refined_fit) return QZ_NOTHING;
    qz_arena_mark mark = qz_arena_save(scan->arena);
    qz_outcome outcome = kind->read(scan, &rings, depth);
    qz_arena_restore(scan->arena, mark);
    return outcome;
}

qz_outcome qz_read_bullseyes(qz_scan *scan, const qz_region *region, qz_depth depth,
                             const qz_bullseye_kind *kind) {
    qz_box box = region->box;
    float ring_width = kind->ring_width * region->module_size;
    float area = 4 * box.half_width * box.half_height / qz_square(region->module_size);
    int misses = PERSISTENCE[depth].misses + qz_floor(area / AREA_PER_MISS);
    qz_ring_size size = {ring_width, ring_width * (kind->pattern.first_radius + 4.5f)};
    qz_centres centres = qz_find_centres(scan, &box, size, PERSISTENCE[depth].facing);

    bool read = false, unread = false;
    for (int i = 0; i < centres.count && misses > 0 && qz_may_go_on(scan); i++) {
        if (qz_is_taken(scan, centres.points[i])) continue;
        qz_outcome outcome = try_centre(scan, kind, centres.points[i], size, depth);
        read |= outcome == QZ_READ;
        unread |= outcome == QZ_SEEN;
        misses -= outcome != QZ_READ;
    }
    return unread ? QZ_SEEN : read ? QZ_READ : QZ_NOTHING;
}
