/* MaxiCode. */
#ifndef QZ_MAXICODE_MAXICODE_H
#define QZ_MAXICODE_MAXICODE_H

#include "base/scan.h"

qz_reader qz_read_maxicode;

#endif
