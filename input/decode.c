#include "input/decode.h"

#include "base/compiler.h"
#include "base/encoding.h"
#include "base/error.h"

#include <string.h>

enum { LONGEST_MARK = 4 };

static mb_status open_converter(const char *encoding, iconv_t *converter)
{
    *converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)*converter != -1) {
        return MB_OK;
    }
    if (errno == EINVAL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "unknown encoding '%s'; 'iconv -l' lists them", encoding);
    }
    return MB_FAIL_ERRNO("cannot convert from %s", encoding);
}

mb_status decode_check_encoding(const char *encoding)
{
    iconv_t converter;
    const mb_status status = open_converter(encoding, &converter);
    if (status == MB_OK) {
        iconv_close(converter);
    }
    return status;
}

/* Keeps the unused bytes, which are at most part of a character, and adds to them. */
static mb_status read_more(decoder *text, size_t *size)
{
    memmove(text->bytes, text->bytes + text->start, text->end - text->start);
    text->end -= text->start;
    text->start = 0;
    const mb_status status =
        stream_read(text->input, text->bytes + text->end, sizeof text->bytes - text->end, size);
    text->end += *size;
    return status;
}

/* A short first line must not wait for the next: the writer may be waiting for its answer. */
static bool has_enough_to_detect(const decoder *text)
{
    const bool has_line = memchr(text->bytes, '\n', text->end) != NULL ||
                          memchr(text->bytes, '\r', text->end) != NULL;
    return text->end >= LONGEST_MARK || (has_line && memchr(text->bytes, 0, text->end) == NULL);
}

static mb_status detect(decoder *text)
{
    for (size_t size = 1; size > 0 && !has_enough_to_detect(text);) {
        const mb_status status = read_more(text, &size);
        if (status != MB_OK) {
            return status;
        }
    }
    const mb_encoding found = mb_detect_encoding(text->bytes, text->end, text->needs_mark);
    if (found.name != NULL || found.mark_size > 0) {
        text->encoding = found.name;
        text->start = found.mark_size;
    }
    const mb_status status =
        text->encoding == NULL ? MB_OK : open_converter(text->encoding, &text->converter);
    text->detected = status == MB_OK;
    text->converts = status == MB_OK && text->encoding != NULL;
    return status;
}

static mb_status convert(decoder *text, char *buffer, size_t capacity, size_t *size)
{
    while (!text->stuck) {
        char *in = text->bytes + text->start;
        size_t in_left = text->end - text->start;
        char *out = buffer;
        size_t out_left = capacity;
        const size_t result = iconv(text->converter, &in, &in_left, &out, &out_left);
        text->stuck = result == (size_t)-1 && errno == EILSEQ;
        text->start = text->end - in_left;
        *size = capacity - out_left;
        if (*size > 0 || text->stuck) {
            break;
        }
        size_t added;
        const mb_status status = read_more(text, &added);
        if (status != MB_OK) {
            return status;
        }
        if (added == 0) {
            text->stuck = in_left > 0;
            /* Some converters hold a letter back, in case an accent follows. */
            text->stuck |= iconv(text->converter, NULL, NULL, &out, &out_left) == (size_t)-1;
            *size = capacity - out_left;
            break;
        }
    }
    return MB_OK;
}

mb_status decode_read(decoder *text, char *buffer, size_t capacity, size_t *size)
{
    *size = 0;
    const mb_status status = text->detected ? MB_OK : detect(text);
    if (status != MB_OK) {
        return status;
    }
    if (text->converts) {
        return convert(text, buffer, capacity, size);
    }
    if (text->start == text->end) {
        return stream_read(text->input, buffer, capacity, size);
    }
    *size = MB_MIN(capacity, text->end - text->start);
    memcpy(buffer, text->bytes + text->start, *size);
    text->start += *size;
    return MB_OK;
}

void decode_release(decoder *text)
{
    if (text->converts) {
        iconv_close(text->converter);
    }
}
