/* PDF417, Compact PDF417 and MicroPDF417. */
#ifndef QZ_PDF417_PDF417_H
#define QZ_PDF417_PDF417_H

#include "base/scan.h"

qz_reader qz_read_pdf417;

#endif
