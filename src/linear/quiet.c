#include "linear/quiet.h"

/* Of the contrast of the nearest bars. A darker mark ends the quiet zone. */
static const float MARK_SHARE = 0.3f;
/* Modules inside the symbol that give that contrast. */
static const float CONTRAST_MODULES = 10;
/* Modules by which the two margins of a tight crop may differ. */
static const float CROP_ASYMMETRY = 3;

static float contrast_between(const qz_profile *profile, float from, float to) {
    int first = qz_clamp(qz_round(qz_minf(from, to)), 0, profile->count - 1);
    int last = qz_clamp(qz_round(qz_maxf(from, to)), 0, profile->count - 1);
    float low = INFINITY, high = -INFINITY;
    for (int i = first; i <= last; i++) {
        low = qz_minf(low, profile->grey[i]);
        high = qz_maxf(high, profile->grey[i]);
    }
    return high - low;
}

qz_quiet_zone qz_measure_quiet_zone(const qz_profile *profile, const qz_path *path, int side) {
    int outward = side ? 1 : -1, nearest = side ? path->count - 2 : 0;
    float module = qz_path_module(path, nearest, nearest + 1);
    float bound = path->bounds[side ? path->count : 0], stride = (float)outward * module;
    float mark =
        MARK_SHARE * contrast_between(profile, bound + stride, bound - CONTRAST_MODULES * stride);

    float paper = -INFINITY;
    for (int i = qz_round(bound + (float)outward / 2);; i += outward) {
        float modules = ((float)i - bound) / stride;
        if (i < 0 || i >= profile->count) return (qz_quiet_zone){modules, profile->at_border[side]};
        float lightness = path->inverted ? -profile->grey[i] : profile->grey[i];
        paper = qz_maxf(paper, lightness);
        if (lightness < paper - mark || modules >= QZ_FULL_QUIET_ZONE)
            return (qz_quiet_zone){modules, false};
    }
}

bool qz_has_quiet_zones(const qz_profile *profile, const qz_path *path) {
    const qz_symbology *symbology = path->symbology;
    qz_quiet_zone before = qz_measure_quiet_zone(profile, path, 0);
    qz_quiet_zone after = qz_measure_quiet_zone(profile, path, 1);
    /* The picture's border may hide the rest of a symbol that nests. It counts as a quiet zone
     * only if the picture was cropped to the symbol, which leaves like margins at both ends. */
    bool border_counts =
        !symbology->nests || (before.at_border && after.at_border &&
                              fabsf(before.modules - after.modules) <= CROP_ASYMMETRY);
    return (before.modules >= symbology->least_quiet || (before.at_border && border_counts)) &&
           (after.modules >= symbology->least_quiet || (after.at_border && border_counts));
}
