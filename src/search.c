#include "search.h"

#include "aztec/aztec.h"
#include "base/rank.h"
#include "datamatrix/datamatrix.h"
#include "linear/databar/databar.h"
#include "linear/linear.h"
#include "maxicode/maxicode.h"
#include "pdf417/pdf417.h"
#include "qr/qr.h"
#include "tune.h"

#define BIT(format) QZ_FORMAT_BIT(QZ_##format)

/* Within a texture, a family comes early if it is common, or quick to leave other print. */
static const struct family {
    qz_reader *read;
    qz_texture texture;
    uint32_t formats;
} FAMILIES[] = {
    {qz_read_linear, QZ_BARS,
     BIT(CODABAR) | BIT(CODE_39) | BIT(CODE_93) | BIT(CODE_128) | BIT(EAN_8) | BIT(EAN_13) |
         BIT(ITF) | BIT(UPC_A) | BIT(UPC_E)},
    {qz_read_databar, QZ_BARS, BIT(DATABAR) | BIT(DATABAR_EXPANDED) | BIT(DATABAR_LIMITED)},
    {qz_read_pdf417, QZ_STACKED, BIT(PDF417) | BIT(MICRO_PDF417)},
    {qz_read_qr, QZ_MATRIX, BIT(QR_CODE) | BIT(MICRO_QR_CODE) | BIT(RM_QR_CODE)},
    {qz_read_aztec, QZ_MATRIX, BIT(AZTEC)},
    {qz_read_maxicode, QZ_MATRIX, BIT(MAXI_CODE)},
    {qz_read_datamatrix, QZ_MATRIX, BIT(DATA_MATRIX)},
};
enum { FAMILY_COUNT = QZ_COUNT(FAMILIES) };

/* A prospect is the chance that a region holds an unread symbol of a family's texture. */
typedef struct {
    int64_t base_work, pixel_work; /* The budget: so much, and so much for each pixel. */
    float least_prospect[2][2]; /* By depth, and by whether the picture has given a symbol yet. */
    int crop_pixels;            /* A picture up to this size may be a tight crop. */
} policy;

#define POLICIES                                                                                   \
    ((policy[]){                                                                                   \
        [QZ_LIVE] = {(int64_t)T(50, 7000000),                                                      \
                     1,                                                                            \
                     {{T(51, 0.08f), T(62, 0.35f)}, {T(52, 0.3f), T(53, 1)}},                      \
                     200 * 200},                                                                   \
        [QZ_THOROUGH] = {(int64_t)T(54, 70000000),                                                 \
                         25,                                                                       \
                         {{T(55, 0.005f), T(63, 0.02f)}, {T(56, 0.02f), T(57, 0.2f)}},             \
                         600 * 600},                                                               \
    })

/* A finder that has been seen makes a prospect this much better. */
#define SEEN_FACTOR T(59, 3)

/* Of the work that is left: the most for a cheap turn, and the least for a costly one. */
#define CHEAP_SHARE T(60, 0.7f)
#define LEAST_SHARE T(61, 0.5f)

/* A region is closed when no more than this share of it lies outside the symbols read. */
#define CLOSED_SHARE T(58, 0.3f)

/* The whole picture is searched for modules from this size up, in pixels, while it is this many
 * modules long and no more than that many in area. */
static const float WHOLE_MODULE_SIZE = 1.5f, MIN_WHOLE_LENGTH = 10, MAX_WHOLE_AREA = 300000;

int64_t qz_search_budget(const qz_plane *picture, qz_effort effort) {
    return POLICIES[effort].base_work +
           POLICIES[effort].pixel_work * picture->width * picture->height;
}

static qz_outcome take_turn(qz_scan *scan, const struct family *family, const qz_region *region,
                            qz_depth depth) {
    if (!(scan->options->formats & family->formats) || !qz_may_go_on(scan)) return QZ_NOTHING;
    qz_arena_mark mark = qz_arena_save(scan->arena);
    qz_outcome outcome = family->read(scan, region, depth);
    qz_arena_restore(scan->arena, mark);
    return outcome;
}

/* One region's progress. */
typedef struct {
    const qz_region *region;
    qz_outcome outcomes[FAMILY_COUNT];
    float open_share;
    int findings_then; /* When the open share was taken. */
} lead;

static float prospect_of(const qz_scan *scan, lead *l, const struct family *family) {
    const qz_region *region = l->region;
    if (l->findings_then != scan->findings->total && region->probes) {
        int open = 0;
        for (int i = 0; i < QZ_PROBES; i++) open += !qz_is_taken(scan, region->probes[i]);
        l->open_share = (float)open / QZ_PROBES;
        l->findings_then = scan->findings->total;
    }
    if (l->open_share <= CLOSED_SHARE) return 0;
    const float *of = region->likelihood;
    return region->promise * qz_square(l->open_share) * of[family->texture] /
           (of[QZ_BARS] + of[QZ_STACKED] + of[QZ_MATRIX]);
}

/* Gives the family a turn with a share of the work that is left. */
static void follow(qz_scan *scan, lead *l, int f, qz_depth depth, float share) {
    int64_t held_back = (int64_t)((1 - share) * (float)scan->work_left);
    scan->work_left -= held_back;
    qz_outcome outcome = take_turn(scan, &FAMILIES[f], l->region, depth);
    scan->work_left += held_back;
    if (outcome > l->outcomes[f]) l->outcomes[f] = outcome;
    if (outcome == QZ_READ && !l->region->probes) l->open_share = 0;
}

static float least_prospect(const qz_scan *scan, qz_depth depth) {
    return POLICIES[scan->options->effort].least_prospect[depth][scan->findings->total > 0];
}

