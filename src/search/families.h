/* The table of readers. A new symbology is a row in it. */
#ifndef QZ_SEARCH_FAMILIES_H
#define QZ_SEARCH_FAMILIES_H

#include "base/scan.h"

typedef struct {
    qz_reader *read;
    qz_texture texture;
    uint32_t formats;
} qz_family;

enum { QZ_FAMILY_COUNT = 7 };

/** Within a texture, a family comes early if it is common, or quick to leave other print. */
extern const qz_family QZ_FAMILIES[QZ_FAMILY_COUNT];

/** Runs the family's reader, if any of its formats is wanted and there is work left. */
qz_outcome qz_take_turn(qz_scan *scan, const qz_family *family, const qz_region *region,
                        qz_depth depth);

#endif
