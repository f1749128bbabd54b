#include "linear/databar/databar.h"

qz_outcome qz_read_databar(qz_scan *scan, const qz_region *region, qz_depth depth) {
    (void)scan, (void)region, (void)depth;
    return QZ_NOTHING;
}
