/* Directions from angles, without the kilobytes that sine and cosine cost. */
#ifndef QZ_GRID_COMPASS_H
#define QZ_GRID_COMPASS_H

#include "base/geometry.h"

/** The point turned clockwise by the angle of a unit vector. */
static inline qz_point qz_rotate(qz_point point, qz_point direction) {
    return qz_along(qz_scale(point, direction.x), qz_turn(point), direction.y);
}

/** The unit vector that lies a share of a turn, from -1 to 1, clockwise from the x axis. */
qz_point qz_direction(float turns);

#endif
