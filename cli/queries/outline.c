/* The top row is the first that is no title. It is the header, or the first row of data. */
#include "cli/queries/outline.h"

#include "cli/cli.h"
#include "sim/trace/census.h"
#include "sim/trace/column.h"

#include <inttypes.h>
#include <strings.h>

enum { MASK_COLUMNS = 64 /* those that the census has a bit for */ };

/* The top row, and how the rows below compare with it. */
typedef struct top_row {
    uint64_t line;
    uint64_t text_cells;
    uint64_t numeral_cells;
    bool has_text_key;
    word_quote key;
    uint64_t numeric_columns; /* those that below it hold more numerals than text */
    size_t rows_below;
} top_row;

static bool is_title(const row *cells, size_t index, const table_census *census)
{
    const trace_word word = column_cell(cells, census_first_cell(cells));
    return census->usual_cells > 1 && census_count_cells(cells) == 1 && !word_is_numeral(&word) &&
           index < MAX_TITLE_ROWS && index + 1 < census->rows;
}

/* 1 for a numeral, -1 for text, and 0 for a key that is empty or missing. */
static int weigh_key(const row *cells, size_t column)
{
    const trace_word word = column_cell(cells, column);
    if (word.length == 0) {
        return 0;
    }
    return word_is_numeral(&word) ? 1 : -1;
}

static mb_status find_key(const text_reader *text, const row *header, const char *name,
                          size_t *column)
{
    size_t matches = 0;
    for (size_t i = 0; i < header->filled; i++) {
        if (strcasecmp(header->fields[i].text, name) == 0) {
            *column = i;
            matches++;
        }
    }
    if (matches != 1) {
        return MB_FAIL(MB_ERR_NOT_FOUND,
                       "%s:%" PRIu64 ": %s field of the header is named '%s'; --key can also be "
                       "a number",
                       text_name(text), header->line, matches == 0 ? "no" : "more than one", name);
    }
    return MB_OK;
}

static mb_status weigh_columns(row_reader *rows, top_row *top, table_outline *outline)
{
    int balance[MASK_COLUMNS] = {0};
    int key_balance = 0;
    mb_status status = MB_OK;
    for (row next; top->rows_below < CENSUS_ROWS; top->rows_below++) {
        status = rows_read(rows, &next);
        if (status != MB_OK || next.count == 0) {
            break;
        }
        const uint64_t numerals = census_numeral_cells(&next);
        const uint64_t texts = census_text_cells(&next);
        for (unsigned i = 0; i < MASK_COLUMNS; i++) {
            balance[i] += (int)(numerals >> i & 1) - (int)(texts >> i & 1);
        }
        key_balance += weigh_key(&next, outline->key_column);
    }
    for (unsigned i = 0; i < MASK_COLUMNS; i++) {
        top->numeric_columns |= (uint64_t)(balance[i] > 0) << i;
    }
    outline->has_numeric_keys = key_balance > 0;
    return status;
}

/* A header has words where the rows below have numbers. Without numbers there is no telling. */
static bool guess_header(const text_reader *text, const top_row *top, const table_outline *outline)
{
    const bool words_over_numbers = (top->text_cells & top->numeric_columns) != 0;
    const bool numbers_over_numbers = (top->numeral_cells & top->numeric_columns) != 0;
    const bool is_header = top->has_text_key && (outline->has_numeric_keys ||
                                                 (words_over_numbers && !numbers_over_numbers));
    if (is_header) {
        cli_message("%s:%" PRIu64
                    ": this row is taken for a header (--header), and '%s' for the key (--key)",
                    text_name(text), top->line, top->key.text);
    } else if (top->has_text_key && top->numeral_cells == 0) {
        cli_message("%s:%" PRIu64
                    ": this row is taken for data, not a header; say which with --header yes|no",
                    text_name(text), top->line);
    }
    return is_header;
}

static mb_status skip_titles(const text_reader *text, row_reader *rows, const table_census *census,
                             row *cells)
{
    mb_status status = rows_read(rows, cells);
    for (size_t i = 0; status == MB_OK && cells->count > 0 && is_title(cells, i, census); i++) {
        cli_message("%s:%" PRIu64 ": this line is taken for a title, and left out", text_name(text),
                    cells->line);
        status = rows_read(rows, cells);
    }
    return status;
}

static mb_status examine(const text_reader *text, row_reader *rows, const table_census *census,
                         const table_settings *settings, table_outline *outline)
{
    row cells;
    mb_status status = skip_titles(text, rows, census, &cells);
    if (status != MB_OK || cells.count == 0) {
        return status;
    }
    if (settings->key_name != NULL) {
        status = find_key(text, &cells, settings->key_name, &outline->key_column);
    }
    const trace_word key = column_cell(&cells, outline->key_column);
    top_row top = {.line = cells.line,
                   .key = word_quoted(&key),
                   .text_cells = census_text_cells(&cells),
                   .numeral_cells = census_numeral_cells(&cells),
                   .has_text_key = weigh_key(&cells, outline->key_column) < 0};
    if (status == MB_OK) {
        status = weigh_columns(rows, &top, outline);
    }
    if (status == MB_OK) {
        const bool has_header =
            settings->key_name != NULL || settings->header == TABLE_HEADER_YES ||
            (settings->header == TABLE_HEADER_DETECT && guess_header(text, &top, outline));
        outline->first_line = top.line + has_header;
    }
    return status;
}

mb_status outline_find(text_reader *text, const table_settings *settings, table_outline *outline)
{
    table_census census;
    mb_status status = census_take(text, NULL, &census);
    if (status != MB_OK) {
        return status;
    }
    *outline = (table_outline){.key_column = settings->key_column, .width = census.usual_width};
    table_sample sample;
    status = census_open_sample(text, NULL, &sample);
    if (status == MB_OK) {
        status = examine(text, sample.rows, &census, settings, outline);
    }
    census_close_sample(&sample);
    return status;
}
