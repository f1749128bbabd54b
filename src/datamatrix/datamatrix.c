#include "datamatrix/datamatrix.h"

qz_outcome qz_read_datamatrix(qz_scan *scan, const qz_region *region, qz_depth depth) {
    (void)scan, (void)region, (void)depth;
    return QZ_NOTHING;
}
