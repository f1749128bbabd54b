#include "base/findings.h"

#include "base/geometry.h"

#include <string.h>

bool qz_length_is_ruled(const qz_options *options, qz_format format) {
    for (int i = 0; i < options->length_count; i++)
        if (options->lengths[i].format == format) return true;
    return false;
}

bool qz_length_allowed(const qz_options *options, qz_format format, int length) {
    for (int i = 0; i < options->length_count; i++)
        if (options->lengths[i].format == format && options->lengths[i].length == length)
            return true;
    return !qz_length_is_ruled(options, format);
}

bool qz_same_payload(const qz_barcode *a, const qz_barcode *b) {
    return a->format == b->format && a->length == b->length &&
           a->sequence.index == b->sequence.index &&
           memcmp(a->bytes, b->bytes, (size_t)a->length) == 0;
}

static qz_barcode deep_copy(qz_arena *arena, const qz_barcode *barcode) {
    qz_barcode copy = *barcode;
    copy.bytes = QZ_COPY(arena, uint8_t, copy.bytes, copy.length);
    copy.eci_marks = QZ_COPY(arena, qz_eci_mark, copy.eci_marks, copy.eci_mark_count);
    if (copy.correction) copy.correction = QZ_COPY(arena, qz_correction, copy.correction, 1);
    if (copy.sequence.id)
        copy.sequence.id = QZ_COPY(arena, char, copy.sequence.id, strlen(copy.sequence.id) + 1);
    if (copy.quality) {
        qz_quality *quality = QZ_COPY(arena, qz_quality, copy.quality, 1);
        quality->measures = QZ_COPY(arena, qz_measure, quality->measures, quality->measure_count);
        quality->map =
            QZ_COPY(arena, float, quality->map, quality->map_columns * quality->map_rows);
        copy.quality = quality;
    }
    return copy;
}

/* The result still points into the reading. */
static qz_barcode barcode_of(const qz_reading *reading) {
    const qz_message *message = reading->message;
    qz_barcode barcode = {
        .format = reading->format,
        .bytes = message->bytes,
        .length = message->length,
        .eci_marks = message->eci_marks,
        .eci_mark_count = message->eci_mark_count,
        .outline = reading->outline,
        .module_size = reading->module_size,
        .gs1 = message->gs1,
        .inverted = reading->inverted,
        .mirrored = qz_quad_area(&reading->outline) < 0,
        .reader_init = message->reader_init,
        .correction = reading->correction,
        .quality = reading->quality,
    };
    memcpy(barcode.identifier, message->identifier, sizeof barcode.identifier);
    memcpy(barcode.add_on, message->add_on, sizeof barcode.add_on);
    if (message->in_sequence)
        barcode.sequence =
            (qz_sequence){message->sequence_id, message->sequence_index, message->sequence_count};
    if (barcode.mirrored) {
        barcode.outline.corners[1] = reading->outline.corners[3];
        barcode.outline.corners[3] = reading->outline.corners[1];
    }
    return barcode;
}

static bool share_a_place(const qz_quad *a, const qz_quad *b) {
    return qz_quad_contains(a, qz_quad_centre(b)) || qz_quad_contains(b, qz_quad_centre(a));
}

typedef enum { KEEP_BOTH, KEEP_EARLIER, KEEP_LATER, TRUST_NEITHER } verdict;

static verdict judge(const qz_finding *earlier, const qz_finding *later) {
    const qz_barcode *a = &earlier->barcode, *b = &later->barcode;
    if (!share_a_place(&a->outline, &b->outline)) return KEEP_BOTH;
    if (qz_same_payload(a, b)) {
        bool adds = (b->add_on[0] && !a->add_on[0]) || later->strength > earlier->strength;
        return adds ? KEEP_LATER : KEEP_EARLIER;
    }
    if (earlier->strength != later->strength)
        return earlier->strength > later->strength ? KEEP_EARLIER : KEEP_LATER;
    /* Two proven readings are two symbols, one printed inside the other. */
    return later->strength == QZ_PROVEN ? KEEP_BOTH : TRUST_NEITHER;
}

/* Settles the newcomer's conflicts with earlier findings, and returns whether to keep it. */
static bool settle(qz_findings *findings, qz_finding *newcomer) {
    for (int i = 0; i < findings->total; i++)
        if (judge(&findings->items[i], newcomer) == KEEP_EARLIER) return false;
    int kept = 0;
    for (int i = 0; i < findings->total; i++) {
        qz_finding earlier = findings->items[i];
        verdict outcome = judge(&earlier, newcomer);
        if (outcome != KEEP_BOTH && !earlier.withheld) findings->count--;
        if (outcome == TRUST_NEITHER) earlier.withheld = newcomer->withheld = true;
        if (outcome != KEEP_LATER) findings->items[kept++] = earlier;
    }
    findings->total = kept;
    return true;
}

void qz_findings_adopt(qz_findings *findings, const qz_finding *finding) {
    qz_finding newcomer = *finding;
    if (!settle(findings, &newcomer)) return;
    if (findings->total == findings->capacity) {
        findings->capacity = 2 * findings->capacity + 8;
        qz_finding *items = QZ_NEW(findings->arena, qz_finding, findings->capacity);
        for (int i = 0; i < findings->total; i++) items[i] = findings->items[i];
        findings->items = items;
    }
    findings->items[findings->total++] = newcomer;
    findings->count += !newcomer.withheld;
}

void qz_findings_add(qz_findings *findings, const qz_reading *reading) {
    if (reading->message->overflowed) return;
    const qz_options *options = findings->options;
    qz_barcode barcode = barcode_of(reading);
    qz_finding finding = {
        .barcode = deep_copy(findings->arena, &barcode),
        .strength = reading->strength,
        .withheld = !(options->formats & QZ_FORMAT_BIT(reading->format)) ||
                    !qz_length_allowed(options, reading->format, reading->message->length),
    };
    qz_findings_adopt(findings, &finding);
}

const qz_finding *qz_findings_at(const qz_findings *findings, qz_point point) {
    for (int i = 0; i < findings->total; i++)
        if (qz_quad_contains(&findings->items[i].barcode.outline, point))
            return &findings->items[i];
    return NULL;
}
