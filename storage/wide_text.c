#include "storage/wide_text.h"

#include "base/error.h"

#include <stdlib.h>

/* UTF-16 stores a character from 0x10000 on as two units: a high surrogate, then a low one. */
enum {
    HIGH_SURROGATES = 0xD800,
    LOW_SURROGATES = 0xDC00,
    SURROGATES_END = 0xE000,
    FIRST_PAIRED = 0x10000,
    LAST_CHARACTER = 0x10FFFF
};

static const mb_encoding utf8 = {.name = "UTF-8", .unit_size = 1};

/* The lowest character that needs 1, 2, 3 and 4 bytes of UTF-8. */
static const uint32_t utf8_starts[] = {0, 0x80, 0x800, FIRST_PAIRED};

static bool is_character(uint32_t code)
{
    return code <= LAST_CHARACTER && (code < HIGH_SURROGATES || code >= SURROGATES_END);
}

/* The readers give the number of bytes of the first character, or 0 if it is not valid. */
static size_t read_utf8(const char *bytes, size_t size, uint32_t *code)
{
    const uint8_t first = (uint8_t)bytes[0];
    const size_t length = first < 0x80 ? 1 : first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    if (length > size || (first & 0xC0) == 0x80 || first >= 0xF8) {
        return 0;
    }
    *code = length == 1 ? first : first & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        *code = *code << 6 | ((uint8_t)bytes[i] & 0x3FU);
    }
    return *code >= utf8_starts[length - 1] && is_character(*code) ? length : 0;
}

static size_t read_wide(const mb_encoding *wide, const char *bytes, size_t size, uint32_t *code)
{
    if (size < wide->unit_size) {
        return 0;
    }
    *code = mb_encoding_load_unit(wide, bytes);
    if (wide->unit_size == 2 && size >= 4 && *code >> 10 == HIGH_SURROGATES >> 10) {
        const uint32_t low = mb_encoding_load_unit(wide, bytes + 2);
        *code = FIRST_PAIRED + ((*code - HIGH_SURROGATES) << 10) + (low - LOW_SURROGATES);
        return low >> 10 == LOW_SURROGATES >> 10 ? 4 : 0;
    }
    return is_character(*code) ? wide->unit_size : 0;
}

static void write_unit(const mb_encoding *encoding, uint32_t unit, mb_bytes *text)
{
    for (size_t i = 0; i < encoding->unit_size; i++) {
        const size_t byte = encoding->is_big_endian ? encoding->unit_size - 1 - i : i;
        text->data[text->size++] = (char)(unit >> 8 * byte & 0xFF);
    }
}

static void write_character(const mb_encoding *encoding, uint32_t code, mb_bytes *text)
{
    if (encoding->unit_size == 1 && code >= utf8_starts[1]) {
        unsigned more = code >= utf8_starts[3] ? 3 : code >= utf8_starts[2] ? 2 : 1;
        write_unit(encoding, 0xFF80U >> more | code >> 6 * more, text);
        while (more-- > 0) {
            write_unit(encoding, 0x80 | (code >> 6 * more & 0x3F), text);
        }
    } else if (encoding->unit_size == 2 && code >= FIRST_PAIRED) {
        write_unit(encoding, HIGH_SURROGATES + ((code - FIRST_PAIRED) >> 10), text);
        write_unit(encoding, LOW_SURROGATES + (code & 0x3FF), text);
    } else {
        write_unit(encoding, code, text);
    }
}

static mb_status convert(const char *path, const mb_encoding *from, const mb_encoding *to,
                         mb_bytes *text)
{
    /* UTF-8 is at most one and a half times as long as UTF-16. */
    mb_bytes converted = {malloc((to->unit_size == 4 ? 4 : 2) * text->size + 1), 0};
    if (converted.data == NULL) {
        return MB_FAIL_MEMORY(path);
    }
    for (size_t at = 0, length; at < text->size; at += length) {
        uint32_t code = 0;
        length = from->unit_size == 1 ? read_utf8(text->data + at, text->size - at, &code)
                                      : read_wide(from, text->data + at, text->size - at, &code);
        if (length == 0) {
            free(converted.data);
            return MB_FAIL(MB_ERR_CORRUPT, "%s: byte %zu is not valid %s", path, at + 1,
                           from->name);
        }
        write_character(to, code, &converted);
    }
    free(text->data);
    *text = converted;
    return MB_OK;
}

mb_status mb_wide_text_decode(const char *path, mb_encoding wide, mb_bytes *text)
{
    return convert(path, &wide, &utf8, text);
}

mb_status mb_wide_text_encode(const char *path, mb_encoding wide, mb_bytes *text)
{
    return convert(path, &utf8, &wide, text);
}
