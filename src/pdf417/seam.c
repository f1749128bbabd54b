#include "pdf417/seam.h"

/* Among a few rows, data can line up as well as a seam does, so nearness to the prediction counts:
 * at full reach a seam must be this much stronger, over the square root of the count of points. */
static const float DOUBT = 1.0f;
static const float MAX_DOUBT = 0.5f;
/* The weight of the wider of the two differences that make a step; it helps under blur. */
static const float WIDE_SHARE = 0.3f;

/* A step counts for no more than this share of the contrast: a seam is known by being in every
 * row, and may be fainter than edges beside it. */
static const float FULL_STEP = 0.6f;

enum {
    MARGIN = 3, /* Samples at each end of a line that only their neighbours' steps need. */
    MAX_SAMPLES = 56
};

/* The rise in darkness at each half module along a row, from one before the table to one after. */
static void measure_steps(const qz_pdf_view *view, qz_point point, qz_point module, int half,
                          float *steps) {
    float darkness[MAX_SAMPLES];
    qz_point stride = qz_scale(module, 0.5f);
    qz_line line = {qz_along(point, stride, (float)(-half - MARGIN)), stride};
    qz_pdf_sample_line(view, line, (2 * (half + MARGIN) + 4) & ~3, darkness);
    for (int i = 0; i < 2 * half + 3; i++)
        steps[i] = (1 - WIDE_SHARE) * (darkness[i + 3] - darkness[i + 1]) +
                   WIDE_SHARE * (darkness[i + 4] - darkness[i]);
}

void qz_pdf_snap_seam(const qz_pdf_view *view, const qz_pdf_seam *seam, qz_pdf_leeway leeway,
                      float *heights) {
    qz_arena_mark mark = qz_arena_save(view->scan->arena);
    int half = leeway.reach + leeway.tilt, stride = 2 * half + 3, columns[QZ_PDF_MAX_ROWS];
    float *steps = QZ_NEW(view->scan->arena, float, stride * seam->count);
    for (int i = 0; i < seam->count; i++)
        measure_steps(view, seam->points[i], seam->modules[i], half, steps + i * stride);
    float *scores = QZ_NEW(view->scan->arena, float, stride * seam->count);
    for (int i = 0; i < stride * seam->count; i++)
        scores[i] = qz_minf(steps[i], FULL_STEP * seam->contrast + 0.1f * steps[i]);
    qz_pdf_table table = {scores + 1,  seam->count,
                          stride,      leeway.reach,
                          leeway.tilt, qz_minf(DOUBT / sqrtf((float)seam->count), MAX_DOUBT)};
    float height = qz_pdf_find_ridge(&table, columns);
    qz_spend(view->scan, seam->count * (60 + (2 * leeway.tilt + 1) * (8 + leeway.reach)));

    float offsets[QZ_PDF_MAX_ROWS], weights[QZ_PDF_MAX_ROWS];
    float ridge[QZ_PDF_MAX_ROWS], ones[QZ_PDF_MAX_ROWS];
    for (int i = 0; i < seam->count; i++) {
        const float *at = steps + 1 + i * stride + columns[i];
        float sharpness = 2 * at[0] - at[-1] - at[1];
        float peak = (at[1] - at[-1]) / (2 * qz_maxf(sharpness, 1e-3f));
        offsets[i] = (float)(columns[i] - half) + qz_clampf(peak, -1, 1);
        weights[i] = qz_clampf(at[0] / (height + 1), 0, 1);
        ridge[i] = (float)(columns[i] - half);
        ones[i] = 100;
        if (heights) heights[i] = at[0];
    }
    qz_pdf_smooth(ridge, ones, seam->count, 0);
    for (int i = 0; i < seam->count; i++) offsets[i] -= ridge[i];
    qz_pdf_smooth(offsets, weights, seam->count, leeway.bend);
    for (int i = 0; i < seam->count; i++)
        seam->points[i] = qz_along(seam->points[i], seam->modules[i], (ridge[i] + offsets[i]) / 2);
    qz_arena_restore(view->scan->arena, mark);
}
