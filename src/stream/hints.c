#include "stream/hints.h"

#include "base/rank.h"
#include "kernels/sample.h"

enum { LINES = 8, LINE_LENGTH = 96, SAMPLES = LINES * LINE_LENGTH };

/* In grey levels: paper darker than this is too dark, and anything lighter than that is glare. */
static const float DARK = 48, GLARE = 250;

/* Glare covers this share of the symbol or more. Beyond the second share, it is just white paper.
 */
static const float MIN_GLARE_SHARE = 0.04f, MAX_GLARE_SHARE = 0.35f;

/* In pixels: about the least that each texture is read at, with room for the locator's error. */
static const float MIN_BAR_MODULE = 1.45f, MIN_MATRIX_MODULE = 1.9f;

/* Sharp edges cross this share of the symbol's contrast in half a module. */
static const float MIN_EDGE_STEP = 0.42f;

/* A symbol this near the frame's edge, in modules, has lost its quiet zone. */
static const float QUIET_ZONE = 4;

static bool is_cut_off(const qz_plane *frame, const qz_region *region) {
    const qz_box *box = &region->box;
    bool matrix = qz_likeliest_texture(region) == QZ_MATRIX;
    qz_point axis = box->axis;
    for (int side = 0; side < 4; side++, axis = qz_turn(axis)) {
        float reach =
            (side % 2 ? box->half_height : box->half_width) + QUIET_ZONE * region->module_size;
        if ((matrix || side % 2 == 0) &&
            !qz_plane_contains(frame, qz_along(box->centre, axis, reach)))
            return true;
    }
    return false;
}

/* Samples lines through a box, with the given step along its axis. */
static void sample_box(const qz_plane *frame, const qz_box *box, float step, float *samples) {
    for (int i = 0; i < SAMPLES; i++) samples[i] = 0;
    qz_point first = qz_along(box->centre, box->axis, -step * LINE_LENGTH / 2);
    for (int k = 0; k < LINES; k++) {
        float down = box->half_height * ((float)(2 * k + 1) / LINES - 1);
        qz_line line = {qz_along(first, qz_turn(box->axis), down), qz_scale(box->axis, step)};
        qz_accumulate_line(frame, line, LINE_LENGTH, samples + k * LINE_LENGTH);
    }
}

static float share_at_least(const float *samples, float level) {
    int count = 0;
    for (int i = 0; i < SAMPLES; i++) count += samples[i] >= level;
    return (float)count / SAMPLES;
}

static bool is_blurred(const qz_plane *frame, const qz_region *region) {
    float samples[SAMPLES], steps[SAMPLES - 1];
    sample_box(frame, &region->box, region->module_size / 2, samples);
    for (int i = 0; i < SAMPLES - 1; i++) steps[i] = fabsf(samples[i + 1] - samples[i]);
    float contrast =
        qz_select(samples, SAMPLES, SAMPLES * 19 / 20) - qz_select(samples, SAMPLES, SAMPLES / 20);
    return qz_select(steps, SAMPLES - 1, SAMPLES * 19 / 20) < MIN_EDGE_STEP * contrast;
}

qz_hint qz_hint_for(const qz_pyramid *pyramid, const qz_region *unread) {
    const qz_plane *frame = &pyramid->levels[0];
    qz_point half = qz_pt((float)frame->width / 2, (float)frame->height / 2);
    qz_box box = unread ? unread->box : (qz_box){half, qz_pt(1, 0), half.x, half.y};
    float samples[SAMPLES];
    sample_box(frame, &box, 2 * box.half_width / LINE_LENGTH, samples);
    if (share_at_least(samples, DARK) < 0.1f) return QZ_HINT_TOO_DARK;
    if (!unread) return QZ_NO_HINT;

    if (is_cut_off(frame, unread)) return QZ_HINT_CUT_OFF;
    float glare = share_at_least(samples, GLARE);
    if (glare > MIN_GLARE_SHARE && glare < MAX_GLARE_SHARE) return QZ_HINT_GLARE;
    bool matrix = qz_likeliest_texture(unread) == QZ_MATRIX;
    if (unread->module_size < (matrix ? MIN_MATRIX_MODULE : MIN_BAR_MODULE))
        return QZ_HINT_TOO_SMALL;
    return is_blurred(frame, unread) ? QZ_HINT_BLURRED : QZ_NO_HINT;
}
