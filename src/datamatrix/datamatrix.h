/* Data Matrix ECC 200. */
#ifndef QZ_DATAMATRIX_DATAMATRIX_H
#define QZ_DATAMATRIX_DATAMATRIX_H

#include "base/scan.h"

qz_reader qz_read_datamatrix;

#endif
