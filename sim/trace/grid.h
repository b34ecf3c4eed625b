/* Tells a table from a reference string that was wrapped into lines of equal length. In a wrapped
 * string all columns are alike. In a table each has values of its own: a flag, a time, a page. */
#ifndef SIM_TRACE_GRID_H
#define SIM_TRACE_GRID_H

#include "input/word.h"

enum { GRID_COLUMNS = 16 /* later ones are not compared */, GRID_VALUES = 16 };

typedef struct grid_row {
    size_t width, numerals, prose;
    bool has_delimiters; /* commas, semicolons or tabs between its words */
    bool has_spaces;
    uint64_t values[GRID_COLUMNS]; /* a number, or the hash of another word */
    size_t lengths[GRID_COLUMNS];
} grid_row;

typedef struct grid_column {
    size_t shortest, longest;
    bool rises, falls;
    size_t distinct; /* values, up to GRID_VALUES */
    uint64_t seen[GRID_VALUES];
} grid_column;

/* Starts as zeros. */
typedef struct word_grid {
    size_t all_rows;
    grid_row last;                           /* of those that have the usual width */
    size_t rows, delimited_rows, prose_rows; /* of them */
    size_t arc_rows;                         /* those like an ARC trace's */
    grid_column columns[GRID_COLUMNS];
} word_grid;

/* Call it before the line is scanned, which turns some separators into spaces. */
grid_row grid_start_row(const char *line);
void grid_add_word(grid_row *row, const text_word *word, bool is_numeral);
void grid_add_row(word_grid *grid, const grid_row *row);

bool grid_is_table(const word_grid *grid);

#endif
