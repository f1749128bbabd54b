#include "datamatrix/frame.h"

#include "datamatrix/texture.h"

#include <stdlib.h>

/* In modules as measured, which blur lengthens: the least length of each leg, and of both. */
#define MIN_LEG(depth) (depth ? 4 : 5.5f)
#define MIN_LEGS_TOGETHER(depth) (depth ? 11 : 15)
/* Of the contrast. The least for each side, and for the legs on average. */
#define MIN_CLARITY(depth) (depth ? 0.05f : 0.1f)
#define MIN_SOLIDITY(depth) (depth ? 0.1f : 0.15f)
/* Of the contrast: a step this great beside the data is the edge of something else. */
#define MAX_CLARITY 2.5f

/* The search for a clock track: rays, and samples a module along them. */
enum { RAYS = 24, RAY_DENSITY = 3, MAX_RAY_REACH = 60 };
/* Of a leg's length: how far perspective or a broken end can move the track from the leg's end. */
#define TRACK_REACH (f->depth ? 0.5f : 0.2f)
/* In samples: how far from the end of a whole leg the track starts. */
#define END_SLACK 5
/* Ink never begins at the symbol's outline, so that counts against a line by this factor. */
#define RISE_PENALTY 2
/* The mean response along a track, at the least. Its teeth give 0.5 at best. */
#define MIN_RESPONSE 0.03f

enum { MAX_SETTLING_POINTS = 48, SETTLING_SAMPLES = 8 };

typedef struct {
    qz_dm_view view;
    qz_depth depth;
    float ink; /* The sign of ink in grey levels. */
    qz_dm_frame frame;
} framer;

static float length_of(const qz_dm_curve *side) { return qz_distance(side->from, side->to); }
static qz_point course_of(const qz_dm_curve *side) { return qz_unit(qz_dm_chord(side)); }

/* Where `sign` × the values rises most steeply, between two indices. */
static float steepest(const float *values, int first, int last, float sign) {
    int best = first;
    for (int i = first + 1; i <= last; i++)
        if (sign * (values[i + 1] - values[i - 1]) > sign * (values[best + 1] - values[best - 1]))
            best = i;
    const float *v = values + best;
    return (float)best +
           qz_dm_peak_offset(sign * (v[0] - v[-2]), sign * (v[1] - v[-1]), sign * (v[2] - v[0]));
}

static bool legs_are_plausible(const framer *f, qz_depth depth) {
    float modules = 0, solidity = 0;
    for (int leg = 0; leg < 2; leg++) {
        float length = length_of(&f->frame.legs[leg]) / f->frame.pitch[leg];
        if (length < MIN_LEG(depth)) return false;
        qz_dm_rim rim = qz_dm_measure_rim(&f->view, &f->frame, leg, false);
        if (rim.clarity < MIN_CLARITY(depth) + 0.1f || rim.clarity > MAX_CLARITY) return false;
        modules += length;
        solidity += rim.solidity / 2;
    }
    return modules >= MIN_LEGS_TOGETHER(depth) && solidity >= MIN_SOLIDITY(depth);
}

/* Rays that leave one leg in the direction of the other, and cross the far side of the symbol. */
typedef struct {
    qz_point shift, step;  /* From the leg to the middle of a ray, and between samples. */
    int reach;             /* In samples, either way from the middle. */
    float *responses;      /* For each ray and sample: how much it looks like the end of the ink. */
    float positions[RAYS]; /* Shares of the leg's length. */
} fan;

static fan cast_rays(const framer *f, int leg) {
    const qz_dm_curve *other = &f->frame.legs[!leg];
    float spacing = f->frame.pitch[!leg] / RAY_DENSITY;
    fan rays = {qz_dm_chord(other),
                qz_scale(course_of(other), spacing),
                qz_clamp(qz_round(TRACK_REACH * length_of(other) / spacing), 8, MAX_RAY_REACH),
                NULL,
                {0}};
    int width = 2 * rays.reach;
    rays.responses = QZ_NEW(f->view.scan->arena, float, RAYS *width);
    /* Strong edges saturate, so that a shadow over part of the track does not silence it. */
    float knee = 0.5f * f->frame.contrast;
    for (int ray = 0; ray < RAYS; ray++) {
        float greys[2 * MAX_RAY_REACH + 4] = {0}, *out = rays.responses + ray * width;
        rays.positions[ray] = 0.9f * qz_dm_scattered(ray);
        qz_point middle =
            qz_add(qz_dm_curve_at(&f->frame.legs[leg], rays.positions[ray]), rays.shift);
        qz_dm_add_profile(&f->view, qz_along(middle, rays.step, (float)(-rays.reach - 1)),
                          rays.step, (width + 5) & ~3, greys);
        for (int i = 0; i < width; i++) {
            float fall = f->ink * (greys[i] - greys[i + 2]);
            out[i] = fall / (fabsf(fall) + knee);
        }
    }
    return rays;
}