static void read_cheaply(qz_scan *scan, lead *l) {
    for (int k = 0, first = qz_likeliest_texture(l->region); k < QZ_TEXTURE_COUNT; k++)
        for (int f = 0; f < FAMILY_COUNT; f++)
            if ((int)FAMILIES[f].texture == (first + k) % QZ_TEXTURE_COUNT &&
                prospect_of(scan, l, &FAMILIES[f]) >= least_prospect(scan, QZ_CHEAP))
                follow(scan, l, f, QZ_CHEAP, CHEAP_SHARE);
}

/* How strongly a family claims a costly turn here; zero if it is not worth one. */
static float claim_of(const qz_scan *scan, lead *l, int f) {
    if (!(scan->options->formats & FAMILIES[f].formats)) return 0;
    float claim = prospect_of(scan, l, &FAMILIES[f]);
    if (l->outcomes[f] == QZ_SEEN) claim *= SEEN_FACTOR;
    return claim >= least_prospect(scan, QZ_COSTLY) ? claim : 0;
}

/* The strongest claims go first, and each leaves the others their share. */
static void read_at_depth(qz_scan *scan, lead *leads, int count, unsigned turn) {
    qz_ranked *claims = QZ_NEW(scan->arena, qz_ranked, count * FAMILY_COUNT);
    int claim_count = 0;
    float waiting = 0;
    for (int i = 0; i < count * FAMILY_COUNT; i++) {
        float claim = claim_of(scan, &leads[i / FAMILY_COUNT], i % FAMILY_COUNT);
        if (claim > 0) claims[claim_count++] = (qz_ranked){-claim, i};
        waiting += claim;
    }
    qz_rank(claims, claim_count);
    for (int k = 0; k < claim_count; k++) {
        /* Every second frame of a video starts further down the list. */
        qz_ranked next = claims[(k + (turn % 2 ? turn / 2 + 1 : 0)) % (unsigned)claim_count];
        lead *l = &leads[next.index / FAMILY_COUNT];
        if (claim_of(scan, l, next.index % FAMILY_COUNT) > 0)
            follow(scan, l, next.index % FAMILY_COUNT, QZ_COSTLY,
                   qz_clampf(-next.key / waiting, LEAST_SHARE, 1));
        waiting += next.key;
    }
}

qz_outcome *qz_search_regions(qz_scan *scan, qz_regions regions, unsigned turn) {
    lead *leads = QZ_NEW(scan->arena, lead, regions.count);
    for (int i = 0; i < regions.count; i++) {
        leads[i] = (lead){.region = &regions.items[i], .open_share = 1};
        read_cheaply(scan, &leads[i]);
    }
    read_at_depth(scan, leads, regions.count, turn);

    qz_outcome *outcomes = QZ_NEW_ZEROED(scan->arena, qz_outcome, regions.count);
    for (int i = 0; i < regions.count; i++)
        for (int f = 0; f < FAMILY_COUNT; f++)
            if (leads[i].outcomes[f] > outcomes[i]) outcomes[i] = leads[i].outcomes[f];
    return outcomes;
}

bool qz_search_again(qz_scan *scan, qz_format format, const qz_quad *outline, float module_size) {
    const struct family *family = FAMILIES;
    while (!(family->formats & QZ_FORMAT_BIT(format))) family++;
    qz_region region = {qz_box_around(outline), module_size, .promise = 1};
    region.likelihood[family->texture] = 1;
    qz_outcome outcome = take_turn(scan, family, &region, QZ_CHEAP);
    if (outcome == QZ_SEEN) outcome = take_turn(scan, family, &region, QZ_COSTLY);
    return outcome == QZ_READ;
}

static void sweep(qz_scan *scan, qz_depth depth) {
    const qz_plane *picture = &scan->pyramid->levels[0];
    float length = (float)qz_max(picture->width, picture->height);
    for (int level = scan->pyramid->count; level >= 0 && !scan->findings->total; level--) {
        float module_size = WHOLE_MODULE_SIZE * (float)(1 << level);
        if (level && length < MIN_WHOLE_LENGTH * module_size) continue;
        if ((float)(picture->width * picture->height) > MAX_WHOLE_AREA * qz_square(module_size))
            break;
        qz_region region = qz_whole_region(scan->pyramid, module_size);
        for (int f = 0; f < FAMILY_COUNT && (depth == QZ_CHEAP || !scan->findings->total); f++)
            take_turn(scan, &FAMILIES[f], &region, depth);
    }
}

/* Where the locator has found several symbols of a kind, as on a tray of tubes, it may have missed
 * others. */
static void sweep_for_more(qz_scan *scan) {
    for (int f = 0; f < FAMILY_COUNT; f++) {
        float module_sizes = 0;
        int count = 0;
        for (int i = 0; i < scan->findings->total; i++) {
            const qz_barcode *barcode = &scan->findings->items[i].barcode;
            if (FAMILIES[f].formats & QZ_FORMAT_BIT(barcode->format))
                module_sizes += barcode->module_size, count++;
        }
        if (count < 2 || FAMILIES[f].texture != QZ_MATRIX) continue;
        qz_region region = qz_whole_region(scan->pyramid, module_sizes / (float)count);
        take_turn(scan, &FAMILIES[f], &region, QZ_CHEAP);
    }
}

void qz_search_whole(qz_scan *scan) {
    const qz_plane *picture = &scan->pyramid->levels[0];
    qz_effort effort = scan->options->effort;
    bool may_be_crop = picture->width * picture->height <= POLICIES[effort].crop_pixels;
    if (may_be_crop || effort == QZ_THOROUGH) sweep(scan, QZ_CHEAP);
    if (may_be_crop) sweep(scan, QZ_COSTLY);
    if (effort == QZ_THOROUGH) sweep_for_more(scan);
}
