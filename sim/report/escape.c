#include "sim/report/escape.h"

#include <locale.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum { ESCAPE_LENGTH = 4 }; /* of \xNN */

typedef struct character {
    uint32_t code;
    size_t length; /* in bytes; 0 if the first byte has to be escaped */
} character;

/* Controls, line separators, and the marks that reverse the direction of what follows. */
static bool disturbs_display(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

static character next_character(const char *text)
{
    static const uint32_t lowest_code[] = {0, 0, 0x80, 0x800, 0x10000}; /* by length */
    const character escaped = {0};
    const uint8_t *const bytes = (const uint8_t *)text;
    if (bytes[0] < 0x80) {
        return disturbs_display(bytes[0]) ? escaped : (character){bytes[0], 1};
    }
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8) {
        return escaped;
    }
    const size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return escaped;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code < lowest_code[length] || code > 0x10FFFF || is_surrogate || disturbs_display(code)) {
        return escaped;
    }
    return (character){code, length};
}

/* Prints the first character, and returns what follows it. */
static const char *print_character(const char *text, FILE *stream)
{
    const size_t length = next_character(text).length;
    if (length == 0) {
        fprintf(stream, "\\x%02X", (uint8_t)*text);
        return text + 1;
    }
    fwrite(text, 1, length, stream);
    return text + length;
}

void sim_text_print(const char *text, FILE *stream)
{
    while (*text != '\0') {
        text = print_character(text, stream);
    }
}

void sim_text_print_word(const char *text, FILE *stream)
{
    while (*text != '\0') {
        if (*text == ' ') {
            fputc('_', stream);
            text++;
        } else {
            text = print_character(text, stream);
        }
    }
}

/* wcwidth knows wide and combining characters only in a UTF-8 locale, and the program's is "C". */
static size_t character_width(uint32_t code)
{
    const locale_t unicode = code < 0x80 ? NULL : newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    if (unicode == NULL) {
        return 1;
    }
    const locale_t previous = uselocale(unicode);
    const int width = wcwidth((wchar_t)code);
    uselocale(previous);
    freelocale(unicode);
    return width < 0 ? 1 : (size_t)width;
}

size_t sim_text_width(const char *text)
{
    size_t width = 0;
    while (*text != '\0') {
        const character next = next_character(text);
        width += next.length == 0 ? ESCAPE_LENGTH : character_width(next.code);
        text += next.length == 0 ? 1 : next.length;
    }
    return width;
}

json_t *sim_text_to_json(const char *text)
{
    char *shown = NULL;
    size_t length = 0;
    FILE *const stream = open_memstream(&shown, &length);
    if (stream == NULL) {
        return NULL;
    }
    sim_text_print(text, stream);
    const bool is_whole = !ferror(stream);
    json_t *const string = fclose(stream) == 0 && is_whole ? json_stringn(shown, length) : NULL;
    free(shown);
    return string;
}

void sim_text_print_csv(const char *text, FILE *stream)
{
    /* A semicolon is the separator of spreadsheets in many countries. */
    const char *const quote = strpbrk(text, ",;\"") != NULL ? "\"" : "";
    const char first = text[strspn(text, " ")];
    fputs(quote, stream);
    if (first != '\0' && strchr("=+-@", first) != NULL) {
        fputc('\'', stream);
    }
    while (*text != '\0') {
        if (*text == '"') {
            fputc('"', stream);
        }
        text = print_character(text, stream);
    }
    fputs(quote, stream);
}
