#include "linear/add_on.h"

#include "linear/quiet.h"
#include "linear/runs.h"
#include "linear/symbologies/symbologies.h"

#include <string.h>

/* Modules from the main symbol. The standard asks for a gap of 7 to 12; an EAN-5 is 47 wide. */
static const float LEAST_GAP = 4, MAX_GAP = 16, REACH = 80;
/* The greatest ratio between the add-on's module and the main symbol's. */
static const float MAX_MODULE_RATIO = 1.4f;
/* As in qz_run_reading. An add-on's check is weak, so two cuts must agree as well. */
static const float MAX_DOUBT = 0.7f;
/* Shares of the main symbol's height. The add-on's own digits are printed above its bars. */
static const float DEPTHS[] = {0.6f, 0.8f, 0.4f, 0.92f, 0.7f, 0.5f};

static bool is_add_on(qz_scan *scan, const qz_trace *trace, const qz_run_reading *reading,
                      qz_message *digits) {
    const qz_path *path = &reading->path;
    float ratio = qz_path_module(path, 0, path->count - 1) * QZ_PROFILE_STEP;
    qz_quiet_zone after = qz_measure_quiet_zone(&trace->profile, path, 1);
    return reading->doubt <= MAX_DOUBT && ratio < MAX_MODULE_RATIO &&
           (after.modules >= path->symbology->least_quiet ||
            (after.at_border && !path->symbology->nests)) &&
           qz_spell_path(path, scan->options, digits) != QZ_FORMAT_COUNT;
}

static bool read_cut(qz_scan *scan, const qz_candidate *main, float depth, qz_message *digits) {
    static const qz_symbology *const ADD_ONS[] = {&qz_ean_5, &qz_ean_2};
    qz_cut cut = qz_cut_outline(&main->outline, depth, main->module_size, REACH);
    qz_point end = qz_mix(main->outline.corners[1], main->outline.corners[2], depth);
    cut.from = end;
    qz_trace trace = qz_trace_profile(scan, qz_take_profile(scan, &cut));

    for (int run = 1; run < trace.edges.run_count; run++) {
        qz_point start = qz_profile_point(&trace.profile, trace.edges.positions[run]);
        float gap = qz_distance(end, start) / main->module_size;
        if (gap > MAX_GAP) break;
        if (gap < LEAST_GAP || qz_run_is_dark(&trace.edges, run) == main->path->inverted ||
            !qz_may_start_symbol(&trace.edges, run))
            continue;
        qz_run_reading reading;
        for (int i = 0; i < QZ_COUNT(ADD_ONS); i++)
            if (qz_read_runs(scan, &trace.edges, run, ADD_ONS[i], &reading) &&
                is_add_on(scan, &trace, &reading, digits))
                return true;
    }
    return false;
}

bool qz_read_add_on(qz_scan *scan, const qz_candidate *candidate) {
    qz_message *digits = QZ_NEW(scan->arena, qz_message, 1), *message = candidate->message;
    char earlier[sizeof message->add_on] = "";
    for (int i = 0; i < QZ_COUNT(DEPTHS); i++) {
        if (!read_cut(scan, candidate, DEPTHS[i], digits)) continue;
        char text[sizeof earlier] = "";
        memcpy(text, digits->bytes, (size_t)digits->length);
        if (memcmp(text, earlier, sizeof text) == 0) {
            memcpy(message->add_on, text, sizeof text);
            if (candidate->format != QZ_EAN_8) qz_message_identify(message, 'E', '3');
            return true;
        }
        memcpy(earlier, text, sizeof text);
    }
    return false;
}
