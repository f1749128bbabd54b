#include "search/families.h"
#include "search/search.h"

/* For each effort: a picture up to this size may be a tight crop, too small for the locator. */
static const int CROP_PIXELS[] = {[QZ_LIVE] = 200 * 200, [QZ_THOROUGH] = 600 * 600};

/* The whole picture is searched for modules from this size up, in pixels, while it is this many
 * modules long and no more than that many in area. */
static const float WHOLE_MODULE_SIZE = 1.5f, MIN_WHOLE_LENGTH = 10, MAX_WHOLE_AREA = 300000;

/* A reader that saw a finder which it could not read, and the region in which it did. */
typedef struct {
    const qz_family *family;
    qz_region region;
} sighting;

/* From coarse to fine, until something is read. Returns the first sighting, if any. */
static sighting sweep(qz_scan *scan, qz_depth depth) {
    const qz_plane *picture = &scan->pyramid->levels[0];
    float length = (float)qz_max(picture->width, picture->height);
    sighting first = {0};
    for (int level = scan->pyramid->count; level >= 0 && !scan->findings->total; level--) {
        float module_size = WHOLE_MODULE_SIZE * (float)(1 << level);
        if (level && length < MIN_WHOLE_LENGTH * module_size) continue;
        if ((float)(picture->width * picture->height) > MAX_WHOLE_AREA * qz_square(module_size))
            break;
        qz_region region = qz_whole_region(scan->pyramid, module_size);
        for (int f = 0; f < QZ_FAMILY_COUNT && (depth == QZ_CHEAP || !scan->findings->total); f++)
            if (qz_take_turn(scan, &QZ_FAMILIES[f], &region, depth) == QZ_SEEN && !first.family)
                first = (sighting){&QZ_FAMILIES[f], region};
    }
    return first;
}

/* Where the locator has found several symbols of a kind, as on a tray of tubes, it may have missed
 * others. */
static void sweep_for_more(qz_scan *scan) {
    for (int f = 0; f < QZ_FAMILY_COUNT; f++) {
        float module_sizes = 0;
        int count = 0;
        for (int i = 0; i < scan->findings->total; i++) {
            const qz_barcode *barcode = &scan->findings->items[i].barcode;
            if (QZ_FAMILIES[f].formats & QZ_FORMAT_BIT(barcode->format))
                module_sizes += barcode->module_size, count++;
        }
        if (count < 2) continue;
        qz_region region = qz_whole_region(scan->pyramid, module_sizes / (float)count);
        qz_take_turn(scan, &QZ_FAMILIES[f], &region, QZ_CHEAP);
    }
}

void qz_search_whole(qz_scan *scan) {
    const qz_plane *picture = &scan->pyramid->levels[0];
    qz_effort effort = scan->options->effort;
    bool may_be_crop = picture->width * picture->height <= CROP_PIXELS[effort];
    if (!may_be_crop && effort == QZ_LIVE) return;

    /* Regions that came to nothing must not have used up the sweep's share. */
    int64_t share = qz_search_budget(picture, effort) / 4;
    if (scan->work_left < share) scan->work_left = share;
    sighting seen = sweep(scan, QZ_CHEAP);
    if (may_be_crop)
        sweep(scan, QZ_COSTLY);
    else if (seen.family && !scan->findings->total)
        qz_take_turn(scan, seen.family, &seen.region, QZ_COSTLY);
    if (effort == QZ_THOROUGH) sweep_for_more(scan);
}
