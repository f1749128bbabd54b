#include "pdf417/pdf417.h"

qz_outcome qz_read_pdf417(qz_scan *scan, const qz_region *region, qz_depth depth) {
    (void)scan, (void)region, (void)depth;
    return QZ_NOTHING;
}
