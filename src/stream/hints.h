/* Why a frame could not be read, as far as the person with the camera can help it. */
#ifndef QZ_STREAM_HINTS_H
#define QZ_STREAM_HINTS_H

#include "base/scan.h"

/** `unread` is the likeliest region that was not read, or NULL. */
qz_hint qz_hint_for(const qz_pyramid *pyramid, const qz_region *unread);

#endif
