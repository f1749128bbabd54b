#include "datamatrix/datamatrix.h"

#include "datamatrix/clock.h"
#include "datamatrix/crop.h"
#include "datamatrix/marks.h"
#include "datamatrix/symbol.h"

/* Frames whose corners are this near, in modules, are the same. */
static const float SAME_PLACE = 0.7f;
enum { REMEMBERED_FRAMES = 8 };

typedef struct {
    qz_scan *scan;
    qz_depth depth;
    bool read, unread; /* Whether a symbol was published, and whether one was seen in vain. */
    qz_dm_frame tried[REMEMBERED_FRAMES];
    int tried_count;
} reader;

static bool is_same_frame(const qz_dm_frame *a, const qz_dm_frame *b) {
    float distance = qz_distance(a->legs[0].from, b->legs[0].from);
    for (int i = 0; i < 2; i++)
        distance = qz_maxf(distance, qz_distance(a->legs[i].to, b->legs[i].to));
    distance = qz_maxf(distance, qz_distance(a->tracks[0].to, b->tracks[0].to));
    return distance < SAME_PLACE * qz_minf(a->pitch[0], a->pitch[1]);
}

/* The pieces of a broken finder lead to one frame several times. */
static bool is_new_frame(reader *r, const qz_dm_frame *frame) {
    for (int i = 0; i < qz_min(r->tried_count, REMEMBERED_FRAMES); i++)
        if (is_same_frame(&r->tried[i], frame)) return false;
    r->tried[r->tried_count++ % REMEMBERED_FRAMES] = *frame;
    return true;
}

static bool read_frame(reader *r, const qz_dm_frame *frame) {
    qz_scan *scan = r->scan;
    if (!is_new_frame(r, frame)) return false;
    qz_dm_count counts[QZ_DM_MAX_COUNTS];
    int total = qz_dm_count_modules(scan, frame, r->depth, counts);
    bool seen = frame->clarity >= 0.25f && r->depth == QZ_CHEAP;
    for (int i = 0; i < total && qz_may_go_on(scan); i++) {
        qz_grid_spec spec;
        float evidence = counts[i].merit + frame->clarity;
        if (evidence < 0.55f || !qz_dm_describe(scan->arena, frame, &counts[i], &spec)) continue;
        if (r->depth == QZ_COSTLY && evidence + 2 * qz_grid_sample(scan, &spec).agreement < 2.2f)
            continue;
        qz_outcome outcome = qz_grid_read(scan, &spec, r->depth, qz_dm_decode, NULL);
        if (outcome == QZ_READ) return r->read = true;
        seen |= outcome == QZ_SEEN;
    }
    r->unread |= seen;
    return false;
}

static void read_finder(reader *r, const qz_dm_finder *finder, float module_size) {
    if (qz_is_taken(r->scan, qz_mix(finder->legs[0].to, finder->legs[1].to, 0.5f))) return;
    qz_arena_mark mark = qz_arena_save(r->scan->arena);
    qz_dm_frame frames[QZ_DM_MAX_FRAMES];
    int count = qz_dm_find_frames(r->scan, finder, module_size, r->depth, frames);
    for (int i = 0; i < count && !read_frame(r, &frames[i]);) i++;
    qz_arena_restore(r->scan->arena, mark);
}

static bool read_crop(reader *r) {
    qz_dm_frame frame;
    for (int inverted = 0; inverted < 2; inverted++)
        if (qz_dm_frame_crop(r->scan, inverted, &frame) && read_frame(r, &frame)) return true;
    return false;
}

qz_outcome qz_read_datamatrix(qz_scan *scan, const qz_region *region, qz_depth depth) {
    reader r = {.scan = scan, .depth = depth};
    if (region->whole && !scan->findings->count && read_crop(&r)) return QZ_READ;
    if (depth == (region->whole ? QZ_CHEAP : QZ_COSTLY) && 1)
        r.read = qz_dm_read_marks(scan, region);
    qz_dm_finders finders = qz_dm_find_finders(scan, region, depth);
    for (int i = 0; i < finders.count && qz_may_go_on(scan); i++)
        if (!(r.read && finders.items[i].lone))
            read_finder(&r, &finders.items[i], region->module_size);
    return r.unread ? QZ_SEEN : r.read ? QZ_READ : QZ_NOTHING;
}
