#include "grid/warp.h"

#include "base/least_squares.h"
#include "tune.h"

enum { DEGREE = 3, TERMS = 10 };

/* The powers of x and y in each term of the cubic. Both run from -1 to 1 over the longer side. */
static const uint8_t X_POWER[TERMS] = {0, 1, 0, 2, 1, 0, 3, 2, 1, 0};
static const uint8_t Y_POWER[TERMS] = {0, 0, 1, 0, 1, 2, 0, 1, 2, 3};

/* Each of these is one over a variance, in modules: what to expect with no evidence. */
#define TERM_PRECISION ((float[]){T(30, 0.5f), T(30, 0.5f), T(31, 0.2f), T(32, 0.3f)})
#define LOCAL_PRECISION T(33, 120)
#define ANCHOR_PRECISION T(34, 25)

/* In modules. Anchors that agree with the map this well do not bend it. */
static const float ANCHOR_TOLERANCE = 0.1f;

static float along(qz_point point, int axis) { return axis ? point.y : point.x; }

static float centre_of(int cell) { return (float)(cell - QZ_RINGS) + 0.5f; }

/* A cell's column or row as the cubic's variable. */
static float variable(const qz_lattice *lattice, int cell, int modules) {
    return (2 * centre_of(cell) - (float)modules) / (float)qz_max(lattice->columns, lattice->rows);
}

/* Adds the cells' regular positions, times `sign`, to a field. */
static void add_centres(const qz_lattice *lattice, int axis, float sign, float *field) {
    int stride = lattice->stride;
    float across = axis ? 0 : sign;
    for (int row = 0; row * stride < lattice->count; row++, field += stride) {
        float first = sign * centre_of(axis ? row : 0);
        for (int column = 0; column < stride; column++)
            field[column] += first + across * (float)column;
    }
}

typedef float moments[2 * DEGREE + 1][2 * DEGREE + 1];

/* out[a][b] = the sum of field × x^a × y^b, up to a total degree. Columns are summed first. */
static void take_moments(const qz_lattice *lattice, const float *field, int degree, moments out) {
    int stride = lattice->stride;
    float *restrict sums = QZ_NEW_ZEROED(lattice->arena, float, (degree + 1) * stride);
    for (int row = 0; row * stride < lattice->count; row++, field += stride) {
        float y = variable(lattice, row, lattice->rows), power = 1;
        for (int b = 0; b <= degree; b++, power *= y)
            for (int column = 0; column < stride; column++)
                sums[b * stride + column] += power * field[column];
    }
    for (int column = 0; column < stride; column++) {
        float x = variable(lattice, column, lattice->columns), power = 1;
        for (int a = 0; a <= degree; a++, power *= x)
            for (int b = 0; a + b <= degree; b++) out[a][b] += power * sums[b * stride + column];
    }
}

/* Writes the cubic that is nearest to the shifts, which come multiplied by their precision. */
static void fit_cubic(const qz_lattice *lattice, const float *weighted, const float *precision,
                      float *restrict out) {
    moments left = {{0}}, right = {{0}};
    take_moments(lattice, precision, 2 * DEGREE, left);
    take_moments(lattice, weighted, DEGREE, right);
    qz_least_squares fit;
    qz_least_squares_start(&fit, TERMS);
    for (int i = 0; i < TERMS; i++) {
        for (int j = 0; j <= i; j++)
            fit.normal[i][j] = left[X_POWER[i] + X_POWER[j]][Y_POWER[i] + Y_POWER[j]];
        fit.right[i] = right[X_POWER[i]][Y_POWER[i]];
        qz_least_squares_prior(&fit, i, 0, TERM_PRECISION[X_POWER[i] + Y_POWER[i]]);
    }
    float c[TERMS] = {0};
    qz_least_squares_solve(&fit, c);

    int stride = lattice->stride;
    float first = variable(lattice, 0, lattice->columns);
    float step = variable(lattice, 1, lattice->columns) - first;
    for (int row = 0; row * stride < lattice->count; row++, out += stride) {
        float y = variable(lattice, row, lattice->rows);
        float constant = c[0] + y * (c[2] + y * (c[5] + y * c[9]));
        float linear = c[1] + y * (c[4] + y * c[8]), square = c[3] + y * c[7], cube = c[6];
        for (int column = 0; column < stride; column++) {
            float x = first + step * (float)column;
            out[column] = constant + x * (linear + x * (square + x * cube));
        }
    }
}

