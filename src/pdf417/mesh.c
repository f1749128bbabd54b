#include "pdf417/mesh.h"

#include "pdf417/seam.h"

#include <string.h>

/* Of the change in module size over the last two strips, the share expected to go on. */
static const float PERSISTENCE = 0.6f;
/* Boundaries that show less than this share of the contrast say little of where the rows are. */
static const float FAINT_SHARE = 0.15f;
/* The beat of a sound boundary, against which others are weighed. */
static const float SOUND_BEAT = 0.3f;

/* Modules from its predicted place, beyond which a seam must prove better than a nearer one. */
static const float SURPRISE = 1.2f;

enum {
    BEAT_WIDTH = 8, /* Modules over which the rows' phase is measured. */
    BEAT_LINES = 4, /* Steps from one row's middle to the next. */
    BEAT_REACH = 4, /* Rows over which beats are pooled. */
    BEND_REACH = 6, /* Rows over which a seam may bend, or rows shift. */
    TRIAL_ROWS = 6,
    BEAT_WORK = 200
};

static const qz_pdf_leeway NEARBY = {2, 2, BEND_REACH}, FAR_OFF = {10, 2, BEND_REACH};
/* Round a bottle, the first column can be half as wide again as the side. */
static const qz_pdf_leeway FIRST = {18, 2, BEND_REACH};

/* The step to the next row. */
static qz_point row_step(const qz_point *points, int rows, int row) {
    int above = qz_max(row - 1, 0), below = qz_min(row + 1, rows - 1);
    return qz_scale(qz_sub(points[below], points[above]), 1 / (float)(below - above));
}

/* One module of a strip, going inward. */
static qz_point module_of(const qz_pdf_mesh *mesh, int strip, int row) {
    qz_point across =
        qz_sub(qz_pdf_seam_of(mesh, strip + 1)[row], qz_pdf_seam_of(mesh, strip)[row]);
    return qz_scale(across, 1 / (float)mesh->widths[strip]);
}

/* The direction of a vector in turns, from -0.5 to 0.5, good to about a hundredth. */
static float turns_of(qz_point vector) {
    float quarters = vector.x / (fabsf(vector.x) + fabsf(vector.y) + 1e-9f);
    return copysignf((1 - quarters) / 4, vector.y);
}

/*
 * The print changes along the bars only between rows. Taken as a wave with one row's period, that
 * change has a phase, which is zero when it falls halfway between the two given points.
 */
static qz_point measure_beat(const qz_pdf_view *view, qz_point upper, qz_point lower,
                             qz_point module, float faint) {
    float lines[BEAT_LINES + 1][BEAT_WIDTH], change[BEAT_LINES] = {0};
    for (int k = 0; k <= BEAT_LINES; k++) {
        qz_point middle = qz_mix(upper, lower, (float)k / BEAT_LINES);
        qz_line line = {qz_along(middle, module, (1 - BEAT_WIDTH) / 2.0f), module};
        qz_pdf_sample_line(view, line, BEAT_WIDTH, lines[k]);
    }
    for (int k = 0; k < BEAT_LINES; k++)
        for (int i = 0; i < BEAT_WIDTH; i++) change[k] += qz_square(lines[k + 1][i] - lines[k][i]);
    float total = change[0] + change[1] + change[2] + change[3] + BEAT_WIDTH * qz_square(faint);
    return qz_pt((change[1] + change[2] - change[0] - change[3]) / total,
                 (change[2] + change[3] - change[0] - change[1]) / total);
}

/* How far below the points the middles of their rows are, in rows. */
static void measure_row_shifts(const qz_pdf_view *view, const qz_pdf_mesh *mesh,
                               const qz_point *points, const qz_point *modules, float *shifts) {
    qz_point beats[QZ_PDF_MAX_ROWS];
    float weights[QZ_PDF_MAX_ROWS];
    for (int row = 0; row + 1 < mesh->rows; row++)
        beats[row] = measure_beat(view, points[row], points[row + 1], modules[row],
                                  FAINT_SHARE * mesh->contrast);
    for (int row = 0; row < mesh->rows; row++) {
        qz_point pooled = {0, 0};
        for (int k = qz_max(row - BEAT_REACH, 0); k < qz_min(row + BEAT_REACH, mesh->rows - 1); k++)
            pooled = qz_along(pooled, beats[k], 1 - fabsf((float)(k - row) + 0.5f) / BEAT_REACH);
        shifts[row] = turns_of(pooled);
        weights[row] = qz_minf(qz_length(pooled) / (SOUND_BEAT * BEAT_REACH), 1);
    }
    qz_pdf_smooth(shifts, weights, mesh->rows, BEND_REACH);
    qz_spend(view->scan, BEAT_WORK * mesh->rows);
}

