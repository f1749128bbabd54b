/* The order of work: which reader gets which region, at what depth, and for how long. */
#ifndef QZ_SEARCH_H
#define QZ_SEARCH_H

#include "locate/locate.h"

/** The work that one picture may take at the options' effort. */
int64_t qz_search_budget(const qz_plane *picture, qz_effort effort);

/** Reads the regions, cheaply and then at depth. `outcomes` gets what became of each. */
void qz_search_regions(qz_scan *scan, qz_regions regions, qz_outcome *outcomes);

/** Reads the picture as a whole: a tight crop, or a symbol that the locator missed. */
void qz_search_whole(qz_scan *scan);

#endif
