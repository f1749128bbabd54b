#include "pdf417/view.h"

#include "kernels/sample.h"

enum { SPAN_ROOM = 20 /* A codeword's modules, in whole vectors. */, CALL_WORK = 20 };

void qz_pdf_sample_line(const qz_pdf_view *view, qz_line line, int count, float *out) {
    for (int i = 0; i < count; i++) out[i] = 0;
    qz_accumulate_line(view->plane, line, count, out);
    for (int i = 0; i < count; i++) out[i] *= view->polarity;
    qz_spend(view->scan, CALL_WORK + (QZ_SAMPLE_WORK + 1) * count);
}

qz_pdf_glyph qz_pdf_look(const qz_pdf_view *view, const qz_pdf_span *span, int width) {
    float xs[SPAN_ROOM], ys[SPAN_ROOM], greys[SPAN_ROOM], darkness[SPAN_ROOM] = {0};
    int count = (width + 3) & ~3, reach = span->spread.x != 0 || span->spread.y != 0;
    qz_point across = qz_sub(span->to, span->from), bow = qz_scale(span->bow, 4);
    float module = 1 / (float)width, weight = view->polarity / (float)(2 * reach + 1);
    for (int line = -reach; line <= reach; line++) {
        qz_point from = qz_along(span->from, span->spread, (float)line);
        for (int i = 0; i < count; i++) {
            float share = ((float)i + 0.5f) * module;
            xs[i] = from.x + share * (across.x + (1 - share) * bow.x);
            ys[i] = from.y + share * (across.y + (1 - share) * bow.y);
        }
        qz_sample_points(view->plane, xs, ys, count, greys);
        for (int i = 0; i < count; i++) darkness[i] += weight * greys[i];
        qz_spend(view->scan, CALL_WORK + (QZ_SAMPLE_WORK + 2) * count);
    }
    return qz_pdf_make_glyph(darkness, width);
}
