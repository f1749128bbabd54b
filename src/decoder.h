/* The path of a picture, behind the checks of the public interface. */
#ifndef QZ_DECODER_H
#define QZ_DECODER_H

#include "base/arena.h"
#include "quietzone.h"
#include "stream/stream.h"

struct qz_decoder {
    qz_arena scratch; /* One call's pyramid, regions and working memory. */
    qz_arena results; /* What the last report points to. */
    qz_stream stream;
    qz_escape out_of_memory;
};

/** One call's valid arguments. The image has been cut to the options' region. */
typedef struct {
    qz_image image;
    const qz_options *options;
    bool is_video;
    double time_ms;
} qz_request;

qz_report qz_run(qz_decoder *decoder, const qz_request *request);

#endif
