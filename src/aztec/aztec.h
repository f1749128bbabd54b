/* Aztec Code. */
#ifndef QZ_AZTEC_AZTEC_H
#define QZ_AZTEC_AZTEC_H

#include "base/scan.h"

qz_reader qz_read_aztec;

#endif
