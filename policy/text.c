#include "policy/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void mb_text_append(char *text, size_t size, const char *format, ...)
{
    const size_t length = strnlen(text, size);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + length, size - length, format, arguments);
    va_end(arguments);
}

void mb_text_append_item(char *text, size_t size, const char *word)
{
    mb_text_append(text, size, "%s%s", text[0] == '\0' ? "" : ", ", word);
}

void mb_text_append_choice(char *text, size_t size, const char *wanted, const char *taken)
{
    if (strcmp(wanted, taken) != 0) {
        mb_text_append(text, size, ", but %s has no unpinned page", wanted);
    }
    mb_text_append(text, size, ": the oldest unpinned page of %s", taken);
}

void mb_text_append_trail(char *text, size_t size, const char *before, const mb_trail *trail,
                          const char *after)
{
    if (trail->count == 0) {
        return;
    }
    mb_text_append(text, size, "%s frame%s", before, trail->count == 1 ? "" : "s");
    for (unsigned index = 0; index < trail->count && index < MB_TRAIL_LENGTH; index++) {
        mb_text_append(text, size, "%s %u", index == 0 ? "" : ",", trail->first[index] + 1);
    }
    if (trail->count > MB_TRAIL_LENGTH) {
        mb_text_append(text, size, " and %" PRIu64 " more", trail->count - MB_TRAIL_LENGTH);
    }
    mb_text_append(text, size, "%s", after);
}
