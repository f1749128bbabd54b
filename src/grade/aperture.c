#include "grade/aperture.h"

/* In modules: the synthetic aperture of ISO/IEC 15415. */
#define APERTURE_DIAMETER 0.8f
/* Pixels a module. Halving averages grey levels, not light, so it must leave edges sharp. */
#define LEAST_SAMPLED_MODULE 8.0f

void qz_aperture_open(qz_aperture *aperture, const qz_pyramid *pyramid, float module_size) {
    int level = qz_pyramid_level(pyramid, module_size, LEAST_SAMPLED_MODULE);
    aperture->picture = &pyramid->levels[0];
    aperture->plane = &pyramid->levels[level];
    aperture->scale = qz_level_scale(level);

    /* A sunflower's spiral covers the disc evenly and favours no direction. Pairs repeat every
     * half turn, so the step is half the golden angle. */
    const qz_point step = {0.36237489f, 0.93203242f};
    qz_point direction = {1, 0};
    for (int i = 0; i < QZ_APERTURE_PAIRS; i++) {
        float radius = sqrtf(((float)i + 0.5f) / QZ_APERTURE_PAIRS) * APERTURE_DIAMETER / 2;
        aperture->offsets[i] = qz_scale(direction, radius * module_size);
        direction = qz_along(qz_scale(direction, step.x), qz_turn(direction), step.y);
    }
}

/* Undoes the sRGB curve, to within 0.002. */
static float linear(uint8_t grey) {
    float level = (float)grey / 255;
    return level * (0.0125f + level * (0.6822f + level * 0.3053f));
}

static float mix_pair(const uint8_t *pixels, float share) {
    return linear(pixels[0]) * (1 - share) + linear(pixels[1]) * share;
}

/* Not qz_plane_sample: mixing grey levels before the curve is undone would make ink grow. */
float qz_reflectance_at(const qz_aperture *aperture, qz_point point) {
    const qz_plane *plane = aperture->plane;
    float x = qz_clampf(point.x * aperture->scale - 0.5f, 0, (float)(plane->width - 1));
    float y = qz_clampf(point.y * aperture->scale - 0.5f, 0, (float)(plane->height - 1));
    int left = qz_min((int)x, plane->width - 2), top = qz_min((int)y, plane->height - 2);
    float across = x - (float)left, down = y - (float)top;
    const uint8_t *upper = qz_plane_row(plane, top) + left;
    return mix_pair(upper, across) * (1 - down) + mix_pair(upper + plane->stride, across) * down;
}

float qz_aperture_read(const qz_aperture *aperture, qz_point centre) {
    float sum = 0;
    for (int i = 0; i < 2 * QZ_APERTURE_PAIRS; i++)
        sum +=
            qz_reflectance_at(aperture, qz_along(centre, aperture->offsets[i / 2], i % 2 ? 1 : -1));
    return sum / (2 * QZ_APERTURE_PAIRS);
}
