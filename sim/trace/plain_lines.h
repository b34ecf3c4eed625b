/* Looks at the lines at the start of a native trace before it is read. They are plain if they are
 * verbs, or all rows like `R 5`, or a reference string that has no title and forms no columns. */
#ifndef SIM_TRACE_PLAIN_LINES_H
#define SIM_TRACE_PLAIN_LINES_H

#include "sim/trace/plain_words.h"

/* How the trace is to be read. It must not move. */
typedef struct native_style {
    bool has_access_rows; /* every line must be like `R 5` */
    list_marks marks;
    const list_marks *list; /* for the scanner: `marks`, or NULL if --format was given */
} native_style;

/* Consumes nothing. Unless --format was given, it warns through `watch` of lines that are not
 * plain, and fails if they are plainly of another kind. */
mb_status plain_check_lines(word_watch *watch, native_style *style);

#endif
