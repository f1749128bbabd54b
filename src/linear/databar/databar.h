/* GS1 DataBar (ISO/IEC 24724): Omnidirectional, Limited and Expanded, in one row or stacked. */
#ifndef QZ_LINEAR_DATABAR_DATABAR_H
#define QZ_LINEAR_DATABAR_DATABAR_H

#include "base/scan.h"

qz_reader qz_read_databar;

#endif