/* A line through a fan, in samples from the rays' middles. */
typedef struct {
    int start, slope;
    float response;
} crossing;

typedef struct {
    crossing near; /* The best line that starts at the end of the leg. */
    crossing any;
} crossings;

/* Judges the lines of one slope, from the inside outward. */
static void try_slope(const framer *f, const fan *rays, int slope, crossings *best) {
    int reach = rays->reach, slack = f->depth == QZ_COSTLY ? reach : END_SLACK;
    int first = qz_max(-slack, -reach - qz_min(slope, 0));
    int count = qz_min(slack + 3, reach - qz_max(slope, 0)) - first;
    float falls[2 * MAX_RAY_REACH], unrest[2 * MAX_RAY_REACH];
    for (int i = 0; i < count; i++) falls[i] = unrest[i] = 0;
    for (int ray = 0; ray < RAYS; ray++) {
        const float *from = rays->responses + (2 * ray + 1) * reach + first +
                            qz_round((float)slope * rays->positions[ray]);
        for (int i = 0; i < count; i++) {
            falls[i] += from[i];
            unrest[i] += fabsf(from[i]);
        }
    }
    qz_spend(f->view.scan, RAYS * (6 + count / 2));

    for (int i = 0; i < count - 2; i++) {
        float rises = (unrest[i] - falls[i]) / 2;
        /* Of two that are about as good, the nearer to a parallelogram is likelier. */
        float oddness = (float)(slope * slope + (first + i) * (first + i)) / (float)(reach * reach);
        crossing line = {first + i, slope,
                         (falls[i] - (RISE_PENALTY - 1) * rises - 0.4f * unrest[i + 2]) / RAYS -
                             0.08f * oddness};
        if (line.response > best->any.response) best->any = line;
        if (line.response > best->near.response && abs(line.start) <= END_SLACK) best->near = line;
    }
}

static crossings find_crossings(const framer *f, const fan *rays) {
    crossings best = {{0, 0, -INFINITY}, {0, 0, -INFINITY}};
    for (int slope = 0; slope < rays->reach; slope += 2) {
        try_slope(f, rays, slope, &best);
        if (slope) try_slope(f, rays, -slope, &best);
    }
    return best;
}

/* A track bows as the leg opposite does. */
static qz_dm_curve track_of(const qz_dm_curve *leg, const fan *rays, crossing line) {
    return (qz_dm_curve){
        qz_along(qz_add(leg->from, rays->shift), rays->step, (float)line.start),
        qz_along(qz_add(leg->to, rays->shift), rays->step, (float)(line.start + line.slope)),
        leg->bow};
}

/* Fits a side to where the ink ends. `outward` is one module long. */
static void settle_side(const framer *f, qz_dm_curve *side, qz_point outward) {
    qz_point points[MAX_SETTLING_POINTS], step = qz_scale(outward, 0.33f);
    float weights[MAX_SETTLING_POINTS], middle = 0.5f * (SETTLING_SAMPLES - 1);
    int count =
        qz_clamp(qz_round(1.5f * length_of(side) / qz_length(outward)), 24, MAX_SETTLING_POINTS);
    for (int i = 0; i < count; i++) {
        float greys[SETTLING_SAMPLES] = {0};
        qz_point on = qz_dm_curve_at(side, 0.03f + 0.94f * qz_dm_scattered(i));
        qz_dm_add_profile(&f->view, qz_along(on, step, -middle), step, SETTLING_SAMPLES, greys);
        float at = steepest(greys, 2, SETTLING_SAMPLES - 3, -f->ink);
        int nearest = qz_round(at);
        float fall = f->ink * (greys[nearest - 1] - greys[nearest + 1]) / f->frame.contrast;
        points[i] = qz_along(on, step, at - middle);
        weights[i] = qz_square(qz_clampf(3 * fall, 0, 1)) * (1 - 0.2f * qz_square(at - middle));
    }
    qz_dm_curve_fit(side, points, weights, count);
}

static bool start_together(qz_dm_curve *ending, qz_dm_curve *starting) {
    *starting = qz_dm_reverse(starting);
    bool met = qz_dm_curves_meet(ending, starting);
    *starting = qz_dm_reverse(starting);
    return met;
}

/* Cuts the four sides to their corners. */
static bool close_frame(qz_dm_frame *frame) {
    qz_dm_curve *legs = frame->legs, *tracks = frame->tracks;
    legs[0] = qz_dm_reverse(&legs[0]);
    bool met = start_together(&legs[0], &legs[1]);
    legs[0] = qz_dm_reverse(&legs[0]);
    return met && start_together(&legs[0], &tracks[1]) && start_together(&legs[1], &tracks[0]) &&
           qz_dm_curves_meet(&tracks[0], &tracks[1]);
}

