#include "decoder.h"

#include "locate/pyramid.h"
#include "search.h"

static void shift(qz_quad *quad, qz_rect by) {
    for (int i = 0; i < 4; i++)
        quad->corners[i] = qz_add(quad->corners[i], qz_pt((float)by.x, (float)by.y));
}

static qz_report report_findings(const qz_findings *findings) {
    qz_barcode *barcodes = QZ_NEW(findings->arena, qz_barcode, findings->count);
    int count = 0;
    for (int i = 0; i < findings->total && count < findings->options->max_symbols; i++) {
        if (findings->items[i].withheld) continue;
        barcodes[count] = findings->items[i].barcode;
        shift(&barcodes[count++].outline, findings->options->region);
    }
    return (qz_report){.barcodes = barcodes, .barcode_count = count};
}

qz_report qz_run(qz_decoder *decoder, const qz_request *request) {
    const qz_options *options = request->options;
    qz_arena *arena = &decoder->scratch;
    qz_arena_clear(arena);
    qz_arena_clear(&decoder->results);

    qz_pyramid pyramid = qz_build_pyramid(arena, qz_grey_plane(arena, &request->image));
    qz_findings findings = {.arena = &decoder->results, .options = options};
    qz_scan scan = {&pyramid, options, arena, &findings,
                    qz_search_budget(&pyramid.levels[0], options->effort)};

    qz_regions regions = qz_locate(arena, &pyramid, options->effort);
    qz_search_regions(&scan, regions, QZ_NEW(arena, qz_outcome, regions.count));
    qz_search_whole(&scan);
    return report_findings(&findings);
}
