#include "datamatrix/symbol.h"

#include "datamatrix/message.h"

enum { LAYOUT_WORK = 10 }; /* For each module. */

static bool decode_variant(qz_scan *scan, const qz_grid *grid, const qz_dm_size *size,
                           qz_dm_variant variant) {
    qz_codeword_layout layout = qz_dm_codeword_layout(scan->arena, size, variant);
    qz_spend(scan, LAYOUT_WORK * size->columns * size->rows);
    qz_codewords codewords;
    if (!qz_grid_correct(scan, grid, &layout, &codewords)) return false;
    qz_message *message = QZ_NEW(scan->arena, qz_message, 1);
    const uint16_t *words = qz_dm_message_words(scan->arena, &codewords);
    if (!qz_datamatrix_parse(words, codewords.data_count, message)) return false;

    float side = size->rows;
    qz_quad reflected = {{{side, side}, {side, 0}, {0, 0}, {0, side}}};
    qz_grid_symbol symbol = {QZ_DATA_MATRIX, message, &codewords,
                             variant.mirrored ? &reflected : NULL};
    qz_grid_publish(scan, grid, &symbol);
    return true;
}

bool qz_dm_decode(qz_scan *scan, const qz_grid *grid, void *context) {
    (void)context;
    const qz_dm_size *size = qz_dm_size_of(grid->spec->columns, grid->spec->rows);
    int variants = size->rows == QZ_DM_MAX_SIDE ? 4 : size->rows == size->columns ? 2 : 1;
    bool decoded = false;
    for (int i = 0; i < variants && !decoded; i++) {
        qz_arena_mark mark = qz_arena_save(scan->arena);
        decoded = decode_variant(scan, grid, size, (qz_dm_variant){i & 1, i & 2});
        qz_arena_restore(scan->arena, mark);
    }
    return decoded;
}
