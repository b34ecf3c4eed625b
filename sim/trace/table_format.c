/* A table in which one column holds the pages. Each row is one read. */
#include "sim/trace/trace_format.h"

#include "sim/trace/census.h"
#include "sim/trace/column.h"
#include "sim/trace/doubts.h"
#include "sim/trace/layout.h"
#include "sim/trace/survey.h"

#include <string.h>

typedef struct csv_reader {
    trace_input *input;
    table_layout layout;
    row_reader *rows;
    bool ended;
    bool has_warned_of_width;
    trace_doubts doubts;
} csv_reader;

static mb_status start(void *state, trace_input *input)
{
    csv_reader *const reader = state;
    reader->input = input;
    mb_status status = input->settings.only_name_says_csv ? survey_table(input) : MB_OK;
    if (status == MB_OK) {
        status = layout_find(input, &reader->layout);
    }
    return status != MB_OK ? status
                           : rows_open(input->text, &reader->layout.options, &reader->rows);
}

static void release(void *state)
{
    rows_close(((csv_reader *)state)->rows);
}

/* A separator too many or too few moves other data into the column. */
static mb_status check_width(csv_reader *reader, const row *cells)
{
    const table_layout *const layout = &reader->layout;
    const trace_settings *const settings = &reader->input->settings;
    const bool column_is_given = settings->column_name != NULL || settings->column_number > 0;
    if (!column_is_given && census_count_cells(cells) > 1) {
        return INPUT_FAIL(reader->input, cells->line,
                          "this row has several columns; choose the pages with --column NAME|N, "
                          "or if every field is a page, use --format native");
    }
    if (layout->has_header && cells->filled > layout->width) {
        return INPUT_FAIL(reader->input, cells->line,
                          "this row has %zu fields, but the header has %zu; a field that holds the "
                          "separator needs quotes",
                          cells->filled, layout->width);
    }
    const bool is_ragged = cells->filled > layout->width || cells->count < layout->width;
    if (is_ragged && column_is_given && !reader->has_warned_of_width) {
        input_warn(
            reader->input, cells->line,
            "this row has %zu fields where others have %zu; --column %zu is read all the same",
            cells->count, layout->width, layout->column + 1);
        reader->has_warned_of_width = true;
    }
    return MB_OK;
}

static mb_status parse_row(csv_reader *reader, const row *cells, trace_request *request)
{
    const table_layout *const layout = &reader->layout;
    if (layout->width == 0) {
        return INPUT_FAIL(reader->input, cells->line,
                          "the first row must end within %d bytes of the start; leave out what "
                          "precedes it with --skip",
                          TEXT_SAMPLE_SIZE);
    }
    const trace_word cell = column_cell(cells, layout->column);
    if (cell.length == 0) {
        return INPUT_FAIL(reader->input, cells->line, "column %zu is %s, so this row has no page",
                          layout->column + 1, layout->column < cells->count ? "empty" : "missing");
    }
    const mb_status status = check_width(reader, cells);
    if (status != MB_OK) {
        return status;
    }
    if (!cell.is_number && layout->has_header && strcmp(cell.text, layout->heading) == 0) {
        return INPUT_FAIL(reader->input, cells->line,
                          "the header '%s' appears again; remove it, or if it is a page, use "
                          "--header no and a --column number",
                          word_quoted(&cell).text);
    }
    if (!cell.is_number && layout->is_single && strchr(cell.text, ' ') != NULL) {
        if (reader->input->settings.only_name_says_csv) {
            return INPUT_FAIL(reader->input, cells->line,
                              "'%s' has several words; if each is a page or a verb, use --format "
                              "native, and if together they name one page, --column %zu",
                              word_quoted(&cell).text, layout->column + 1);
        }
        doubts_add(&reader->doubts, DOUBT_SPACES, &cell, cells->line);
    }
    *request = input_request(TRACE_READ, cells->line);
    return doubts_page(&reader->doubts, reader->input, &cell, cells->line, &request->page);
}

static bool is_stars(const row *cells)
{
    const row_field *const first = &cells->fields[0];
    return cells->filled == 1 && first->text[0] == '*' && strspn(first->text, "*") == first->length;
}

static mb_status read_requests(void *state, trace_request *requests, size_t capacity, size_t *count)
{
    csv_reader *const reader = state;
    mb_status status = MB_OK;
    while (status == MB_OK && *count < capacity && !reader->ended) {
        row cells;
        status = rows_read(reader->rows, &cells);
        if (status != MB_OK) {
            break;
        }
        if (cells.count == 0) {
            reader->ended = true;
            doubts_report(&reader->doubts, reader->input);
        } else if (cells.line >= reader->layout.first_line && !is_stars(&cells)) {
            status = parse_row(reader, &cells, &requests[(*count)++]);
        }
    }
    return status;
}

const trace_format trace_csv_format = {sizeof(csv_reader), start, read_requests, release};
