/* Puts pieces together into a symbol. */
#ifndef QZ_LINEAR_DATABAR_ASSEMBLY_H
#define QZ_LINEAR_DATABAR_ASSEMBLY_H

#include "linear/databar/pieces.h"

/** Publishes one symbol, if the pieces hold a whole one that passes its checks. */
bool qz_assemble_databar(qz_scan *scan, const qz_databar_pieces *pieces);

#endif
