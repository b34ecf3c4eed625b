/* One word of a line, or one cell of a table, and what can be told from its spelling. */
#ifndef INPUT_WORD_H
#define INPUT_WORD_H

#include <minibase/base.h>
#include <string.h>

enum { WORD_SHORT_DIGITS = 19 /* so many digits always fit in 64 bits */ };

typedef struct text_word {
    const char *text; /* need not end with a NUL */
    size_t length;
    bool is_number; /* digits only, however many */
    uint64_t value; /* of a number of at most WORD_SHORT_DIGITS; see word_to_number */
} text_word;

text_word word_from_text(const char *text, size_t length);

static inline text_word word_from_string(const char *text)
{
    return word_from_text(text, strlen(text));
}

/* Whether it holds one of these ASCII characters. */
bool word_has_any(const text_word *word, const char *characters);

/* False for a word that is no number, or is past UINT64_MAX. */
bool word_to_number(const text_word *word, uint64_t *number);

/* Compares with a lower-case ASCII word, in any letter case. */
bool word_is(const text_word *word, const char *lower_case);

/* The same for a list such as "r,read", whose letter case does not matter either. */
bool word_is_among(const text_word *word, const char *list);

/* A number, or what people would call one: -1, 1.0, 1e6, 0x1F, 1,234, [7]. */
bool word_is_numeral(const text_word *word);

/* Like a word of a title and unlike most names of pages: two letters or more, and no digit. */
bool word_is_prose(const text_word *word);

/* What people write above a column: `page`, `Block`, `id`. */
bool word_is_heading(const text_word *word);

/* The character at `*position`, which moves past it; or -1 for a byte that is not UTF-8. */
int32_t word_next_character(const text_word *word, size_t *position);

typedef enum word_fault { WORD_SOUND, WORD_NOT_UTF8, WORD_HAS_CONTROL } word_fault;

word_fault word_find_fault(const text_word *word);

/* For messages: the word, or its start and "...". Whoever prints a message escapes its bytes. */
typedef struct word_quote {
    char text[48];
} word_quote;

word_quote word_quoted(const text_word *word);

#endif
