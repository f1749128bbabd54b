#include "search/families.h"

#include "aztec/aztec.h"
#include "datamatrix/datamatrix.h"
#include "linear/databar/databar.h"
#include "linear/linear.h"
#include "maxicode/maxicode.h"
#include "pdf417/pdf417.h"
#include "qr/qr.h"

#define BIT(format) QZ_FORMAT_BIT(QZ_##format)

const qz_family QZ_FAMILIES[QZ_FAMILY_COUNT] = {
    {qz_read_linear, QZ_BARS,
     BIT(CODABAR) | BIT(CODE_39) | BIT(CODE_93) | BIT(CODE_128) | BIT(EAN_8) | BIT(EAN_13) |
         BIT(ITF) | BIT(UPC_A) | BIT(UPC_E)},
    {qz_read_databar, QZ_BARS, BIT(DATABAR) | BIT(DATABAR_EXPANDED) | BIT(DATABAR_LIMITED)},
    {qz_read_pdf417, QZ_STACKED, BIT(PDF417) | BIT(MICRO_PDF417)},
    {qz_read_qr, QZ_MATRIX, BIT(QR_CODE) | BIT(MICRO_QR_CODE) | BIT(RM_QR_CODE)},
    {qz_read_aztec, QZ_MATRIX, BIT(AZTEC)},
    {qz_read_maxicode, QZ_MATRIX, BIT(MAXI_CODE)},
    {qz_read_datamatrix, QZ_MATRIX, BIT(DATA_MATRIX)},
};

qz_outcome qz_take_turn(qz_scan *scan, const qz_family *family, const qz_region *region,
                        qz_depth depth) {
    if (!(scan->options->formats & family->formats) || !qz_may_go_on(scan)) return QZ_NOTHING;
    qz_arena_mark mark = qz_arena_save(scan->arena);
    qz_outcome outcome = family->read(scan, region, depth);
    qz_arena_restore(scan->arena, mark);
    return outcome;
}
