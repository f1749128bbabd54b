#include "datamatrix/frame.h"

/* A leg's cross-section: the samples in all and outside the leg, and their spacing in modules. */
enum { SECTION_SAMPLES = 28, SECTION_OUTSIDE = 7, SECTION_COUNT = 16 };
static const float SECTION_SPACING = 0.2f;
/* Of a leg's contrast. Half of the modules beside it are light, so the mean ink falls off at least
 * this much, which it does not in a panel or a shadow. */
#define LEAST_FALL 0.12f
/* Of a leg's contrast: the least ink further in, which a ruled box or a large letter lacks. */
#define LEAST_INK 0.15f
/* In thicknesses: the least length of a leg. Blur thickens it. */
#define MIN_LENGTH 6

/* The search for a clock track: rays, and samples a module along them. */
enum { RAYS = 32, RAY_DENSITY = 3, MAX_RAY_REACH = 60 };
/* Of a leg's length: how far perspective or a broken end can move the track from the leg's end. */
#define TRACK_REACH 0.36f
/* In samples: how far from the end of a whole leg the track starts. */
#define END_SLACK 5
/* Ink never begins at the symbol's outline, so that counts against a line by this factor. */
#define RISE_PENALTY 2
/* The mean response along a track, at the least. Its teeth give 0.5 at best. */
#define MIN_RESPONSE 0.03f

enum { MAX_SETTLING_POINTS = 48, SETTLING_SAMPLES = 8 };

typedef struct {
    qz_dm_view view;
    float ink; /* The sign of ink in grey levels. */
    qz_dm_frame frame;
} framer;

typedef struct {
    float thickness, contrast;
    bool falls;
    float inner_ink; /* A share of the contrast. */
} section;

static float length_of(const qz_dm_curve *side) { return qz_distance(side->from, side->to); }
static qz_point course_of(const qz_dm_curve *side) { return qz_unit(qz_dm_chord(side)); }

/* Shares of a side's length that are spread evenly, but in step with no module size. */
static float scattered(int i) {
    float t = 0.618034f * (float)(i + 1);
    return t - floorf(t);
}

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

/* The mean profile across a leg: quiet zone, one module of ink, then data that is half ink. */
static section take_section(const framer *f, int leg, float module_size) {
    float ink[SECTION_SAMPLES] = {0}, spacing = SECTION_SPACING * module_size;
    qz_point inward = qz_scale(course_of(&f->frame.legs[!leg]), spacing);
    for (int i = 0; i < SECTION_COUNT; i++) {
        qz_point on = qz_dm_curve_at(&f->frame.legs[leg], 0.15f + 0.8f * scattered(i));
        qz_dm_add_profile(&f->view, qz_along(on, inward, -SECTION_OUTSIDE), inward, SECTION_SAMPLES,
                          ink);
    }
    for (int i = 0; i < SECTION_SAMPLES; i++) ink[i] *= f->ink / SECTION_COUNT;

    float outer = steepest(ink, SECTION_OUTSIDE - 3, SECTION_OUTSIDE + 3, 1);
    int foot = qz_round(outer), crest = foot;
    while (foot > 0 && ink[foot - 1] < ink[foot]) foot--;
    /* The crest is where the rise dies away, and the leg ends at the first clear fall after it. */
    float rise = ink[crest + 1] - ink[crest - 1];
    while (crest < SECTION_SAMPLES - 4 && ink[crest + 1] - ink[crest] > 0.05f * rise) crest++;
    float contrast = qz_maxf(ink[crest] - ink[foot], 1), top = ink[crest];
    int fallen = crest + 1;
    for (; fallen < SECTION_SAMPLES - 4 && ink[fallen] > top - LEAST_FALL * contrast; fallen++)
        top = qz_maxf(top, ink[fallen]);
    section s = {.contrast = contrast, .falls = fallen < SECTION_SAMPLES - 4};
    /* A blurred leg may only level off. Then it is as thick as its crest is far in. */
    float inner = s.falls ? steepest(ink, fallen - 1, fallen + 1, -1) : 2 * (float)crest - outer;
    s.thickness = qz_minf(inner - outer, 2 * ((float)crest - outer) + 6) * spacing;
    for (int i = fallen + 2; i < SECTION_SAMPLES; i++)
        s.inner_ink = qz_maxf(s.inner_ink, (ink[i] - ink[foot]) / contrast);
    return s;
}

