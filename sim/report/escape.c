#include "sim/report/escape.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { ESCAPE_LENGTH = 4 }; /* of \xNN */

typedef struct character {
    int32_t code;
    size_t length; /* in bytes; 0 if the first byte has to be escaped */
} character;

/* Controls, line separators, and the marks that reverse the direction of what follows. */
static bool disturbs_display(int32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

static character next_character(const char *text, const char *end)
{
    int32_t code;
    const utf8proc_ssize_t length = utf8proc_iterate((const uint8_t *)text, end - text, &code);
    return (character){code, length <= 0 || disturbs_display(code) ? 0 : (size_t)length};
}

static void print_range(const char *text, const char *end, bool keeps_tabs, FILE *stream)
{
    while (text < end) {
        size_t run = 0;
        for (size_t length = 1; length > 0 && text + run < end; run += length) {
            const bool is_plain =
                (text[run] >= ' ' && text[run] <= '~') || (keeps_tabs && text[run] == '\t');
            length = is_plain ? 1 : next_character(text + run, end).length;
        }
        fwrite(text, 1, run, stream);
        text += run;
        if (text < end) {
            fprintf(stream, "\\x%02X", (uint8_t)*text++);
        }
    }
}

/* Prints the text up to the first of the ASCII characters `stops`, and returns where that is. */
static const char *print_until(const char *text, const char *stops, FILE *stream)
{
    const char *const end = text + strcspn(text, stops);
    print_range(text, end, false, stream);
    return end;
}

void sim_text_print(const char *text, FILE *stream)
{
    print_until(text, "", stream);
}

void sim_text_print_bytes(const void *bytes, size_t size, FILE *stream)
{
    print_range(bytes, (const char *)bytes + size, true, stream);
}

void sim_text_print_word(const char *text, FILE *stream)
{
    for (; *(text = print_until(text, " ", stream)) != '\0'; text++) {
        fputc('_', stream);
    }
}

size_t sim_text_width(const char *text)
{
    size_t width = 0;
    for (const char *const end = text + strlen(text); text < end;) {
        const character next = next_character(text, end);
        width += next.length == 0 ? ESCAPE_LENGTH : (size_t)utf8proc_charwidth(next.code);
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
    for (; *(text = print_until(text, "\"", stream)) != '\0'; text++) {
        fputs("\"\"", stream);
    }
    fputs(quote, stream);
}
