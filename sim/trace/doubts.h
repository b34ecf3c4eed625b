/* Any word can name a page, so a slip of the pen is no error: it becomes one more page. This
 * watches the pages of reference strings and tables go by, and at the end warns of the first word
 * of each kind that was probably not meant as one. */
#ifndef SIM_TRACE_DOUBTS_H
#define SIM_TRACE_DOUBTS_H

#include "sim/trace/trace_input.h"

typedef enum doubt_kind {
    DOUBT_NAME,        /* any name, which is odd if nearly all pages are numbers */
    DOUBT_NUMERAL,     /* 1.0, -1 or 0x1F, which is odd beside any number */
    DOUBT_ROUNDED,     /* 1.23E+11 */
    DOUBT_PUNCTUATION, /* [A or "A" or A|B */
    DOUBT_LEAD_IN,     /* words before the numbers of a line */
    DOUBT_NO_VERB,     /* a line starts with nearly a verb, which is odd among verbs */
    DOUBT_NO_MARK,     /* free 5, which is odd there too */
    DOUBT_LABEL,       /* Pages: */
    DOUBT_CALL,        /* Pin(1) */
    DOUBT_SLASHES,     /* a comment of another language */
    DOUBT_ACCESS_ROW,  /* R 5, in a file that is not all such rows */
    DOUBT_COMMENT,     /* #5 after a page, or a spreadsheet's #N/A */
    DOUBT_SPACES,      /* within the only cell of a row */
    DOUBT_KINDS
} doubt_kind;

typedef struct doubt {
    uint64_t count;
    uint64_t line; /* of the first */
    word_quote word;
} doubt;

/* Starts as zeros. */
typedef struct trace_doubts {
    uint64_t numbers;    /* references to pages that are numbers */
    uint64_t verb_lines; /* the caller counts them */
    uint32_t known_names;
    doubt kinds[DOUBT_KINDS];
} trace_doubts;

void doubts_add(trace_doubts *doubts, doubt_kind kind, const trace_word *word, uint64_t line);

/* For the one below. */
void doubts_see_name(trace_doubts *doubts, const trace_input *input, const trace_word *word,
                     uint64_t line);

/* As input_page, with an eye on the word. */
static inline mb_status doubts_page(trace_doubts *doubts, trace_input *input,
                                    const trace_word *word, uint64_t line, mb_page_id *page)
{
    const mb_status status = input_page(input, word, line, page);
    if (word->is_number) {
        doubts->numbers++;
    } else {
        doubts_see_name(doubts, input, word, line);
    }
    return status;
}

void doubts_report(const trace_doubts *doubts, trace_input *input);

#endif
