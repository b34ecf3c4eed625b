#include "sim/trace/grid.h"

#include "base/compiler.h"

#include <xxhash.h>

enum {
    ARC_FIELDS = 4,
    MANY_ROWS = 8, /* so many that columns seldom differ by chance */
    FAR_LONGER = 6 /* in characters, as a time is beside a flag; this shows even in two rows */
};

grid_row grid_start_row(const char *line)
{
    line += strspn(line, " \t");
    text_word words = {.text = line, .length = strcspn(line, "#")};
    while (words.length > 0 && strchr(" \t,;", line[words.length - 1]) != NULL) {
        words.length--;
    }
    return (grid_row){.has_delimiters = word_has_any(&words, "\t,;"),
                      .has_spaces = word_has_any(&words, " ")};
}

void grid_add_word(grid_row *row, const text_word *word, bool is_numeral)
{
    if (row->width < GRID_COLUMNS) {
        row->values[row->width] =
            word->is_number ? word->value : XXH3_64bits(word->text, word->length);
        row->lengths[row->width] = word->length;
    }
    row->width++;
    row->numerals += is_numeral;
    row->prose += !is_numeral && word_is_prose(word);
}

static void add_value(grid_column *column, uint64_t value, uint64_t above, size_t length)
{
    const bool is_first = column->distinct == 0;
    column->shortest = is_first ? length : MB_MIN(column->shortest, length);
    column->longest = MB_MAX(column->longest, length);
    column->rises |= !is_first && value > above;
    column->falls |= !is_first && value < above;
    size_t i = 0;
    while (i < column->distinct && column->seen[i] != value) {
        i++;
    }
    if (i == column->distinct && i < GRID_VALUES) {
        column->seen[column->distinct++] = value;
    }
}

/* The usual width is that of the first two rows in a row that agree. */
void grid_add_row(word_grid *grid, const grid_row *row)
{
    grid->all_rows++;
    if (row->width != grid->last.width && grid->rows > 1) {
        return;
    }
    if (row->width != grid->last.width) {
        *grid = (word_grid){.all_rows = grid->all_rows};
    }
    for (size_t i = 0; i < MB_MIN(row->width, GRID_COLUMNS); i++) {
        add_value(&grid->columns[i], row->values[i], grid->last.values[i], row->lengths[i]);
    }
    /* In ARC's traces a block count is followed by 0 and by a count of the rows, or 0 again. */
    grid->arc_rows += row->width == ARC_FIELDS && row->numerals == ARC_FIELDS &&
                      row->values[1] > 0 && row->values[2] == 0 &&
                      row->values[3] >= grid->last.values[3];
    grid->delimited_rows += row->has_delimiters;
    grid->prose_rows += row->prose == row->width;
    grid->rows++;
    grid->last = *row;
}

/* Whether `a` has shorter words than `b`, or far fewer values, or rises where `b` does not. */
static bool differs(const word_grid *grid, const grid_column *a, const grid_column *b)
{
    const bool has_many_rows = grid->rows >= MANY_ROWS;
    const bool may_be_time = has_many_rows || (a == grid->columns && grid->rows >= 4);
    return a->longest + !has_many_rows < b->shortest || a->distinct * 4 <= b->distinct ||
           (may_be_time && a->rises && !a->falls && b->falls);
}

bool grid_is_table(const word_grid *grid)
{
    const size_t width = MB_MIN(grid->last.width, GRID_COLUMNS);
    const size_t strays = grid->all_rows - grid->rows;
    bool has_change = false; /* a line that is only repeated is a loop */
    bool has_difference = false;
    bool has_far_longer = false;
    for (const grid_column *a = grid->columns; a < grid->columns + width; a++) {
        has_change |= a->distinct > 1;
        for (const grid_column *b = grid->columns; b < grid->columns + width; b++) {
            has_difference |= differs(grid, a, b);
            has_far_longer |= a->longest + FAR_LONGER <= b->shortest;
        }
    }
    if (width < 2 || !has_change || strays > (grid->all_rows + 5) / 10) {
        return false;
    }
    /* Nobody wraps a string after every second word, but two lines of prose show too little. */
    const bool is_narrow = width == 2 && (grid->rows > 2 || grid->prose_rows < 2);
    const bool is_csv = grid->delimited_rows == grid->all_rows &&
                        (!grid->last.has_spaces || (grid->rows > 2 && width <= 4));
    return is_narrow || is_csv || (has_far_longer && grid->last.numerals > 0) ||
           (has_difference && (width == 3 || grid->rows >= MB_MIN(width, MANY_ROWS)));
}