/* Slides a seam's nodes along it, by `gain` times the shift of the rows `inward` modules from it.
 */
static void snap_rows(const qz_pdf_view *view, const qz_pdf_mesh *mesh, int seam, float inward,
                      float gain) {
    qz_point points[QZ_PDF_MAX_ROWS], modules[QZ_PDF_MAX_ROWS], *nodes = qz_pdf_seam_of(mesh, seam);
    float shifts[QZ_PDF_MAX_ROWS];
    for (int row = 0; row < mesh->rows; row++) {
        modules[row] = module_of(mesh, seam - 1, row);
        points[row] = qz_along(nodes[row], modules[row], inward);
    }
    measure_row_shifts(view, mesh, points, modules, shifts);
    for (int row = 0; row < mesh->rows; row++)
        points[row] = qz_scale(row_step(nodes, mesh->rows, row), gain * shifts[row]);
    for (int row = 0; row < mesh->rows; row++) {
        nodes[row] = qz_add(nodes[row], points[row]);
        if (seam == 1) mesh->nodes[row] = qz_add(mesh->nodes[row], points[row]);
    }
}

qz_pdf_mesh qz_pdf_start_mesh(const qz_pdf_view *view, const qz_pdf_side *side,
                              const qz_pdf_ruler *ruler, const qz_pdf_shape *shape) {
    qz_pdf_mesh mesh = {
        .nodes = QZ_NEW(view->scan->arena, qz_point, (QZ_PDF_MAX_STRIPS + 1) * shape->rows),
        .rows = shape->rows,
        .strips = 1,
        .widths = {(uint8_t)qz_pdf_width(side->set)},
        .leads = qz_pdf_leads(side),
        .first_number = shape->first_number,
        .contrast = side->contrast,
    };
    for (int row = 0; row < mesh.rows; row++) {
        float height = qz_pdf_row_height(ruler, (float)(shape->first_number + row));
        qz_pdf_seam_of(&mesh, 0)[row] = qz_pdf_at(side->outer, height);
        qz_pdf_seam_of(&mesh, 1)[row] = qz_pdf_at(side->inner, height);
    }
    snap_rows(view, &mesh, 1, BEAT_WIDTH / 2.0f, 1);
    return mesh;
}

/* How much the module is expected to grow from the last strip to the next. */
static float expected_growth(const qz_pdf_mesh *mesh) {
    if (mesh->strips < 2) return 1;
    float last = qz_length(module_of(mesh, mesh->strips - 1, mesh->rows / 2));
    float before = qz_length(module_of(mesh, mesh->strips - 2, mesh->rows / 2));
    return 1 + PERSISTENCE * (last - before) / qz_maxf(last, qz_maxf(before, 1e-3f));
}

qz_pdf_guess qz_pdf_read_cell(const qz_pdf_view *view, const qz_pdf_mesh *mesh, int strip, int row,
                              qz_pdf_set set) {
    qz_pdf_span span = qz_pdf_cell(mesh, strip, row);
    span.spread = qz_pt(0, 0);
    span.levelled = view->costly;
    qz_pdf_glyph glyph = qz_pdf_look(view, &span, qz_pdf_width(set));
    if (set == QZ_PDF_CODEWORD) set = (mesh->first_number + row) % QZ_PDF_CLUSTERS;
    return qz_pdf_classify(view->alphabet, set, &glyph);
}

float qz_pdf_last_fit(const qz_pdf_view *view, const qz_pdf_mesh *mesh, qz_pdf_set set) {
    int trials = qz_min(TRIAL_ROWS, mesh->rows);
    float fit = 0;
    for (int i = 0; i < trials; i++)
        fit += qz_pdf_read_cell(view, mesh, mesh->strips - 1,
                                (2 * i + 1) * mesh->rows / (2 * trials), set)
                   .fit;
    return fit / (float)trials;
}

