#include "search.h"

#include "aztec/aztec.h"
#include "datamatrix/datamatrix.h"
#include "linear/databar/databar.h"
#include "linear/linear.h"
#include "maxicode/maxicode.h"
#include "pdf417/pdf417.h"
#include "qr/qr.h"

#define BIT(format) QZ_FORMAT_BIT(QZ_##format)

/* Within a texture, the more common family comes first. */
static const struct family {
    qz_reader *read;
    qz_texture texture;
    uint32_t formats;
} FAMILIES[] = {
    {qz_read_linear, QZ_BARS,
     BIT(CODABAR) | BIT(CODE_39) | BIT(CODE_93) | BIT(CODE_128) | BIT(EAN_8) | BIT(EAN_13) |
         BIT(ITF) | BIT(UPC_A) | BIT(UPC_E)},
    {qz_read_databar, QZ_BARS, BIT(DATABAR) | BIT(DATABAR_EXPANDED) | BIT(DATABAR_LIMITED)},
    {qz_read_pdf417, QZ_STACKED, BIT(PDF417) | BIT(MICRO_PDF417)},
    {qz_read_qr, QZ_MATRIX, BIT(QR_CODE) | BIT(MICRO_QR_CODE) | BIT(RM_QR_CODE)},
    {qz_read_datamatrix, QZ_MATRIX, BIT(DATA_MATRIX)},
    {qz_read_aztec, QZ_MATRIX, BIT(AZTEC)},
    {qz_read_maxicode, QZ_MATRIX, BIT(MAXI_CODE)},
};
enum { FAMILY_COUNT = QZ_COUNT(FAMILIES) };

int64_t qz_search_budget(const qz_plane *picture, qz_effort effort) {
    int64_t pixels = (int64_t)picture->width * picture->height;
    return effort == QZ_LIVE ? 8000000 + 2 * pixels : 150000000 + 60 * pixels;
}

static qz_outcome take_turn(qz_scan *scan, const struct family *family, const qz_region *region,
                            qz_depth depth) {
    if (!(scan->options->formats & family->formats) || !qz_may_go_on(scan)) return QZ_NOTHING;
    qz_arena_mark mark = qz_arena_save(scan->arena);
    qz_outcome outcome = family->read(scan, region, depth);
    qz_arena_restore(scan->arena, mark);
    return outcome;
}

/* A region is closed when the symbols read cover most of its middle. */
static bool is_closed(const qz_scan *scan, const qz_region *region) {
    const qz_box *box = &region->box;
    int taken = 0;
    for (int i = -1; i <= 1; i++)
        for (int j = -1; j <= 1; j++) {
            qz_point point = qz_along(box->centre, box->axis, 0.5f * (float)i * box->half_width);
            taken += qz_is_taken(
                scan, qz_along(point, qz_turn(box->axis), 0.5f * (float)j * box->half_height));
        }
    return taken >= 7;
}

qz_outcome *qz_search_regions(qz_scan *scan, qz_regions regions, unsigned turn) {
    (void)turn;
    qz_outcome *outcomes = QZ_NEW(scan->arena, qz_outcome, regions.count);
    uint8_t *seen = QZ_NEW_ZEROED(scan->arena, uint8_t, regions.count * FAMILY_COUNT);
    for (int pass = 0; pass < 3; pass++)
        for (int i = 0; i < regions.count; i++) {
            const qz_region *region = &regions.items[i];
            if (pass == 0) outcomes[i] = QZ_NOTHING;
            for (int f = 0; f < FAMILY_COUNT; f++) {
                uint8_t *state = &seen[i * FAMILY_COUNT + f];
                if (region->likelihood[FAMILIES[f].texture] < 0.1f || is_closed(scan, region))
                    continue;
                if (pass == 1 && *state != QZ_SEEN) continue;
                if (pass == 2 && *state != QZ_NOTHING) continue;
                qz_outcome outcome =
                    take_turn(scan, &FAMILIES[f], region, pass ? QZ_COSTLY : QZ_CHEAP);
                if (pass == 0) *state = (uint8_t)outcome;
                if (outcome > outcomes[i]) outcomes[i] = outcome;
            }
        }
    return outcomes;
}

bool qz_search_again(qz_scan *scan, qz_format format, const qz_quad *outline, float module_size) {
    const struct family *family = FAMILIES;
    while (!(family->formats & QZ_FORMAT_BIT(format))) family++;
    qz_region region = {qz_box_around(outline), module_size, .promise = 1};
    region.likelihood[family->texture] = 1;
    qz_outcome outcome = take_turn(scan, family, &region, QZ_CHEAP);
    if (outcome == QZ_SEEN) outcome = take_turn(scan, family, &region, QZ_COSTLY);
    return outcome == QZ_READ;
}

void qz_search_whole(qz_scan *scan) {
    const qz_plane *picture = &scan->pyramid->levels[0];
    int pixels = picture->width * picture->height;
    if (scan->options->effort == QZ_LIVE && pixels > 200 * 200) return;
    for (int depth = QZ_CHEAP; depth <= QZ_COSTLY; depth++)
        for (int level = scan->pyramid->count - 1; level >= -1; level--) {
            float module_size = 1.5f * (float)(1 << (level + 1));
            if (module_size * 10 > (float)qz_max(picture->width, picture->height) && level >= 0)
                continue;
            if ((float)pixels / qz_square(module_size) > 300000) continue;
            qz_region region = qz_whole_region(scan->pyramid, module_size);
            for (int f = 0; f < FAMILY_COUNT; f++)
                if (!is_closed(scan, &region) && (depth == QZ_CHEAP || !scan->findings->count))
                    take_turn(scan, &FAMILIES[f], &region, (qz_depth)depth);
        }
}