static qz_point shift_of(const qz_match *anchor, const qz_homography *unmap) {
    qz_point shift = qz_sub(qz_project(unmap, anchor->pixel), anchor->module);
    return qz_length(shift) < 1e3f ? shift : qz_pt(0, 0); /* Not at the map's horizon. */
}

void qz_warp_fit(qz_warp *warp, int axis, qz_sighting sighting) {
    const qz_lattice *lattice = warp->lattice;
    qz_arena_mark mark = qz_arena_save(lattice->arena);
    float *position = warp->position[axis];
    float *restrict weighted = sighting.error, *restrict precision = sighting.precision;
    int count = lattice->count;

    add_centres(lattice, axis, -1, position);
    for (int i = 0; i < count; i++) weighted[i] = precision[i] * (position[i] + weighted[i]);
    qz_homography unmap = qz_invert(&warp->spec->map);
    for (int k = 0; k < warp->spec->anchor_count; k++) {
        const qz_match *anchor = &warp->spec->anchors[k];
        int i = qz_cell_at(lattice, anchor->module);
        weighted[i] += ANCHOR_PRECISION * along(shift_of(anchor, &unmap), axis);
        precision[i] += ANCHOR_PRECISION;
    }

    fit_cubic(lattice, weighted, precision, position);
    for (int i = 0; i < count; i++) weighted[i] -= precision[i] * position[i];
    qz_smooth(lattice, QZ_MAX_SMOOTHING, weighted);
    qz_smooth(lattice, QZ_MAX_SMOOTHING, precision);
    for (int i = 0; i < count; i++) position[i] += weighted[i] / (precision[i] + LOCAL_PRECISION);
    add_centres(lattice, axis, 1, position);
    qz_arena_restore(lattice->arena, mark);
}

qz_warp qz_warp_of(const qz_lattice *lattice, const qz_grid_spec *spec) {
    qz_warp warp = {lattice, spec, {qz_new_field(lattice), qz_new_field(lattice)}};
    qz_homography unmap = qz_invert(&spec->map);
    bool bent = false;
    for (int k = 0; k < spec->anchor_count; k++)
        bent |= qz_length(shift_of(&spec->anchors[k], &unmap)) > ANCHOR_TOLERANCE;
    for (int axis = 0; axis < 2; axis++) {
        add_centres(lattice, axis, 1, warp.position[axis]);
        if (bent)
            qz_warp_fit(&warp, axis, (qz_sighting){qz_new_field(lattice), qz_new_field(lattice)});
    }
    return warp;
}

qz_point qz_warp_locate(const qz_warp *warp, qz_point module) {
    const qz_lattice *lattice = warp->lattice;
    int column = qz_clamp(qz_floor(module.x - 0.5f), -1, lattice->columns - 1);
    int row = qz_clamp(qz_floor(module.y - 0.5f), -1, lattice->rows - 1);
    int i = qz_cell_index(lattice, column, row);
    qz_point rows[2];
    for (int k = 0; k < 2; k++, i += lattice->stride)
        rows[k] = qz_mix(qz_pt(warp->position[0][i], warp->position[1][i]),
                         qz_pt(warp->position[0][i + 1], warp->position[1][i + 1]),
                         module.x - 0.5f - (float)column);
    return qz_project(&warp->spec->map, qz_mix(rows[0], rows[1], module.y - 0.5f - (float)row));
}
