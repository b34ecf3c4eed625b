#include "sim/trace/scanner.h"

#include "base/compiler.h"

#include <string.h>

/* Ordinary ASCII has none of these. */
enum { SEPARATES = 1, ENDS_LINE = 2, MAY_SEPARATE = 4 };

static const uint8_t byte_kinds[256] = {
    ['\0'] = ENDS_LINE,    [' '] = SEPARATES,     ['\t'] = SEPARATES,    ['\v'] = SEPARATES,
    ['\f'] = SEPARATES,    [','] = SEPARATES,     [';'] = MAY_SEPARATE,  [0xC2] = MAY_SEPARATE,
    [0xE2] = MAY_SEPARATE, [0xE3] = MAY_SEPARATE, [0xEF] = MAY_SEPARATE,
};

/* What text that was pasted from a slide or a web page has between its words. */
static const char *const wide_separators[] = {
    u8"\u00A0", u8"\u2002", u8"\u2003", u8"\u2007", u8"\u2009", u8"\u200A", /* spaces */
    u8"\u200B", u8"\u202F", u8"\u3000", u8"\u3001", u8"\uFF0C",             /* and commas */
    u8"\uFEFF", /* a byte-order mark, where files were joined */
};

static unsigned kind_of(const char *byte)
{
    return byte_kinds[(uint8_t)*byte];
}

/* Says whether there were any. No separator holds an ASCII byte, so none reaches past `end`. */
static bool blank_wide_separators(char *start, const char *end)
{
    bool found = false;
    for (char *byte = start; byte < end; byte++) {
        for (size_t i = 0; kind_of(byte) == MAY_SEPARATE && i < MB_COUNT_OF(wide_separators); i++) {
            const size_t size = strlen(wide_separators[i]);
            if (strncmp(byte, wide_separators[i], size) == 0) {
                memset(byte, ' ', size);
                found = true;
            }
        }
    }
    return found;
}

static bool blank_semicolons(char *start, const char *end)
{
    for (const char *byte = start; byte < end; byte++) {
        if (strchr("&<>(){}$`'\"\\", *byte) != NULL) {
            return false;
        }
    }
    bool found = false;
    for (char *byte = start; byte < end; byte++) {
        if (*byte == ';') {
            *byte = ' ';
            found = true;
        }
    }
    return found;
}

static char *skip_separators(char *byte)
{
    while (kind_of(byte) == SEPARATES) {
        byte++;
    }
    return byte;
}

bool scanner_next(scanner *words, trace_word *word)
{
    for (;;) {
        char *const start = words->next = skip_separators(words->next);
        if (*start == '\0' || *start == '#') {
            return false;
        }
        char *end = start;
        uint64_t value = 0;
        for (; *end >= '0' && *end <= '9'; end++) {
            value = value * 10 + (uint8_t)(*end - '0');
        }
        const char *const digits_end = end;
        unsigned kinds = 0;
        for (; (kind_of(end) & (SEPARATES | ENDS_LINE)) == 0; end++) {
            kinds |= kind_of(end);
        }
        if (MB_UNLIKELY(kinds != 0) &&
            (blank_wide_separators(start, end) || blank_semicolons(start, end))) {
            continue;
        }
        *word = (trace_word){start, (size_t)(end - start), end == digits_end, value};
        words->next = end;
        return true;
    }
}

bool scanner_next_label(scanner *words, trace_word *word)
{
    blank_wide_separators(words->next, words->next + strlen(words->next));
    char *const start = words->next += strspn(words->next, " \t\v\f,;");
    if (*start == '\0' || *start == '#') {
        return false;
    }
    size_t length = strcspn(start, " \t\v\f");
    const bool has_entity = memchr(start, '&', length) != NULL;
    while (start[length - 1] == ',' || (start[length - 1] == ';' && !has_entity)) {
        length--; /* a spreadsheet's padding */
    }
    *word = word_from_text(start, length);
    words->next += length;
    return true;
}

bool scanner_is_stars(const trace_word *first, scanner rest)
{
    trace_word word = *first;
    while (word.text[0] == '*' && strspn(word.text, "*") == word.length) {
        if (!scanner_next(&rest, &word)) {
            return true;
        }
    }
    return false;
}

bool scanner_is_access(const trace_word *first, scanner rest, trace_verb *verb, trace_word *page)
{
    if (first->length != 1) {
        return false;
    }
    const bool is_write = word_is(first, "w");
    trace_word extra;
    *verb = is_write ? TRACE_WRITE : TRACE_READ;
    return (is_write || word_is(first, "r")) && scanner_next(&rest, page) &&
           !scanner_next(&rest, &extra);
}
