/* The costly reading: finds the symbol whose blurred picture best explains a ribbon's profiles. */
#ifndef QZ_LINEAR_FIT_READER_H
#define QZ_LINEAR_FIT_READER_H

#include "linear/ribbon.h"
#include "linear/runs.h"

/** A ribbon's profiles with their edges. */
typedef struct {
    qz_trace whole, bands[QZ_RIBBON_BANDS];
} qz_ribbon_traces;

/** Publishes at most one symbol, whichever way it runs. */
qz_outcome qz_read_by_fit(qz_scan *scan, const qz_ribbon_traces *traces);

#endif
