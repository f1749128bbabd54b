/* QR Code, Micro QR and rMQR. */
#ifndef QZ_QR_QR_H
#define QZ_QR_QR_H

#include "base/scan.h"

qz_reader qz_read_qr;

#endif
