#include "sim/explain/step_table.h"

#include "base/compiler.h"
#include "base/error.h"
#include "sim/report/escape.h"

#include <assert.h>
#include <stdarg.h>
#include <stdlib.h>

enum { GAP = 2 };

explain_column *explain_table_add_column(explain_table *table, const char *format, ...)
{
    assert(table->column_count < EXPLAIN_MAX_COLUMNS);
    explain_column *const column = &table->columns[table->column_count++];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(column->heading, sizeof column->heading, format, arguments);
    va_end(arguments);
    return column;
}

static bool make_room(explain_table *table)
{
    if (table->cell_count < table->capacity) {
        return true;
    }
    const size_t capacity = 2 * table->capacity + EXPLAIN_MAX_COLUMNS;
    char **const cells = realloc(table->cells, capacity * sizeof *cells);
    if (cells == NULL) {
        return false;
    }
    table->cells = cells;
    table->capacity = capacity;
    return true;
}

void explain_table_add_cell(explain_table *table, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (make_room(table) && vasprintf(&table->cells[table->cell_count], format, arguments) >= 0) {
        table->cell_count++;
    } else {
        table->lacks_memory = true;
    }
    va_end(arguments);
}

void explain_table_add_remark(explain_table *table, const char *remark)
{
    table->remark = remark;
    table->remark_cell = table->cell_count;
}

/* Says whether any column grew. */
static bool widen_columns(explain_table *table)
{
    bool grew = false;
    for (size_t i = 0; i < table->cell_count; i++) {
        explain_column *const column = &table->columns[i % table->column_count];
        const size_t width = sim_text_width(table->cells[i]);
        if (width > column->width) {
            column->width = MB_MAX(width, sim_text_width(column->heading));
            grew = true;
        }
    }
    return grew;
}

/* Spaces are printed only before text, so that no line ends in them. */
static void print_at(size_t place, const char *text, size_t *printed, FILE *output)
{
    if (text != NULL && text[0] != '\0') {
        fprintf(output, "%*s", (int)(place - *printed), "");
        sim_text_print(text, output);
        *printed = place + sim_text_width(text);
    }
}

static void print_row(const explain_table *table, const char *const *texts, FILE *output)
{
    size_t start = 0;     /* of the column */
    size_t title_end = 0; /* of the latest group, whose title may be wider than its columns */
    size_t printed = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        const explain_column *const column = &table->columns[i];
        if (column->group != NULL) {
            print_at(MB_MAX(start, title_end), "|", &printed, output);
            start = printed + 1;
            title_end = start + sim_text_width(column->group) + GAP;
        }
        if (column->width > 0) {
            const bool is_indented = column->is_number && texts[i] != NULL;
            const size_t indent = is_indented ? column->width - sim_text_width(texts[i]) : 0;
            print_at(start + indent, texts[i], &printed, output);
            start += column->width + GAP;
        }
    }
    fputc('\n', output);
}

/* The first line has the titles of the groups, and is empty if there are none. */
static void print_headings(const explain_table *table, FILE *output)
{
    const char *groups[EXPLAIN_MAX_COLUMNS];
    const char *headings[EXPLAIN_MAX_COLUMNS];
    for (size_t i = 0; i < table->column_count; i++) {
        groups[i] = table->columns[i].group;
        headings[i] = table->columns[i].heading;
    }
    print_row(table, groups, output);
    print_row(table, headings, output);
}

static void drop_cells(explain_table *table)
{
    while (table->cell_count > 0) {
        free(table->cells[--table->cell_count]);
    }
}

mb_status explain_table_flush(explain_table *table, FILE *output)
{
    if (table->lacks_memory) {
        return MB_FAIL_MEMORY("the table");
    }
    if (widen_columns(table)) {
        print_headings(table, output);
    }
    for (size_t first = 0; first < table->cell_count; first += table->column_count) {
        if (table->remark != NULL && first == table->remark_cell) {
            fprintf(output, "%s\n", table->remark);
            table->remark = NULL;
        }
        print_row(table, (const char *const *)&table->cells[first], output);
    }
    drop_cells(table);
    return ferror(output) ? MB_FAIL_ERRNO("cannot write the table") : MB_OK;
}

void explain_table_release(explain_table *table)
{
    drop_cells(table);
    free(table->cells);
    *table = (explain_table){0};
}
