#include "stream/stream.h"

#include "locate/pyramid.h"
#include "search.h"
#include "stream/hints.h"

/* After a longer gap between frames, another item may lie just where the last one did. */
static const double MAX_POOL_GAP_MS = 250;

/* While every symbol is found again where it was, new ones are sought in one frame of so many. */
enum { LOCATE_EVERY = 3 };

/* A pool that has not grown or been read in this many frames makes way for another region. */
enum { POOL_PATIENCE = 14 };

/* An unread region is a candidate from this promise; from the lower if a reader saw a finder. */
static const float CANDIDATE_PROMISE = 0.6f, SEEN_PROMISE = 0.25f;

typedef struct {
    const qz_region *items[QZ_MAX_CANDIDATES];
    int count;
} candidates;

void qz_stream_reset(qz_stream *stream) {
    stream->pool.frames = stream->tracks.count = 0;
    stream->frame = stream->pool_turn = 0;
}

/* Looks for the last frame's symbols. Returns whether there were any, and all are still there. */
static bool read_tracks(const qz_tracks *tracks, qz_scan *scan) {
    int sought = 0, found = 0;
    for (int i = 0; i < tracks->count; i++) {
        const qz_track *track = &tracks->items[i];
        if (!track->in_last_frame) continue;
        qz_quad outline = track->outline;
        for (int k = 0; k < 4; k++) outline.corners[k] = qz_add(outline.corners[k], track->motion);
        found += qz_search_again(scan, track->format, &outline, track->module_size);
        sought++;
    }
    return sought && found == sought;
}

static candidates choose_candidates(const qz_scan *scan, qz_regions regions,
                                    const qz_outcome *outcomes) {
    candidates chosen = {0};
    for (int i = 0; i < regions.count && chosen.count < QZ_MAX_CANDIDATES; i++) {
        const qz_region *region = &regions.items[i];
        if (outcomes[i] == QZ_READ || qz_is_taken(scan, region->box.centre) ||
            region->promise < (outcomes[i] == QZ_SEEN ? SEEN_PROMISE : CANDIDATE_PROMISE))
            continue;
        bool repeated = false;
        for (int k = 0; k < chosen.count; k++) {
            qz_quad quad = qz_box_quad(&chosen.items[k]->box);
            repeated |= qz_quad_contains(&quad, region->box.centre);
        }
        if (!repeated) chosen.items[chosen.count++] = region;
    }
    return chosen;
}

static void read_pool(qz_pool *pool, qz_scan *scan) {
    qz_pooled pooled = qz_pool_picture(pool, scan->arena);
    qz_pyramid pyramid = qz_build_pyramid(scan->arena, pooled.plane);
    qz_options options = *scan->options;
    options.grade = false; /* A mean of frames would flatter the print. */
    qz_findings findings = {.arena = scan->findings->arena, .options = &options};
    qz_scan inner = {&pyramid, &options, scan->arena, &findings,
                     qz_search_budget(&pooled.plane, options.effort)};
    qz_search_regions(&inner, (qz_regions){&pooled.region, 1}, 0);

    for (int i = 0; i < findings.total; i++) {
        qz_finding *finding = &findings.items[i];
        qz_point *corners = finding->barcode.outline.corners;
        for (int k = 0; k < 4; k++) corners[k] = qz_project(&pooled.map, corners[k]);
        finding->barcode.module_size *= qz_length(qz_pt(pooled.map.m[0], pooled.map.m[3]));
        qz_findings_adopt(scan->findings, finding);
        pool->stale_frames = 0;
        /* The same frames would only repeat themselves, so new ones must confirm a weak read. */
        if (finding->strength == QZ_WEAK) pool->frames = 0;
    }
}

static void pool_evidence(qz_stream *stream, qz_scan *scan, const candidates *unread) {
    qz_pool *pool = &stream->pool;
    if (pool->frames && pool->stale_frames >= POOL_PATIENCE && unread->count > 1) {
        pool->frames = 0;
        stream->pool_turn++;
    }
    if (!unread->count) {
        pool->frames = 0;
        return;
    }
    const qz_region *region = unread->items[stream->pool_turn % (unsigned)unread->count];
    for (int i = unread->count - 1; i >= 0; i--)
        if (qz_pool_expects(pool, unread->items[i])) region = unread->items[i];
    qz_pool_add(pool, &stream->memory, scan, region);
    if (pool->frames > 1) read_pool(pool, scan);
}

static qz_outlook search_frame(qz_stream *stream, qz_scan *scan) {
    qz_regions regions = qz_locate(scan->arena, scan->pyramid, scan->options->effort);
    const qz_outcome *outcomes = qz_search_regions(scan, regions, stream->frame);
    qz_search_whole(scan);
    candidates unread = choose_candidates(scan, regions, outcomes);
    if (scan->findings->count < scan->options->max_symbols) pool_evidence(stream, scan, &unread);

    qz_outlook outlook = {0};
    unread = choose_candidates(scan, regions, outcomes);
    for (int i = 0; i < unread.count; i++)
        outlook.candidates[outlook.candidate_count++] = qz_box_quad(&unread.items[i]->box);
    if (!scan->findings->total)
        outlook.hint = qz_hint_for(scan->pyramid, unread.count ? unread.items[0] : NULL);
    return outlook;
}

qz_outlook qz_stream_push(qz_stream *stream, qz_scan *scan, double time_ms) {
    const qz_plane *frame = &scan->pyramid->levels[0];
    if (frame->width != stream->width || frame->height != stream->height ||
        time_ms < stream->time_ms)
        qz_stream_reset(stream);
    if (time_ms - stream->time_ms > MAX_POOL_GAP_MS) stream->pool.frames = 0;
    stream->width = frame->width;
    stream->height = frame->height;
    stream->time_ms = time_ms;

    qz_outlook outlook = {0};
    bool settled = read_tracks(&stream->tracks, scan) && !stream->pool.frames;
    if (!settled || stream->frame % LOCATE_EVERY == 0) outlook = search_frame(stream, scan);
    qz_tracks_update(&stream->tracks, scan->findings, time_ms);
    stream->frame++;
    return outlook;
}
