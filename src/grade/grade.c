#include "grade/grade.h"

const qz_quality *qz_grade_bars(qz_scan *scan, const qz_bar_print *print) {
    (void)scan, (void)print;
    return NULL;
}

const qz_quality *qz_grade_grid(qz_scan *scan, const qz_grid_print *print) {
    (void)scan, (void)print;
    return NULL;
}

const qz_quality *qz_grade_stacked(qz_scan *scan, const qz_reading *reading) {
    (void)scan, (void)reading;
    return NULL;
}
