#include "linear/candidate.h"

#include "grade/grade.h"
#include "linear/add_on.h"
#include "linear/extent.h"
#include "linear/quiet.h"

bool qz_make_candidate(qz_scan *scan, const qz_profile *profile, const qz_path *path,
                       qz_candidate *candidate) {
    float first = path->bounds[0], last = path->bounds[path->count];
    if (qz_is_taken(scan, qz_profile_point(profile, (first + last) / 2)) ||
        !qz_has_quiet_zones(profile, path))
        return false;
    qz_message *message = QZ_NEW(scan->arena, qz_message, 1);
    qz_format format = qz_spell_path(path, scan->options, message);
    if (format == QZ_FORMAT_COUNT) return false;

    qz_point start = qz_profile_point(profile, first), end = qz_profile_point(profile, last);
    float module_size =
        qz_path_module(path, 0, path->count - 1) * qz_distance(start, end) / (last - first);
    *candidate = (qz_candidate){
        profile,    path, message, format, qz_outline_bars(scan, start, end, module_size),
        module_size};
    return true;
}

bool qz_publish_candidate(qz_scan *scan, const qz_candidate *candidate, qz_strength strength) {
    const qz_path *path = candidate->path;
    qz_add_on add_on = scan->options->add_on;
    if (path->symbology->takes_add_on && add_on != QZ_ADD_ON_IGNORE &&
        !qz_read_add_on(scan, candidate) && add_on == QZ_ADD_ON_REQUIRE)
        return false;

    qz_reading reading = {
        .format = candidate->format,
        .message = candidate->message,
        .outline = candidate->outline,
        .module_size = candidate->module_size,
        .inverted = path->inverted,
        .strength = strength,
    };
    if (scan->options->grade) {
        float *widths = QZ_NEW(scan->arena, float, QZ_MAX_WIDTHS(path));
        qz_bar_print print = {&reading, widths, qz_path_widths(path, widths)};
        reading.quality = qz_grade_bars(scan, &print);
    }
    qz_publish(scan, &reading);
    return true;
}
