#include "datamatrix/texture.h"

/* The data is measured on a few lines, with samples so many modules apart. */
enum { DATA_LINES = 5, MAX_DATA_SAMPLES = 64 };
#define DATA_SPACING 0.45f
/* Samples this many apart are in unrelated modules. */
#define UNRELATED 5

/* In modules, from a side: the quiet zone, the outermost modules, and the data. */
#define QUIET_DEPTH -0.6f
#define RIM_DEPTH 0.5f
#define DATA_DEPTH 2.5f
/* Unrest in the quiet zone counts this much against the ink inside. */
#define UNREST_WEIGHT 1.5f

/* Random modules differ from a neighbour as often as from a stranger. So the mean difference
 * between strangers, over the mean slope, is the length of a module. */
void qz_dm_measure_data(qz_scan *scan, qz_dm_frame *frame, float module_size) {
    qz_dm_view view = qz_dm_view_of(scan, 0.7f * module_size);
    float spacing = DATA_SPACING * module_size;
    frame->contrast = 1;
    for (int leg = 0; leg < 2; leg++) {
        qz_point chord = qz_dm_chord(&frame->legs[leg]), step = qz_scale(qz_unit(chord), spacing);
        int count =
            qz_clamp(qz_round(0.8f * qz_length(chord) / spacing), 12, MAX_DATA_SAMPLES) & ~3;
        int pairs = count - UNRELATED;
        float near = 1, far = 0;
        for (int line = 1; line <= DATA_LINES; line++) {
            float greys[MAX_DATA_SAMPLES] = {0};
            qz_point start =
                qz_dm_curve_at(&frame->legs[!leg], 0.1f + 0.8f * qz_dm_scattered(line));
            /* A square of four samples steadies the slope against noise. */
            for (int k = 0; k < 4; k++)
                qz_dm_add_profile(&view,
                                  qz_along(qz_along(qz_along(start, chord, 0.1f), qz_turn(step),
                                                    1 * (float)(k & 1)),
                                           step, 1 * (float)(k >> 1)),
                                  step, count, greys);
            for (int i = 1; i < count; i++) near += fabsf(greys[i] - greys[i - 1]);
            for (int i = 0; i < pairs; i++) far += fabsf(greys[i] - greys[i + UNRELATED]);
        }
        far /= (float)pairs;
        frame->pitch[leg] = qz_maxf(spacing * far * (float)(count - 1) / near, 1);
        frame->contrast += far / (4 * DATA_LINES);
    }
}

typedef struct {
    float grey;   /* The mean. */
    float unrest; /* The mean difference of a point from its neighbours, which a shadow leaves. */
} strip;

static strip strip_beside(const qz_dm_view *view, const qz_dm_curve *side, qz_point shift) {
    enum { PIECES = 4, PIECE_SAMPLES = 4, SAMPLES = PIECES * PIECE_SAMPLES };
    float greys[SAMPLES] = {0};
    qz_point start = qz_dm_curve_at(side, 1.0f / (SAMPLES + 1));
    for (int i = 0; i < SAMPLES; i += PIECE_SAMPLES) {
        qz_point end = qz_dm_curve_at(side, (float)(i + PIECE_SAMPLES + 1) / (SAMPLES + 1));
        qz_dm_add_profile(view, qz_add(start, shift),
                          qz_scale(qz_sub(end, start), 1.0f / PIECE_SAMPLES), PIECE_SAMPLES,
                          greys + i);
        start = end;
    }
    strip sum = {0, 0};
    for (int i = 0; i < SAMPLES; i++) sum.grey += greys[i] / SAMPLES;
    for (int i = 1; i < SAMPLES - 1; i++)
        sum.unrest += fabsf(greys[i] - 0.5f * (greys[i - 1] + greys[i + 1])) / SAMPLES;
    return sum;
}

qz_dm_rim qz_dm_measure_rim(const qz_dm_view *view, const qz_dm_frame *frame, int leg, bool track) {
    const qz_dm_curve *side = track ? &frame->tracks[leg] : &frame->legs[leg];
    qz_point inward = qz_scale(qz_unit(qz_dm_chord(&frame->legs[!leg])),
                               track ? -frame->pitch[!leg] : frame->pitch[!leg]);
    strip quiet = strip_beside(view, side, qz_scale(inward, QUIET_DEPTH));
    strip rim = strip_beside(view, side, qz_scale(inward, RIM_DEPTH));
    strip data = strip_beside(view, side, qz_scale(inward, DATA_DEPTH));
    float ink = (frame->inverted ? 1.0f : -1.0f) / frame->contrast;
    float lift = ink * (0.5f * (rim.grey + data.grey) - quiet.grey);
    return (qz_dm_rim){lift - UNREST_WEIGHT * quiet.unrest / frame->contrast,
                       ink * (rim.grey - data.grey)};
}
