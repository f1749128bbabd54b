/* Whether two aligned swatches show the same print, under noise and glare. */
#ifndef QZ_STREAM_LIKENESS_H
#define QZ_STREAM_LIKENESS_H

#include "stream/swatch.h"

typedef struct {
    float correlation; /* Of the cells that both show; 0 where those are too few. */
    bool complete;     /* No cell was lost to glare. */
    bool bar_differs;  /* Some column differs from top to bottom, by more than noise and light. */
} qz_likeness;

/** `bars` says that the print is the same in each of its two or more rows of cells. */
qz_likeness qz_compare_swatches(qz_scan *scan, const qz_swatch *own, const qz_swatch *seen,
                                bool bars);

#endif
