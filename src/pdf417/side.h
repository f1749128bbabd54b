/* Follows a sighted pattern up and down the side of its symbol. */
#ifndef QZ_PDF417_SIDE_H
#define QZ_PDF417_SIDE_H

#include "pdf417/find.h"

/**
 * A column between two straight seams. Height is counted in steps of the lines' directions, about
 * a module each, and may run up the symbol or down it. Points of one height lie on one row.
 */
typedef struct {
    qz_pdf_set set;
    qz_line outer, inner; /* The data lies beyond the inner one. */
    float bow;            /* As in its sighting. */
    float low, high;      /* The heights between which it was seen. */
    float contrast;       /* The step in grey levels at its seams. */
} qz_pdf_side;

static inline qz_point qz_pdf_at(qz_line seam, float height) {
    return qz_along(seam.through, seam.direction, height);
}

/** Whether going inward from the side is reading order. */
static inline bool qz_pdf_leads(const qz_pdf_side *side) { return side->set != QZ_PDF_STOP; }

/** The line so many modules into the data, were they as wide as the side's own. */
static inline qz_line qz_pdf_line_beyond(const qz_pdf_side *side, float modules) {
    float share = 1 + modules / (float)qz_pdf_width(side->set);
    return (qz_line){qz_mix(side->outer.through, side->inner.through, share),
                     qz_mix(side->outer.direction, side->inner.direction, share)};
}

/** False when the pattern does not go on along the bars. Rows are not yet lined up. */
bool qz_pdf_trace_side(const qz_pdf_view *view, const qz_pdf_sighting *sighting, qz_pdf_side *side);

/** The codeword column next to a start or stop pattern. */
qz_pdf_side qz_pdf_next_column(const qz_pdf_view *view, const qz_pdf_side *side);

#endif
