/*
 * Decodes binary PGM files with a native build of the core, for debuggers and profilers.
 *
 *     make build/native/scan && build/native/scan [--live] FILE.pgm...
 *
 * Prints a line for each symbol: file, format number, corners, and the payload in hexadecimal.
 */
#include "quietzone.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint8_t *read_pgm(const char *path, qz_image *image) {
    FILE *file = fopen(path, "rb");
    if (!file) return NULL;
    uint8_t *pixels = NULL;
    if (fscanf(file, "P5 %5d %5d 255%*c", &image->width, &image->height) == 2) {
        size_t size = (size_t)image->width * (size_t)image->height;
        pixels = malloc(size);
        if (pixels && fread(pixels, 1, size, file) != size) {
            free(pixels);
            pixels = NULL;
        }
    }
    fclose(file);
    image->pixels = pixels;
    image->stride = image->width;
    return pixels;
}

static void print_barcode(const char *path, const qz_barcode *barcode) {
    printf("%s\t%d\t", path, (int)barcode->format);
    for (int i = 0; i < 4; i++) {
        qz_point corner = barcode->outline.corners[i];
        printf("%.1f,%.1f%c", (double)corner.x, (double)corner.y, i < 3 ? ' ' : '\t');
    }
    for (int i = 0; i < barcode->length; i++) printf("%02x", barcode->bytes[i]);
    printf("\n");
}

int main(int argc, char **argv) {
    qz_decoder *decoder = qz_create();
    qz_options options = qz_default_options();
    int status = EXIT_SUCCESS;
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--live") == 0) {
            options.effort = QZ_LIVE;
            continue;
        }
        qz_image image = {.layout = QZ_GRAY};
        uint8_t *pixels = read_pgm(argv[i], &image);
        qz_report report;
        if (pixels && qz_decode(decoder, &image, &options, &report) == QZ_OK) {
            for (int k = 0; k < report.barcode_count; k++)
                print_barcode(argv[i], &report.barcodes[k]);
        } else {
            fprintf(stderr, "%s: not a readable 8-bit binary PGM file\n", argv[i]);
            status = EXIT_FAILURE;
        }
        free(pixels);
    }
    qz_destroy(decoder);
    return status;
}
