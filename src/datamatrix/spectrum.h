/* The lattice on which dots lie, from the peaks in the spectrum of a small window. */
#ifndef QZ_DATAMATRIX_SPECTRUM_H
#define QZ_DATAMATRIX_SPECTRUM_H

#include "base/scan.h"

/** The side of a window, in pixels. It suits dots from about 2.5 to 14 pixels apart. */
#define QZ_DM_WINDOW 64

typedef struct {
    qz_point steps[2]; /* From a dot to its neighbours; the second is clockwise from the first. */
    float strength;    /* About 1 for the weakest that is returned. */
} qz_dm_lattice;

/** False when the window around the pixel shows no lattice. */
bool qz_dm_find_lattice(qz_scan *scan, const qz_plane *plane, int x, int y, qz_dm_lattice *lattice);

#endif
