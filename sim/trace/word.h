/* One word of a trace, or one cell of a table, and what can be told from its spelling. */
#ifndef SIM_TRACE_WORD_H
#define SIM_TRACE_WORD_H

#include <minibase/base.h>

enum {
    WORD_SHORT_DIGITS = 19, /* so many digits never reach TRACE_FIRST_NAMED_PAGE */
    WORD_QUOTE_SIZE = 200
};

typedef struct trace_word {
    const char *text; /* need not end with a NUL */
    size_t length;
    bool is_number; /* digits only, however many */
    uint64_t value; /* of a number of at most WORD_SHORT_DIGITS; see word_to_number */
} trace_word;

trace_word word_from_text(const char *text, size_t length);

/* False for a word that is no number, or is past UINT64_MAX. */
bool word_to_number(const trace_word *word, uint64_t *number);

/* Compares with a lower-case ASCII word, in any letter case. */
bool word_is(const trace_word *word, const char *lower_case);

/* The same, but one letter may be added, lost or changed, or two neighbours swapped. */
bool word_is_nearly(const trace_word *word, const char *lower_case);

/* A number, or what people would call one: -1, 1.0, 1e6, 0x1F, 1,234, [7]. */
bool word_is_numeral(const trace_word *word);

/* Like a word of a title and unlike most names of pages: two letters or more, and no digit. */
bool word_is_prose(const trace_word *word);

typedef enum word_fault { WORD_SOUND, WORD_NOT_UTF8, WORD_HAS_CONTROL } word_fault;

word_fault word_find_fault(const trace_word *word);

/* For messages: the start of the word, with \xNN for each byte that a terminal should not get. */
typedef struct word_quote {
    char text[WORD_QUOTE_SIZE];
} word_quote;

word_quote word_quoted(const trace_word *word);

#endif
