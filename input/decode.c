#include "input/decode.h"

#include "base/compiler.h"
#include "base/error.h"

#include <string.h>

enum { LONGEST_MARK = 4, LAST_CODE_POINT = 0x10FFFF };

typedef struct unicode_form {
    const char *name;
    const char *mark;
    size_t mark_size;
    size_t unit_size;
    bool big_endian;
} unicode_form;

/* UTF-32 comes first, because the mark of UTF-32LE starts with that of UTF-16LE. */
static const unicode_form forms[] = {
    {"UTF-32LE", "\xFF\xFE\0\0", 4, 4, false}, {"UTF-32BE", "\0\0\xFE\xFF", 4, 4, true},
    {"UTF-16LE", "\xFF\xFE", 2, 2, false},     {"UTF-16BE", "\xFE\xFF", 2, 2, true},
    {NULL, "\xEF\xBB\xBF", 3, 1, false}, /* UTF-8, which needs no conversion */
};

static uint32_t load_unit(const unicode_form *form, const char *bytes)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < form->unit_size; i++) {
        unit = unit << 8 | (uint8_t)bytes[form->big_endian ? i : form->unit_size - 1 - i];
    }
    return unit;
}

/* Without a mark, wide text shows by its ASCII characters, which are padded with zero bytes. Where
 * those are the minority, as in Chinese, one must be a line end. */
static bool looks_like(const unicode_form *form, const char *bytes, size_t size)
{
    const size_t units = size / form->unit_size;
    size_t ascii = 0;
    bool has_line_end = false;
    for (size_t i = 0; i < units; i++) {
        const uint32_t unit = load_unit(form, bytes + i * form->unit_size);
        if (unit < '\t' || unit > LAST_CODE_POINT) {
            return false;
        }
        ascii += unit < 0x80;
        has_line_end |= unit == '\n' || unit == '\r';
    }
    return ascii > units / (has_line_end ? 8 : 2);
}

static void choose_encoding(decoder *text)
{
    for (const unicode_form *form = forms; form < forms + MB_COUNT_OF(forms); form++) {
        if (text->end >= form->mark_size && memcmp(text->bytes, form->mark, form->mark_size) == 0) {
            text->encoding = form->name;
            text->start = form->mark_size;
            return;
        }
    }
    if (text->needs_mark || memchr(text->bytes, 0, text->end) == NULL) {
        return;
    }
    for (const unicode_form *form = forms; form->name != NULL && text->encoding == NULL; form++) {
        if (looks_like(form, text->bytes, text->end)) {
            text->encoding = form->name;
        }
    }
}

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
    choose_encoding(text);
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
