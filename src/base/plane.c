#include "base/plane.h"

float qz_plane_sample(const qz_plane *plane, qz_point point) {
    float x = qz_clampf(point.x - 0.5f, 0, (float)(plane->width - 1));
    float y = qz_clampf(point.y - 0.5f, 0, (float)(plane->height - 1));
    int left = qz_min((int)x, plane->width - 2), top = qz_min((int)y, plane->height - 2);
    float across = x - (float)left, down = y - (float)top;
    const uint8_t *upper = qz_plane_row(plane, top) + left, *lower = upper + plane->stride;
    float above = (float)upper[0] + across * (float)(upper[1] - upper[0]);
    float below = (float)lower[0] + across * (float)(lower[1] - lower[0]);
    return above + down * (below - above);
}

int qz_pyramid_level(const qz_pyramid *pyramid, float size, float least) {
    int level = 0;
    while (level + 1 < pyramid->count && size * qz_level_scale(level + 1) >= least) level++;
    return level;
}
