#include "decoder.h"

#include "locate/pyramid.h"
#include "search/search.h"

static void shift(qz_quad *quad, qz_rect by) {
    for (int i = 0; i < 4; i++)
        quad->corners[i] = qz_add(quad->corners[i], qz_pt((float)by.x, (float)by.y));
}

static qz_report report_of(const qz_findings *findings, const qz_outlook *outlook) {
    qz_barcode *barcodes = QZ_NEW(findings->arena, qz_barcode, findings->count);
    int count = 0;
    for (int i = 0; i < findings->total && count < findings->options->max_symbols; i++) {
        if (findings->items[i].withheld) continue;
        barcodes[count] = findings->items[i].barcode;
        shift(&barcodes[count++].outline, findings->options->region);
    }
    qz_quad *candidates =
        QZ_COPY(findings->arena, qz_quad, outlook->candidates, outlook->candidate_count);
    for (int i = 0; i < outlook->candidate_count; i++)
        shift(&candidates[i], findings->options->region);
    return (qz_report){barcodes, count, candidates, outlook->candidate_count, outlook->hint};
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

    if (request->is_video) {
        qz_outlook outlook = qz_stream_push(&decoder->stream, &scan, request->time_ms);
        return report_of(&findings, &outlook);
    }
    qz_search_regions(&scan, qz_locate(arena, &pyramid, options->effort), 0);
    qz_search_whole(&scan);
    return report_of(&findings, &(qz_outlook){0});
}
