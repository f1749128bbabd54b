/* From a guess to a grid: the finders, and the alignment patterns that they lead to. */
#ifndef QZ_QR_ANCHORS_H
#define QZ_QR_ANCHORS_H

#include "grid/grid.h"
#include "qr/guess.h"

/** Describes the guess to the grid engine, in the scan's arena. False for a degenerate one. */
bool qz_qr_anchor(qz_scan *scan, const qz_qr_guess *guess, qz_grid_spec *spec);

#endif
