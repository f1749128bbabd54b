/* Linear symbols: EAN and UPC, Code 128, Code 39, Code 93, ITF and Codabar. */
#ifndef QZ_LINEAR_LINEAR_H
#define QZ_LINEAR_LINEAR_H

#include "base/scan.h"

qz_reader qz_read_linear;

#endif