/* Measures the legs, and returns whether they look like a finder's. */
static bool measure_legs(framer *f, float module_size, qz_depth depth) {
    int falling = 0;
    float inner_ink = 0;
    for (int leg = 0; leg < 2; leg++) {
        section s = take_section(f, leg, module_size);
        /* Perspective can stretch the modules one way, past the end of the section. */
        if (depth == QZ_COSTLY && !s.falls && 1) {
            section wide = take_section(f, leg, 2 * module_size);
            if (wide.falls) s = wide;
        }
        float most = length_of(&f->frame.legs[!leg]) / MIN_LENGTH;
        if (s.thickness > (depth == QZ_COSTLY ? 1.7f : 1) * most) return false;
        f->frame.pitch[!leg] = qz_maxf(qz_minf(s.thickness, most), 0.9f);
        f->frame.contrast += s.contrast / 2;
        falling += s.falls;
        inner_ink += s.inner_ink / 2;
    }
    return falling >= (depth == QZ_COSTLY ? 1 : 2) && inner_ink >= LEAST_INK;
}

/* Rays that leave one leg in the direction of the other, and cross the far side of the symbol. */
typedef struct {
    qz_point shift, step; /* From the leg to the middle of a ray, and between samples. */
    int reach;            /* In samples, either way from the middle. */
    float *responses;     /* For each ray and sample: how much it looks like the end of the ink. */
} fan;

static float ray_position(int ray) { return 0.9f * scattered(ray); }

