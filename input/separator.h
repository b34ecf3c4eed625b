/* Finds which character separates the fields of a table. */
#ifndef INPUT_SEPARATOR_H
#define INPUT_SEPARATOR_H

#include "input/lines.h"

/* The character of a spreadsheet's line `sep=;`, or 0 if this is another line. */
char separator_declared(const text_line *line);

/* Looks ahead in `text`, and consumes nothing. A table of one column gets the comma. `*rival` is 0,
 * or another character that would divide the rows just as evenly. */
mb_status separator_detect(text_reader *text, char *separator, char *rival);

/* Whether a table's reader may take the line for a comment. "#N/A" and "#,name" are none. */
bool separator_is_comment(const text_line *line);

#endif
