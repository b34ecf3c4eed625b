#include "sim/trace/word.h"

#include <stdio.h>
#include <string.h>

static bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

/* Not tolower: a trace must mean the same in every locale. */
static char to_lower(char byte)
{
    return (char)(byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte);
}

/* All that is beyond ASCII counts as a letter. */
static bool is_letter(char byte)
{
    return (to_lower(byte) >= 'a' && to_lower(byte) <= 'z') || (uint8_t)byte >= 0x80;
}

trace_word word_from_text(const char *text, size_t length)
{
    trace_word word = {.text = text, .length = length, .is_number = length > 0};
    for (size_t i = 0; i < length && word.is_number; i++) {
        word.is_number = is_digit(text[i]);
        word.value = word.value * 10 + (uint8_t)(text[i] - '0');
    }
    return word;
}

bool word_to_number(const trace_word *word, uint64_t *number)
{
    *number = word->value;
    if (!word->is_number || word->length <= WORD_SHORT_DIGITS) {
        return word->is_number;
    }
    *number = 0;
    for (size_t i = 0; i < word->length; i++) {
        if (__builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, word->text[i] - '0', number)) {
            return false;
        }
    }
    return true;
}

bool word_is(const trace_word *word, const char *lower_case)
{
    size_t i = 0;
    while (i < word->length && lower_case[i] != '\0' && to_lower(word->text[i]) == lower_case[i]) {
        i++;
    }
    return i == word->length && lower_case[i] == '\0';
}

bool word_is_nearly(const trace_word *word, const char *lower_case)
{
    const char *typed = word->text;
    size_t typed_length = word->length;
    size_t length = strlen(lower_case);
    for (; typed_length > 0 && length > 0 && to_lower(*typed) == *lower_case; typed_length--) {
        typed++;
        lower_case++;
        length--;
    }
    while (typed_length > 0 && length > 0 &&
           to_lower(typed[typed_length - 1]) == lower_case[length - 1]) {
        typed_length--;
        length--;
    }
    const bool is_swap = typed_length == 2 && length == 2 && to_lower(typed[0]) == lower_case[1] &&
                         to_lower(typed[1]) == lower_case[0];
    return is_swap || (typed_length <= 1 && length <= 1);
}

bool word_is_numeral(const trace_word *word)
{
    const char *const text = word->text;
    const bool is_hexadecimal = word->length > 2 && text[0] == '0' && to_lower(text[1]) == 'x';
    bool has_digit = is_hexadecimal;
    for (size_t i = is_hexadecimal ? 2 : 0; i < word->length; i++) {
        const char byte = to_lower(text[i]);
        const bool belongs = is_hexadecimal ? byte >= 'a' && byte <= 'f' : byte == 'e' && has_digit;
        const bool is_wide_space = (uint8_t)byte >= 0x80 && has_digit; /* between thousands */
        if (is_letter(byte) && !belongs && !is_wide_space) {
            return false;
        }
        has_digit |= is_digit(byte);
    }
    return has_digit;
}

bool word_is_prose(const trace_word *word)
{
    size_t letters = 0;
    for (size_t i = 0; i < word->length; i++) {
        if (is_digit(word->text[i])) {
            return false;
        }
        const bool continues_character = ((uint8_t)word->text[i] & 0xC0) == 0x80;
        letters += is_letter(word->text[i]) && !continues_character;
    }
    return letters >= 2;
}

/* Looks at the character that starts `text`, by the table of RFC 3629. A fault is one byte long. */
static word_fault check_character(const uint8_t *text, size_t available, size_t *size)
{
    const uint8_t lead = text[0];
    *size = 1;
    if (lead < 0x80) {
        return lead < ' ' || lead == 0x7F ? WORD_HAS_CONTROL : WORD_SOUND;
    }
    const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    const uint8_t lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    const uint8_t highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    if (lead < 0xC2 || lead > 0xF4 || available < length || text[1] < lowest || text[1] > highest) {
        return WORD_NOT_UTF8;
    }
    for (size_t i = 2; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80) {
            return WORD_NOT_UTF8;
        }
    }
    if (lead == 0xC2 && text[1] < 0xA0) {
        return WORD_HAS_CONTROL;
    }
    *size = length;
    return WORD_SOUND;
}

word_fault word_find_fault(const trace_word *word)
{
    word_fault fault = WORD_SOUND;
    for (size_t i = 0, size; i < word->length && fault == WORD_SOUND; i += size) {
        fault = check_character((const uint8_t *)word->text + i, word->length - i, &size);
    }
    return fault;
}

word_quote word_quoted(const trace_word *word)
{
    enum { SHOWN_BYTES = 40, ESCAPE_LENGTH = sizeof "\\xNN" - 1 };
    _Static_assert((size_t)(SHOWN_BYTES + 1) * ESCAPE_LENGTH < WORD_QUOTE_SIZE, "it must fit");
    word_quote quote = {{0}};
    char *end = quote.text;
    size_t i = 0;
    for (size_t size; i < word->length && i < SHOWN_BYTES; i += size) {
        const uint8_t *const character = (const uint8_t *)word->text + i;
        if (check_character(character, word->length - i, &size) == WORD_SOUND) {
            memcpy(end, character, size);
            end += size;
        } else {
            end += snprintf(end, ESCAPE_LENGTH + 1, "\\x%02X", *character);
        }
    }
    if (i < word->length) {
        memcpy(end, "...", sizeof "...");
    }
    return quote;
}