static fan cast_rays(const framer *f, int leg) {
    const qz_dm_curve *other = &f->frame.legs[!leg];
    float spacing = f->frame.pitch[!leg] / RAY_DENSITY;
    fan rays = {qz_dm_chord(other), qz_scale(course_of(other), spacing),
                qz_clamp(qz_round(TRACK_REACH * length_of(other) / spacing), 8, MAX_RAY_REACH),
                NULL};
    int width = 2 * rays.reach;
    rays.responses = QZ_NEW(f->view.scan->arena, float, RAYS *width);
    /* Strong edges saturate, so that a shadow over part of the track does not silence it. */
    float knee = 0.3f * f->frame.contrast;
    for (int ray = 0; ray < RAYS; ray++) {
        float greys[2 * MAX_RAY_REACH + 4] = {0}, *out = rays.responses + ray * width;
        qz_point middle =
            qz_add(qz_dm_curve_at(&f->frame.legs[leg], ray_position(ray)), rays.shift);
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

/* The line with the best mean response, among those that start within `slack` of the middle. */
static crossing best_crossing(const framer *f, const fan *rays, int slack) {
    int reach = rays->reach;
    crossing best = {0, 0, -INFINITY};
    for (int slope = 1 - reach; slope < reach; slope++) {
        int first = qz_max(-slack, -reach - qz_min(slope, 0));
        int count = qz_min(slack + 3, reach - qz_max(slope, 0)) - first;
        float falls[2 * MAX_RAY_REACH] = {0}, unrest[2 * MAX_RAY_REACH] = {0};
        for (int ray = 0; ray < RAYS; ray++) {
            const float *from = rays->responses + (2 * ray + 1) * reach + first +
                                qz_round((float)slope * ray_position(ray));
            for (int i = 0; i < count; i++) falls[i] += from[i];
            for (int i = 0; i < count; i++) unrest[i] += fabsf(from[i]);
        }
        float calmest = INFINITY;
        for (int i = 0; i < count - 2; i++) {
            float rises = (unrest[i] - falls[i]) / 2;
            if (i >= 4) calmest = qz_minf(calmest, unrest[i - 4] + unrest[i - 3] + unrest[i - 2]);
            float response = (falls[i] - (RISE_PENALTY - 1) * rises - 0.3f * unrest[i + 2]) / RAYS;
            /* Beyond a quiet zone lies other print. */
            if (calmest < 0.5f * unrest[i]) break;
            /* Of two that are about as good, the nearer to a parallelogram is likelier. */
            float oddness =
                (qz_square((float)slope) + qz_square((float)(first + i))) / qz_square((float)reach);
            response -= 0.08f * oddness;
            if (response > best.response) best = (crossing){first + i, slope, response};
        }
        qz_spend(f->view.scan, RAYS * (6 + count / 3));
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
    qz_point points[MAX_SETTLING_POINTS], step = qz_scale(outward, 0.25f);
    float weights[MAX_SETTLING_POINTS], middle = 0.5f * (SETTLING_SAMPLES - 1);
    int count =
        qz_clamp(qz_round(1.5f * length_of(side) / qz_length(outward)), 24, MAX_SETTLING_POINTS);
    for (int i = 0; i < count; i++) {
        float greys[SETTLING_SAMPLES] = {0};
        qz_point on = qz_dm_curve_at(side, 0.03f + 0.94f * scattered(i));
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

typedef struct {
    float ink, roughness; /* The mean, and the mean step between points; in grey levels. */
} texture;

/* Samples the straight way between two points, bowed like a side. */
static texture texture_along(const framer *f, qz_point from, qz_point to, qz_point bow) {
    enum { PIECES = 4, SAMPLES = 4 };
    qz_dm_curve way = {from, to, bow};
    float greys[PIECES * SAMPLES] = {0};
    for (int i = 0; i < PIECES; i++) {
        qz_point start = qz_dm_curve_at(&way, 0.06f + 0.235f * (float)i);
        qz_point end = qz_dm_curve_at(&way, 0.06f + 0.235f * (float)(i + 1));
        qz_dm_add_profile(&f->view, start, qz_scale(qz_sub(end, start), 1.0f / SAMPLES), SAMPLES,
                          greys + i * SAMPLES);
    }
    texture sum = {0, 0};
    for (int i = 0; i < QZ_COUNT(greys); i++) sum.ink += f->ink * greys[i] / QZ_COUNT(greys);
    for (int i = 1; i < QZ_COUNT(greys) - 1; i++)
        sum.roughness += fabsf(greys[i] - 0.5f * (greys[i - 1] + greys[i + 1])) / QZ_COUNT(greys);
    return sum;
}

static texture texture_beside(const framer *f, const qz_dm_curve *side, qz_point shift) {
    return texture_along(f, qz_add(side->from, shift), qz_add(side->to, shift), side->bow);
}

static float clarity_of(const framer *f, const qz_dm_frame *frame) {
    float data = 0, clearest = INFINITY;
    for (int i = 0; i < 4; i++) {
        int leg = i / 2, far = i % 2;
        const qz_dm_curve *side = far ? &frame->tracks[leg] : &frame->legs[leg];
        qz_point out =
            qz_scale(course_of(&frame->legs[!leg]), (far ? 1.0f : -1.0f) * frame->pitch[!leg]);
        texture zone = texture_beside(f, side, qz_scale(out, 0.6f));
        texture rim = texture_beside(f, side, qz_scale(out, -0.5f));
        texture inner = texture_beside(f, side, qz_scale(out, -2.5f));
        data += inner.roughness / 4;
        clearest =
            qz_minf(clearest, 0.5f * (rim.ink + inner.ink) - zone.ink - 1.5f * zone.roughness);
    }
    if (data < 0.1f * frame->contrast) return -1;
    return clearest / data;
}

static bool settle_frame(const framer *f, qz_dm_frame *frame) {
    if (!close_frame(frame)) return false;
    for (int i = 0; i < 2; i++) {
        qz_point module = qz_scale(course_of(&frame->legs[!i]), frame->pitch[!i]);
        settle_side(f, &frame->legs[i], qz_scale(module, -1));
        settle_side(f, &frame->tracks[i], module);
    }
    if (!close_frame(frame)) return false;
    frame->clarity = clarity_of(f, frame);
    return frame->clarity >= 0.2f;
}

int qz_dm_find_frames(qz_scan *scan, const qz_dm_finder *finder, float module_size, qz_depth depth,
                      qz_dm_frame frames[QZ_DM_MAX_FRAMES]) {
    framer f = {qz_dm_view_of(scan, 0.7f * module_size),
                finder->inverted ? 1 : -1,
                {.legs = {finder->legs[0], finder->legs[1]}, .inverted = finder->inverted}};
    if (!measure_legs(&f, module_size, depth)) return 0;
    f.view = qz_dm_view_of(scan, qz_minf(f.frame.pitch[0], f.frame.pitch[1]));

    /* One frame has its tracks at the legs' ends. The other allows that a leg was traced too far
     * or not far enough. */
    qz_dm_frame whole = f.frame, broken = f.frame;
    bool may_be_whole = true, may_be_broken = false;
    for (int leg = 0; leg < 2; leg++) {
        fan rays = cast_rays(&f, leg);
        crossing near = best_crossing(&f, &rays, END_SLACK);
        crossing any = depth == QZ_COSTLY ? best_crossing(&f, &rays, rays.reach) : near;
        if (any.response < MIN_RESPONSE) return 0;
        may_be_whole &= near.response >= MIN_RESPONSE;
        may_be_broken |= any.response > near.response;
        whole.tracks[leg] = track_of(&f.frame.legs[leg], &rays, near);
        broken.tracks[leg] = track_of(&f.frame.legs[leg], &rays, any);
    }
    int count = 0;
    if (may_be_whole && settle_frame(&f, &whole)) frames[count++] = whole;
    if (may_be_broken && settle_frame(&f, &broken)) frames[count++] = broken;
    return count;
}
