/* Symbols made of separate dots, as a peening stylus, a laser or an ink jet leaves them. */
#ifndef QZ_DATAMATRIX_MARKS_H
#define QZ_DATAMATRIX_MARKS_H

#include "base/scan.h"

/** Finds them by their lattice, since their finders have no edge to follow. True if any is read. */
bool qz_dm_read_marks(qz_scan *scan, const qz_region *region);

#endif
