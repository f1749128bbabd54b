/* In a video, neither the picture's border nor a highlight is a quiet zone: they hide the rest. */
#ifndef QZ_STREAM_BORDER_H
#define QZ_STREAM_BORDER_H

#include "base/scan.h"

/** A grey level from which a pixel may be blown out. Cameras often put white at 235. */
#define QZ_BLOWN_OUT 232

/** Withholds each symbol that could be just the visible part of a longer one. */
void qz_withhold_cut_symbols(qz_findings *findings, const qz_plane *picture);

#endif
