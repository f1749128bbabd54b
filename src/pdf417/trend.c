#include "pdf417/trend.h"

#include "base/numeric.h"

#include <stdlib.h>

/* The weight, in sound values, of the belief that a line is zero and that nothing is left over. */
static const float LINE_PRIOR = 0.15f;
static const float LOCAL_PRIOR = 1.0f;

enum { MAX_REACH = 31 };

/* From -1 at the first place to 1 at the last. */
static float place_of(int i, int count) {
    return (float)(2 * i + 1 - count) / (float)qz_max(count - 1, 1);
}

static int shift_of(const qz_pdf_table *table, int row, int tilt) {
    return table->tilt + (int)rintf((float)tilt * place_of(row, table->rows));
}

float qz_pdf_find_ridge(const qz_pdf_table *table, int *columns) {
    int width = 2 * qz_min(table->reach, MAX_REACH) + 1, best_middle = table->reach, best_tilt = 0;
    float best = 0, reach_doubt = table->doubt / qz_square((float)qz_max(table->reach, 1));
    for (int tilt = -table->tilt; tilt <= table->tilt; tilt++) {
        float sums[2 * MAX_REACH + 1] = {0};
        for (int row = 0; row < table->rows; row++) {
            const float *scores = table->scores + row * table->stride + shift_of(table, row, tilt);
            for (int i = 0; i < width; i++) sums[i] += scores[i];
        }
        float trust = 1 - table->doubt * (float)abs(tilt) / (float)(2 * table->tilt + 1);
        for (int i = 0; i < width; i++) {
            float score = sums[i] * (trust - reach_doubt * qz_square((float)(i - table->reach)));
            if (score <= best) continue;
            best = score;
            best_middle = i;
            best_tilt = tilt;
        }
    }
    for (int row = 0; row < table->rows; row++)
        columns[row] = best_middle + shift_of(table, row, best_tilt);
    return best / (float)table->rows;
}

void qz_pdf_smooth(float *values, const float *weights, int count, int reach) {
    float total = LINE_PRIOR, sum_x = 0, sum_xx = LINE_PRIOR, sum_y = 0, sum_xy = 0;
    for (int i = 0; i < count; i++) {
        float x = place_of(i, count);
        total += weights[i];
        sum_x += weights[i] * x;
        sum_xx += weights[i] * x * x;
        sum_y += weights[i] * values[i];
        sum_xy += weights[i] * x * values[i];
    }
    float slope = (total * sum_xy - sum_x * sum_y) / (total * sum_xx - sum_x * sum_x);
    float middle = (sum_y - slope * sum_x) / total, left_over[QZ_PDF_MAX_ROWS];
    for (int i = 0; i < count; i++) {
        float line = middle + slope * place_of(i, count);
        left_over[i] = weights[i] * (values[i] - line);
        values[i] = line;
    }
    for (int i = 0; i < count && reach; i++) {
        float sum = 0, weight = LOCAL_PRIOR * (float)reach;
        for (int k = qz_max(i - reach + 1, 0); k < qz_min(i + reach, count); k++) {
            sum += (float)(reach - abs(k - i)) * left_over[k];
            weight += (float)(reach - abs(k - i)) * weights[k];
        }
        values[i] += sum / weight;
    }
}
