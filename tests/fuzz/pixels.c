/*
 * The public entry points. An input is eight bytes of settings and then grey pixels, which repeat
 * to fill the picture. tests/fuzz/seeds.js writes inputs that show a symbol of each format.
 */
#include "quietzone.h"

#include <assert.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>

enum { SETTINGS = 8, FRAMES = 3 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check(const qz_report *report, const qz_options *options) {
    assert(report->barcode_count <= options->max_symbols);
    for (int i = 0; i < report->barcode_count; i++) {
        const qz_barcode *barcode = &report->barcodes[i];
        assert(options->formats & QZ_FORMAT_BIT(barcode->format));
        for (int k = 0; k < 4; k++)
            assert(isfinite(barcode->outline.corners[k].x + barcode->outline.corners[k].y));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size <= SETTINGS) return 0;
    static const int CHANNELS[] = {[QZ_GRAY] = 1, [QZ_RGB] = 3, [QZ_RGBA] = 4, [QZ_BGRA] = 4};
    qz_image image = {NULL, 1 + (data[0] | (data[1] & 1) << 8), 1 + data[2], 0, data[3] % 4};
    int channels = CHANNELS[image.layout];
    image.stride = image.width * channels;
    uint8_t *pixels = malloc((size_t)image.stride * (size_t)image.height);
    image.pixels = pixels;

    qz_options options = qz_default_options();
    options.effort = data[4] & 1 ? QZ_LIVE : QZ_THOROUGH;
    options.grade = data[4] & 2;
    options.code39_full_ascii = data[4] & 4;
    options.add_on = data[5] % 3;
    options.max_symbols = 256 - data[6];
    if (data[7]) options.formats = QZ_FORMAT_BIT(data[7] % QZ_FORMAT_COUNT);
    bool is_video = data[4] & 8;

    qz_decoder *decoder = qz_create();
    for (int frame = 0; frame < (is_video ? FRAMES : 1); frame++) {
        for (int i = 0; i < image.stride * image.height; i++)
            pixels[i] = data[SETTINGS + (size_t)(i / channels + frame) % (size - SETTINGS)];
        qz_report report;
        qz_status status = is_video ? qz_push(decoder, &image, &options, 30.0 * frame, &report)
                                    : qz_decode(decoder, &image, &options, &report);
        assert(status == QZ_OK);
        check(&report, &options);
    }
    qz_destroy(decoder);
    free(pixels);
    return 0;
}
