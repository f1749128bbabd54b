/* How much of its tolerance for wrong widths a linear symbol has left. */
#ifndef QZ_GRADE_DECODABILITY_H
#define QZ_GRADE_DECODABILITY_H

#include "grade/grade.h"

/**
 * 1 for perfect widths; 0 or less where one would be taken for another. `edges` has the position
 * of each element's beginning and of the last one's end, in any unit.
 */
float qz_decodability(const qz_bar_print *print, const float *edges);

#endif