/* The same frame, with its finder one corner further along the first leg. */
static qz_dm_frame turned(const qz_dm_frame *frame) {
    qz_dm_frame next = *frame;
    next.legs[0] = frame->tracks[1];
    next.legs[1] = qz_dm_reverse(&frame->legs[0]);
    next.tracks[0] = frame->legs[1];
    next.tracks[1] = qz_dm_reverse(&frame->tracks[0]);
    next.pitch[0] = frame->pitch[1];
    next.pitch[1] = frame->pitch[0];
    return next;
}

static bool settle_frame(const framer *f, qz_dm_frame *frame) {
    if (!close_frame(frame)) return false;
    for (int n = 0; n < 2 * (f->depth ? 1 : 1); n++) {
        int i = n & 1;
        qz_point module = qz_scale(course_of(&frame->legs[!i]), frame->pitch[!i]);
        settle_side(f, &frame->legs[i], qz_scale(module, -1));
        settle_side(f, &frame->tracks[i], module);
    }
    return close_frame(frame);
}

/* Adds the frame if a quiet zone surrounds it. Blur makes a clock track's edge as straight as a
 * leg's, so if another corner has the more solid sides, that one is added first. */
static int add_frame(const framer *f, qz_dm_frame frame, qz_dm_frame *frames, int count) {
    if (!settle_frame(f, &frame)) return count;
    float clarity = INFINITY,
          solidity[4]; /* Round the frame from the second leg, by way of the first. */
    for (int i = 0; i < 4; i++) {
        qz_dm_rim rim = qz_dm_measure_rim(&f->view, &frame, i % 2 == 0, i >= 2);
        if (rim.clarity < MIN_CLARITY(f->depth)) return count;
        clarity = qz_minf(clarity, rim.clarity);
        solidity[i] = rim.solidity;
    }
    frame.clarity = clarity;
    int turns = solidity[2] > solidity[0] ? 1 + (solidity[3] > solidity[1])
                                          : 3 * (solidity[3] > solidity[1]);
    if (turns && f->depth == QZ_COSTLY && 1) {
        frames[count] = frame;
        for (int i = 0; i < turns; i++) frames[count] = turned(&frames[count]);
        count++;
    }
    frames[count] = frame;
    return count + 1;
}

/* Finds the side at the far end of a lone leg, and takes that for the other leg. */
static bool complete_finder(framer *f) {
    qz_dm_rim rim = qz_dm_measure_rim(&f->view, &f->frame, 0, false);
    if (rim.clarity < 0.35f || rim.clarity > MAX_CLARITY || rim.solidity < 0.2f) return false;
    fan rays = cast_rays(f, 1);
    crossing side = find_crossings(f, &rays).any;
    f->frame.tracks[1] = track_of(&f->frame.legs[1], &rays, side);
    f->frame = turned(&f->frame);
    f->frame.legs[1] = qz_dm_curve_cut(
        &f->frame.legs[1], qz_dm_curve_position(&f->frame.legs[1], f->frame.legs[0].from), 1);
    return side.response >= MIN_RESPONSE;
}

int qz_dm_find_frames(qz_scan *scan, const qz_dm_finder *finder, float module_size, qz_depth depth,
                      qz_dm_frame frames[QZ_DM_MAX_FRAMES]) {
    framer f = {
        .depth = depth,
        .ink = finder->inverted ? 1 : -1,
        .frame = {.legs = {finder->legs[0], finder->legs[1]}, .inverted = finder->inverted}};
    qz_dm_measure_data(scan, &f.frame, module_size);
    f.view = qz_dm_view_of(scan, qz_minf(f.frame.pitch[0], f.frame.pitch[1]));
    if ((finder->lone && !complete_finder(&f)) || !legs_are_plausible(&f, depth)) return 0;

    /* One frame has its tracks at the legs' ends. The other allows that a leg was traced too far
     * or not far enough. */
    qz_dm_frame whole = f.frame, broken = f.frame;
    bool may_be_whole = true, may_be_broken = false;
    for (int leg = 0; leg < 2; leg++) {
        fan rays = cast_rays(&f, leg);
        crossings best = find_crossings(&f, &rays);
        crossing near = best.near, any = best.any;
        if (any.response < MIN_RESPONSE) return 0;
        may_be_whole &= near.response >= MIN_RESPONSE;
        may_be_broken |= any.response > near.response;
        whole.tracks[leg] = track_of(&f.frame.legs[leg], &rays, near);
        broken.tracks[leg] = track_of(&f.frame.legs[leg], &rays, any);
    }
    int count = may_be_broken ? add_frame(&f, broken, frames, 0) : 0;
    return may_be_whole ? add_frame(&f, whole, frames, count) : count;
}
