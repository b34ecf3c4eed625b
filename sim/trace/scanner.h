/* Splits a line of a native or ARC trace into words.
 *
 * Blanks and commas separate words, and so do their Unicode kin. A semicolon does too, except among
 * other punctuation, where it is part of a name such as `&amp;`. A word that starts with # begins a
 * comment. The rare separators are overwritten with spaces as they are met, so a copy of a scanner
 * can look ahead. */
#ifndef SIM_TRACE_SCANNER_H
#define SIM_TRACE_SCANNER_H

#include "input/lines.h"
#include "sim/trace/trace.h"
#include "sim/trace/word.h"

/* Where a line that is too long for the text reader may be broken. */
#define SCANNER_BREAKS " \t,;"

/* `(scanner){line.text}` scans a line up to its first NUL. */
typedef struct scanner {
    char *next;
} scanner;

/* False at the end of the line or at a comment; `next` then points at the NUL or the #. */
bool scanner_next(scanner *words, trace_word *word);

/* The same, but commas and semicolons inside the word are part of it. */
bool scanner_next_label(scanner *words, trace_word *word);

/* These look at a line whose first word has been taken. */

/* A line of only `*`, which some published traces hold. */
bool scanner_is_stars(const trace_word *first, scanner rest);

/* A row such as `R 5` or `w,5`: fills in TRACE_READ or TRACE_WRITE, and the page. */
bool scanner_is_access(const trace_word *first, scanner rest, trace_verb *verb, trace_word *page);

#endif
