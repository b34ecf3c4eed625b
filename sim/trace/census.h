/* What the opening rows of a table are like on the whole. */
#ifndef SIM_TRACE_CENSUS_H
#define SIM_TRACE_CENSUS_H

#include "input/rows.h"

enum { CENSUS_ROWS = 1000 };

typedef struct table_census {
    size_t rows;              /* at most CENSUS_ROWS */
    size_t usual_width;       /* the fields of most rows */
    size_t usual_cells;       /* the same, without the empty ones */
    size_t leading_text_rows; /* those before the first that starts with a numeral */
    bool is_numeric;          /* there is such a row, and all that follow are like it */
} table_census;

/* Looks ahead in `text`, and consumes nothing. */
mb_status census_take(text_reader *text, const row_options *options, table_census *census);

/* The rows of text_open_sample. Close it even if opening failed. */
typedef struct table_sample {
    text_reader *text;
    row_reader *rows;
} table_sample;

mb_status census_open_sample(text_reader *text, const row_options *options, table_sample *sample);
void census_close_sample(table_sample *sample);

/* A cell is a field that is not empty. Every row has one. */
size_t census_count_cells(const row *cells);
size_t census_first_cell(const row *cells);

/* A bit for each of the first 64 columns whose cell is a numeral, or is anything else. */
uint64_t census_numeral_cells(const row *cells);
uint64_t census_text_cells(const row *cells);

#endif
