#include "grid/compass.h"

/* A short series is exact enough for a sixteenth of the angle, which is then doubled four times. */
qz_point qz_direction(float turns) {
    float angle = turns * (QZ_PI / 8), square = angle * angle;
    qz_point direction = qz_pt(1 - square * (1.0f / 2 - square * (1.0f / 24)),
                               angle * (1 - square * (1.0f / 6 - square * (1.0f / 120))));
    for (int i = 0; i < 4; i++) direction = qz_rotate(direction, direction);
    return direction;
}
