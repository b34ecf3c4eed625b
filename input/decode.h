/* Finds the encoding of a stream from its first bytes, and gives its text as UTF-8. */
#ifndef INPUT_DECODE_H
#define INPUT_DECODE_H

#include "input/stream.h"

#include <iconv.h>

enum {
    DECODE_BUFFER_SIZE = 1 << 14,
    DECODE_MIN_CAPACITY = 16 /* room for all that one character of any encoding can become */
};

/* Start with `(decoder){.input = input, .encoding = name_or_null}`. */
typedef struct decoder {
    stream *input;        /* borrowed */
    const char *encoding; /* what a byte-order mark or the text shows replaces what was given */
    bool needs_mark;      /* without a byte-order mark, nothing is guessed */
    bool detected;        /* the first bytes have been looked at */
    bool converts;        /* `converter` is open; otherwise bytes pass as they are */
    bool stuck;           /* the text ended early, at bytes that the encoding does not allow */
    iconv_t converter;
    size_t start, end; /* the part of `bytes` that has been read and not yet used */
    char bytes[DECODE_BUFFER_SIZE];
} decoder;

/* MB_ERR_ARGUMENT if iconv does not know the name. */
mb_status decode_check_encoding(const char *encoding);

/* As stream_read, with a capacity of at least DECODE_MIN_CAPACITY. At the end, look at `stuck`. */
mb_status decode_read(decoder *text, char *buffer, size_t capacity, size_t *size);

void decode_release(decoder *text);

#endif