/* The next column may begin with edges as long as its seam, as addresses and stop patterns do. */
static void snap_last_seam(const qz_pdf_view *view, qz_pdf_mesh *mesh, qz_pdf_set set) {
    qz_point modules[QZ_PDF_MAX_ROWS], nearby[QZ_PDF_MAX_ROWS],
        *nodes = qz_pdf_seam_of(mesh, mesh->strips);
    size_t size = (size_t)mesh->rows * sizeof *nodes;
    for (int row = 0; row < mesh->rows; row++)
        modules[row] = qz_scale(module_of(mesh, mesh->strips - 1, row), mesh->leads ? 1 : -1);
    memcpy(nearby, nodes, size);
    qz_pdf_seam seam = {nodes, modules, mesh->rows, mesh->contrast};
    qz_pdf_snap_seam(view, &seam,
                     set == QZ_PDF_ADDRESS ? NEARBY
                     : mesh->strips == 2   ? FIRST
                                           : FAR_OFF,
                     NULL);
    int middle = mesh->rows / 2;
    if (set == QZ_PDF_ADDRESS ||
        qz_distance(nodes[middle], nearby[middle]) < SURPRISE * qz_length(modules[middle]))
        return;

    qz_point far_off[QZ_PDF_MAX_ROWS];
    float far_off_fit = qz_pdf_last_fit(view, mesh, set);
    memcpy(far_off, nodes, size);
    memcpy(nodes, nearby, size);
    qz_pdf_snap_seam(view, &seam, NEARBY, NULL);
    if (qz_pdf_last_fit(view, mesh, set) < far_off_fit) memcpy(nodes, far_off, size);
}

void qz_pdf_grow_mesh(const qz_pdf_view *view, qz_pdf_mesh *mesh, qz_pdf_set set) {
    int strip = mesh->strips, width = qz_pdf_width(set);
    qz_point *near = qz_pdf_seam_of(mesh, strip), *far = qz_pdf_seam_of(mesh, strip + 1);
    float growth = expected_growth(mesh);
    for (int row = 0; row < mesh->rows; row++)
        far[row] = qz_along(near[row], module_of(mesh, strip - 1, row), growth * (float)width);
    mesh->widths[mesh->strips++] = (uint8_t)width;

    /* The rows are caught halfway, where they cannot yet have strayed by half a row. */
    if (set < QZ_PDF_START) snap_rows(view, mesh, strip + 1, -0.45f * (float)width, 1.4f);
    snap_last_seam(view, mesh, set);
    if (set != QZ_PDF_START && set != QZ_PDF_STOP) snap_rows(view, mesh, strip + 1, 0, 1);
}

/* The bow of a parabola through a strip and its neighbour. */
static qz_point bow_towards(const qz_pdf_mesh *mesh, int strip, int other, int row) {
    float width = mesh->widths[strip];
    qz_point change = qz_sub(module_of(mesh, strip, row), module_of(mesh, other, row));
    return qz_scale(change, (float)(other - strip) * width * width /
                                (4 * (width + (float)mesh->widths[other])));
}

qz_pdf_span qz_pdf_cell(const qz_pdf_mesh *mesh, int strip, int row) {
    const qz_point *near = qz_pdf_seam_of(mesh, strip), *far = qz_pdf_seam_of(mesh, strip + 1);
    qz_point bow = bow_towards(mesh, strip, strip - 1, row);
    if (strip + 1 < mesh->strips) {
        /* A tear or a misplaced seam bows one way only, and a true curve both ways alike. */
        qz_point other = bow_towards(mesh, strip, strip + 1, row);
        float a = qz_dot(bow, bow), b = qz_dot(other, other);
        bow = qz_mix(bow, other, a / (a + b + 1e-9f));
    }
    return (qz_pdf_span){mesh->leads ? near[row] : far[row], mesh->leads ? far[row] : near[row],
                         bow, row_step(near, mesh->rows, row), false};
}

static qz_point corner_of(const qz_pdf_mesh *mesh, int seam, bool bottom, float outward) {
    const qz_point *nodes = qz_pdf_seam_of(mesh, seam);
    int row = bottom ? mesh->rows - 1 : 0;
    qz_point corner = qz_along(nodes[row], row_step(nodes, mesh->rows, row), bottom ? 0.5f : -0.5f);
    return qz_along(corner, module_of(mesh, qz_max(seam - 1, 0), row), seam ? outward : -outward);
}

qz_quad qz_pdf_mesh_outline(const qz_pdf_mesh *mesh, int strips) {
    int left = mesh->leads ? 0 : strips, right = strips - left;
    return (qz_quad){{corner_of(mesh, left, false, 0), corner_of(mesh, right, false, 1),
                      corner_of(mesh, right, true, 1), corner_of(mesh, left, true, 0)}};
}
