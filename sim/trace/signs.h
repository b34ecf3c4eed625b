/* Signs that a word, though it is a valid name of a page, was written as something else. */
#ifndef SIM_TRACE_SIGNS_H
#define SIM_TRACE_SIGNS_H

#include "sim/trace/scanner.h"

/* What people write above a column of pages: `page`, `Block`, `trace`. */
bool signs_of_heading(const trace_word *word);

/* Like the first word of a sentence: `Homework`, but not `root`, `LEAF` or `P1`. */
bool signs_of_sentence(const trace_word *word);

/* The end of a label: `string:`, or the `=` of `refs = A B`. */
bool signs_of_label(const trace_word *word);

/* A comment of C or its kin. */
bool signs_of_comment(const trace_word *word);

/* For a word that starts with #: #N/A, #DIV/0! and their kin, where a spreadsheet could not compute
 * a page. */
bool signs_of_spreadsheet_error(const trace_word *word);

/* A verb that is joined to its page: `Pin(1)`, `W(A)`, `read:5`. */
bool signs_of_call(const trace_word *word);

/* Whether a line is a few words and then numbers to its end, as `Reference string 1 2 3` is. `rest`
 * follows the first word. */
bool signs_of_labelled_numbers(const trace_word *first, scanner rest);

#endif
