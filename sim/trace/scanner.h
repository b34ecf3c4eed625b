/* Splits a line of a native or ARC trace into words.
 *
 * Blanks and commas separate words, and so do their Unicode kin. A semicolon does too, except among
 * other punctuation, where it is part of a name such as `&amp;`. A word that starts with # begins a
 * comment. The rare separators are overwritten with spaces as they are met, so a copy of a scanner
 * can look ahead. */
#ifndef SIM_TRACE_SCANNER_H
#define SIM_TRACE_SCANNER_H

#include "input/lines.h"
#include "input/word.h"
#include "sim/trace/trace.h"

/* Where a line that is too long for the text reader may be broken. */
#define SCANNER_BREAKS " \t,;"

/* The marks of a list, which separate words too: arrows, a dash between blanks, and the pair of
 * quotes or brackets that stands around the whole trace. */
typedef struct list_marks {
    const char *around[3]; /* ends with NULL */
} list_marks;

/* `(scanner){.next = line.text}` scans a line up to its first NUL. */
typedef struct scanner {
    char *next;
    const list_marks *marks; /* or NULL, and then such marks are parts of words */
    bool has_given;          /* a word of this line */
} scanner;

/* Looks ahead in `text` for quotes or brackets around all of it. */
mb_status scanner_find_marks(text_reader *text, list_marks *marks);

/* False at the end of the line or at a comment; `next` then points at the NUL or the #. */
bool scanner_next(scanner *words, text_word *word);

/* The same, but commas and semicolons inside the word are part of it. */
bool scanner_next_label(scanner *words, text_word *word);

/* At a comment: whether that is really a spreadsheet's #N/A or #DIV/0!, where it could not compute
 * a page. Either way, `word` is the comment's first word. */
bool scanner_is_at_lost_cell(const scanner *words, text_word *word);

/* These two look at a line whose first word has been taken. */

/* A line of only `*`, which some published traces hold. */
bool scanner_is_stars(const text_word *first, scanner rest);

/* A row such as `R 5` or `w,5`, or if `may_swap`, `5 R`. Fills in TRACE_READ or TRACE_WRITE, and
 * the page. */
bool scanner_is_access(const text_word *first, scanner rest, bool may_swap, trace_verb *verb,
                       text_word *page);

#endif
