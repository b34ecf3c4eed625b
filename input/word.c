#include "input/word.h"

#include <stdio.h>
#include <strings.h>
#include <utf8proc.h>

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

text_word word_from_text(const char *text, size_t length)
{
    text_word word = {.text = text, .length = length, .is_number = length > 0};
    for (size_t i = 0; i < length && word.is_number; i++) {
        word.is_number = is_digit(text[i]);
        word.value = word.value * 10 + (uint8_t)(text[i] - '0');
    }
    return word;
}

bool word_has_any(const text_word *word, const char *characters)
{
    while (*characters != '\0' && memchr(word->text, *characters, word->length) == NULL) {
        characters++;
    }
    return *characters != '\0';
}

bool word_to_number(const text_word *word, uint64_t *number)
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

bool word_is(const text_word *word, const char *lower_case)
{
    size_t i = 0;
    while (i < word->length && lower_case[i] != '\0' && to_lower(word->text[i]) == lower_case[i]) {
        i++;
    }
    return i == word->length && lower_case[i] == '\0';
}

bool word_is_among(const text_word *word, const char *list)
{
    for (size_t length; *list != '\0'; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (length == word->length && strncasecmp(list, word->text, length) == 0) {
            return true;
        }
    }
    return false;
}

bool word_is_numeral(const text_word *word)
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

bool word_is_prose(const text_word *word)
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

bool word_is_heading(const text_word *word)
{
    /* A noun, and perhaps an ending, as in page_id, PageNo and "block number". */
    for (size_t length = 1; length <= word->length; length++) {
        const text_word noun = {.text = word->text, .length = length};
        const size_t joint = length < word->length && strchr("_- ", word->text[length]) != NULL;
        const text_word ending = {.text = word->text + length + joint,
                                  .length = word->length - length - joint};
        if ((ending.length == 0 || word_is_among(&ending, "s,id,no,nr,num,number,name")) &&
            word_is_among(&noun, "addr,address,block,id,key,lba,name,obj,object,offset,page,"
                                 "reference,sequence,trace,url")) {
            return true;
        }
    }
    return false;
}

int32_t word_next_character(const text_word *word, size_t *position)
{
    int32_t code;
    const utf8proc_ssize_t size =
        utf8proc_iterate((const uint8_t *)word->text + *position,
                         (utf8proc_ssize_t)(word->length - *position), &code);
    *position += size > 0 ? (size_t)size : 1;
    return size > 0 ? code : -1;
}

word_fault word_find_fault(const text_word *word)
{
    for (size_t position = 0; position < word->length;) {
        const int32_t code = word_next_character(word, &position);
        if (code < ' ' || (code >= 0x7F && code < 0xA0)) {
            return code < 0 ? WORD_NOT_UTF8 : WORD_HAS_CONTROL;
        }
    }
    return WORD_SOUND;
}

word_quote word_quoted(const text_word *word)
{
    enum { SHOWN_BYTES = 40 }; /* and the rest of a character, so that none is cut in two */
    size_t length = 0;
    while (length < word->length && length < SHOWN_BYTES) {
        word_next_character(word, &length);
    }
    word_quote quote;
    snprintf(quote.text, sizeof quote.text, "%.*s%s", (int)length, word->text,
             length < word->length ? "..." : "");
    return quote;
}
