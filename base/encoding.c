#include "base/encoding.h"

#include "base/compiler.h"

#include <stdint.h>
#include <string.h>

enum { LAST_CODE_POINT = 0x10FFFF };

typedef struct unicode_form {
    mb_encoding encoding;
    const char *mark;
} unicode_form;

/* UTF-32 comes first, because the mark of UTF-32LE starts with that of UTF-16LE. */
static const unicode_form forms[] = {
    {{"UTF-32LE", 4, 4, false}, "\xFF\xFE\0\0"}, {{"UTF-32BE", 4, 4, true}, "\0\0\xFE\xFF"},
    {{"UTF-16LE", 2, 2, false}, "\xFF\xFE"},     {{"UTF-16BE", 2, 2, true}, "\xFE\xFF"},
    {{NULL, 3, 1, false}, "\xEF\xBB\xBF"}, /* UTF-8, which needs no conversion */
};

uint32_t mb_encoding_load_unit(const mb_encoding *encoding, const char *bytes)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding->unit_size; i++) {
        unit =
            unit << 8 | (uint8_t)bytes[encoding->is_big_endian ? i : encoding->unit_size - 1 - i];
    }
    return unit;
}

/* Without a mark, wide text shows by its ASCII characters, which are padded with zero bytes. Where
 * those are the minority, as in Chinese, one must be a line end. */
static bool looks_like(const mb_encoding *form, const char *bytes, size_t size)
{
    const size_t units = size / form->unit_size;
    size_t ascii = 0;
    bool has_line_end = false;
    for (size_t i = 0; i < units; i++) {
        const uint32_t unit = mb_encoding_load_unit(form, bytes + i * form->unit_size);
        if (unit < '\t' || unit > LAST_CODE_POINT) {
            return false;
        }
        ascii += unit < 0x80;
        has_line_end |= unit == '\n' || unit == '\r';
    }
    return ascii > units / (has_line_end ? 8 : 2);
}

mb_encoding mb_detect_encoding(const char *bytes, size_t size, bool needs_mark)
{
    for (const unicode_form *form = forms; form < forms + MB_COUNT_OF(forms); form++) {
        const size_t mark_size = form->encoding.mark_size;
        if (size >= mark_size && memcmp(bytes, form->mark, mark_size) == 0) {
            return form->encoding;
        }
    }
    const bool may_be_wide = !needs_mark && size > 0 && memchr(bytes, 0, size) != NULL;
    for (const unicode_form *form = forms; may_be_wide && form->encoding.name != NULL; form++) {
        if (looks_like(&form->encoding, bytes, size)) {
            mb_encoding unmarked = form->encoding;
            unmarked.mark_size = 0;
            return unmarked;
        }
    }
    return (mb_encoding){.unit_size = 1};
}
