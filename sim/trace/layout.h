/* Works out from the start of a table where its pages are: below any title and header, and in which
 * column. */
#ifndef SIM_TRACE_LAYOUT_H
#define SIM_TRACE_LAYOUT_H

#include "input/rows.h"
#include "sim/trace/trace_input.h"

typedef struct table_layout {
    row_options options;
    uint64_t first_line; /* rows that start before this one are the title and the header */
    size_t column;       /* from 0 */
    size_t width;   /* the fields of the header, or else of most rows; 0 if the sample has no row */
    bool is_single; /* the sample has nothing in any other column */
    bool has_header;
    char heading[TRACE_NAME_SIZE]; /* the column's cell in the top row */
} table_layout;

/* Consumes nothing. It warns of each thing that it had to guess. */
mb_status layout_find(trace_input *input, table_layout *layout);

#endif
