/* A table for a terminal, whose cells hold users' text and whose columns line up.
 *
 * Rows wait until explain_table_flush, so a long table is printed a part at a time. Columns only
 * widen, and the headings are repeated when they do. A column is left out until it holds something.
 * A failure is remembered and reported by the next flush, as with a stream. */
#ifndef SIM_EXPLAIN_STEP_TABLE_H
#define SIM_EXPLAIN_STEP_TABLE_H

#include <minibase/base.h>
#include <stdio.h>

enum { EXPLAIN_MAX_COLUMNS = 48, EXPLAIN_HEADING_SIZE = 24 };

typedef struct explain_column {
    char heading[EXPLAIN_HEADING_SIZE];
    const char *group; /* a title from here on, after a vertical rule; or NULL. Borrowed */
    bool is_number;    /* so it is aligned to the right */
    size_t width;      /* 0 while it is left out */
} explain_column;

/* Starts zeroed. */
typedef struct explain_table {
    explain_column columns[EXPLAIN_MAX_COLUMNS];
    size_t column_count;
    char **cells; /* of the rows that wait, row after row */
    size_t cell_count;
    size_t capacity;
    const char *remark; /* a line of its own that waits among the rows, or NULL. Borrowed */
    size_t remark_cell; /* the first after it */
    bool lacks_memory;
} explain_table;

/* Add all columns before the first cell. The caller may set the column's other fields. */
explain_column *explain_table_add_column(explain_table *table, const char *format, ...)
    MB_PRINTF(2, 3);

/* Cells fill the rows from left to right. */
void explain_table_add_cell(explain_table *table, const char *format, ...) MB_PRINTF(2, 3);

/* Puts a line before the next row. Only one can wait. */
void explain_table_add_remark(explain_table *table, const char *remark);

/* Prints the rows that wait, which must be whole. */
mb_status explain_table_flush(explain_table *table, FILE *output);

void explain_table_release(explain_table *table);

#endif
