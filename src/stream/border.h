/* A video is never cropped to its symbol, so its border is no quiet zone: it hides the rest. */
#ifndef QZ_STREAM_BORDER_H
#define QZ_STREAM_BORDER_H

#include "base/scan.h"

/** Withholds each symbol that could be just the visible part of a longer one. */
void qz_withhold_cut_symbols(qz_findings *findings, const qz_plane *picture);

#endif
