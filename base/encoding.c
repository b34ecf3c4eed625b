#include "base/encoding.h"

#include "base/compiler.h"

#include <stdint.h>
#include <string.h>

enum { LAST_CODE_POINT = 0x10FFFF };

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

mb_encoding mb_detect_encoding(const char *bytes, size_t size, bool needs_mark)
{
    for (const unicode_form *form = forms; form < forms + MB_COUNT_OF(forms); form++) {
        if (size >= form->mark_size && memcmp(bytes, form->mark, form->mark_size) == 0) {
            return (mb_encoding){form->name, form->mark_size};
        }
    }
    const bool may_be_wide = !needs_mark && size > 0 && memchr(bytes, 0, size) != NULL;
    for (const unicode_form *form = forms; may_be_wide && form->name != NULL; form++) {
        if (looks_like(form, bytes, size)) {
            return (mb_encoding){form->name, 0};
        }
    }
    return (mb_encoding){NULL, 0};
}
