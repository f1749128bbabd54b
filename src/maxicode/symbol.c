#include "maxicode/symbol.h"

#include "grid/compass.h"
#include "maxicode/layout.h"
#include "maxicode/message.h"

enum { POLYNOMIAL = 0x43, WORD_BITS = 6, ENHANCED_MODE = 5 };

/* Data codewords in each block of the secondary message. */
enum { STANDARD_DATA = 42, ENHANCED_DATA = 34 };

/* The six orientation clusters lie about this far from the centre, in modules. */
#define CLUSTER_RADIUS 4.5f
enum { CLUSTERS = 6 };

static bool correct(qz_scan *scan, const qz_grid *grid, const uint16_t *bits, int secondary_data,
                    qz_codewords *codewords) {
    qz_block secondary = {QZ_MAXICODE_SECONDARY_LENGTH, (uint16_t)secondary_data};
    const qz_block blocks[] = {
        {QZ_MAXICODE_PRIMARY_LENGTH, QZ_MAXICODE_PRIMARY_DATA}, secondary, secondary};
    qz_codeword_layout layout = {POLYNOMIAL, 1, QZ_COPY(scan->arena, qz_block, blocks, 3),
                                 secondary_data ? 3 : 1, bits};
    return qz_grid_correct(scan, grid, QZ_COPY(scan->arena, qz_codeword_layout, &layout, 1),
                           codewords);
}

static bool decode(qz_scan *scan, const qz_grid *grid, void *context) {
    qz_codewords codewords;
    if (!correct(scan, grid, context, 0, &codewords)) return false;
    int mode = qz_maxicode_mode(codewords.data);
    int half = mode == ENHANCED_MODE ? ENHANCED_DATA : STANDARD_DATA;
    if (!correct(scan, grid, context, half, &codewords)) return false;

    uint16_t *words = QZ_COPY(scan->arena, uint16_t, codewords.data, codewords.data_count);
    const uint16_t *secondary = codewords.data + QZ_MAXICODE_PRIMARY_DATA;
    for (int i = 0; i < 2 * half; i++)
        words[QZ_MAXICODE_PRIMARY_DATA + i] = secondary[i % 2 * half + i / 2];
    qz_message *message = QZ_NEW(scan->arena, qz_message, 1);
    if (!qz_maxicode_parse(words, codewords.data_count, message)) return false;
    codewords.correction.level[0] = (char)('0' + mode);
    qz_quad outline = qz_maxicode_outline();
    qz_grid_publish(scan, grid, &(qz_grid_symbol){QZ_MAXI_CODE, message, &codewords, &outline});
    return true;
}

qz_outcome qz_maxicode_read_symbol(qz_scan *scan, const qz_maxicode_pose *pose, qz_depth depth) {
    qz_homography shear = qz_maxicode_shear(), unshear = qz_invert(&shear);
    qz_match anchors[CLUSTERS];
    for (int i = 0; i < CLUSTERS; i++) {
        qz_point at = qz_scale(qz_direction((float)i / CLUSTERS), CLUSTER_RADIUS);
        anchors[i] = (qz_match){qz_project(&unshear, at), qz_project(&pose->map, at)};
    }
    qz_grid_spec spec = {.columns = QZ_MAXICODE_COLUMNS,
                         .rows = QZ_MAXICODE_ROWS,
                         .kinds = qz_maxicode_kinds(scan->arena),
                         .inverted = pose->inverted,
                         .map = qz_compose(&pose->map, &shear),
                         .anchors = anchors,
                         .anchor_count = CLUSTERS};
    return qz_grid_read(scan, &spec, depth, decode, qz_maxicode_bits(scan->arena));
}
