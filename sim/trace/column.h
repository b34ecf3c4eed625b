/* The column of a table that --column means. */
#ifndef SIM_TRACE_COLUMN_H
#define SIM_TRACE_COLUMN_H

#include "input/rows.h"
#include "sim/trace/trace_input.h"

/* Whether the row could be the header, for a column of this name. */
bool column_is_in(const row *header, const char *name);

/* Counted from 0, and within `top`, which is the header or else the first row. Without --column,
 * that must have only one cell. */
mb_status column_choose(const trace_input *input, const row *top, size_t *column);

/* A cell that the row lacks is empty. */
static inline trace_word column_cell(const row *cells, size_t column)
{
    return column < cells->count
               ? word_from_text(cells->fields[column].text, cells->fields[column].length)
               : word_from_text("", 0);
}

#endif
