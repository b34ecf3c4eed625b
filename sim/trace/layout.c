/* The top row is the first that is no title. It is either the header or the first row of data. */
#include "sim/trace/layout.h"

#include "input/separator.h"
#include "sim/trace/census.h"
#include "sim/trace/column.h"
#include "sim/trace/signs.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Above a header that was found by name, a title is any row without numerals. Otherwise it is text
 * in too few columns, or in a single column, text above the header of a list of numbers. */
static bool is_title(const row *candidate, size_t index, const table_census *census,
                     uint64_t header_line)
{
    const trace_word first = column_cell(candidate, census_first_cell(candidate));
    if (candidate->line == header_line || index == MAX_TITLE_ROWS || index + 1 >= census->rows ||
        word_is_numeral(&first)) {
        return false;
    }
    if (candidate->line < header_line && census_numeral_cells(candidate) == 0) {
        return true;
    }
    if (census->usual_cells > 1) {
        const size_t cells = census_count_cells(candidate);
        if (candidate->count != census->usual_width) {
            return cells < census->usual_cells;
        }
        const bool has_unnamed_index = candidate->count == 2 && candidate->fields[0].length == 0;
        return cells == 1 && !has_unnamed_index;
    }
    return census->is_numeric && index + 1 < census->leading_text_rows && first.length > 1 &&
           !signs_of_heading(&first);
}

/* What the rows below the top one say about it. */
typedef struct evidence {
    uint64_t text_over_numerals; /* a bit for each of the first 64 columns */
    size_t rows;
    bool heading_recurs;
    bool column_has_prose;
} evidence;

static mb_status gather_evidence(row_reader *rows, const row *top, table_layout *layout,
                                 evidence *found)
{
    *found = (evidence){.text_over_numerals = census_text_cells(top)};
    uint64_t numerals = 0;
    layout->is_single = census_count_cells(top) == 1;
    mb_status status = MB_OK;
    for (; found->rows < CENSUS_ROWS; found->rows++) {
        row next;
        status = rows_read(rows, &next);
        if (next.count == 0) {
            break;
        }
        const trace_word cell = column_cell(&next, layout->column);
        found->heading_recurs |= strcmp(cell.text, layout->heading) == 0;
        found->column_has_prose |= word_is_prose(&cell);
        found->text_over_numerals &= ~census_text_cells(&next);
        numerals |= census_numeral_cells(&next);
        layout->is_single &= census_count_cells(&next) == 1;
    }
    found->text_over_numerals &= numerals;
    return status;
}

static void guess_header(trace_input *input, uint64_t line, const evidence *found,
                         table_layout *layout)
{
    const trace_word heading = word_from_text(layout->heading, strlen(layout->heading));
    const bool stands_out = word_is_prose(&heading) && found->rows > 0 && !found->column_has_prose;
    layout->has_header = !word_is_numeral(&heading) && (found->text_over_numerals != 0 ||
                                                        stands_out || signs_of_heading(&heading));
    const bool could_be_heading =
        !word_is_numeral(&heading) && heading.length > 1 && !found->heading_recurs;
    if (layout->has_header) {
        input_warn(input, line,
                   "'%s' is taken for a header, not a page; say which with --header yes|no",
                   word_quoted(&heading).text);
    } else if (could_be_heading || found->text_over_numerals != 0) {
        input_warn(input, line,
                   "'%s' is taken for a page, not a header; say which with --header yes|no",
                   word_quoted(&heading).text);
    }
}

/* Leaves `top` at the first row that is no title. */
static mb_status skip_title(trace_input *input, row_reader *rows, const table_census *census,
                            uint64_t header_line, row *top)
{
    mb_status status = rows_read(rows, top);
    const uint64_t first_line = top->line;
    const bool may_have_title = input->settings.header != HEADER_NO;
    for (size_t i = 0; may_have_title && top->count > 0 && is_title(top, i, census, header_line);
         i++) {
        status = rows_read(rows, top);
    }
    if (top->line > first_line) {
        input_warn(input, first_line,
                   "what stands before line %" PRIu64 " is taken for a title and left out "
                   "(--skip %" PRIu64 " says that this is meant)",
                   top->line, top->line - 1);
    }
    return status;
}

static mb_status examine(trace_input *input, row_reader *rows, const table_census *census,
                         uint64_t header_line, table_layout *layout)
{
    const trace_settings *const settings = &input->settings;
    row top;
    mb_status status = skip_title(input, rows, census, header_line, &top);
    if (status != MB_OK || top.count == 0) {
        return status;
    }
    status = column_choose(input, &top, &layout->column);
    if (status != MB_OK) {
        return status;
    }
    snprintf(layout->heading, sizeof layout->heading, "%s", top.fields[layout->column].text);
    evidence found;
    status = gather_evidence(rows, &top, layout, &found); /* which ends the life of top.fields */
    layout->has_header = settings->column_name != NULL || settings->header == HEADER_YES;
    if (status == MB_OK && !layout->has_header && settings->header == HEADER_DETECT) {
        guess_header(input, top.line, &found, layout);
    }
    layout->first_line = top.line + layout->has_header;
    layout->width = layout->has_header ? top.count : census->usual_width;
    return status;
}

/* The line of the first row near the top that has a column of this name, or 0. */
static mb_status find_named_row(const trace_input *input, const row_options *options,
                                uint64_t *line)
{
    table_sample sample;
    mb_status status = census_open_sample(input->text, options, &sample);
    for (size_t i = 0; status == MB_OK && i <= MAX_TITLE_ROWS && *line == 0; i++) {
        row next;
        status = rows_read(sample.rows, &next);
        *line = column_is_in(&next, input->settings.column_name) ? next.line : 0;
    }
    census_close_sample(&sample);
    return status;
}

/* libCacheSim's tables have a header that looks like a comment: "# time, object". */
static mb_status find_named_header(const trace_input *input, row_options *options, uint64_t *line)
{
    mb_status status = find_named_row(input, options, line);
    if (status == MB_OK && *line == 0) {
        status = find_named_row(input, &(row_options){.separator = options->separator}, line);
        options->skip_comments = *line == 0;
    }
    return status;
}

static mb_status choose_separator(trace_input *input, char *separator)
{
    *separator = input->settings.separator;
    char rival = 0;
    const mb_status status =
        *separator != 0 ? MB_OK : separator_detect(input->text, separator, &rival);
    if (rival != 0 && *separator != '\t') {
        input_warn(input, input->settings.skip + 1,
                   "'%c' is taken for the separator, not '%c'; say which with --separator",
                   *separator, rival);
    }
    return status;
}

mb_status layout_find(trace_input *input, table_layout *layout)
{
    *layout = (table_layout){.options.skip_comments = true};
    uint64_t header_line = 0;
    table_census census;
    table_sample sample = {0};
    mb_status status = choose_separator(input, &layout->options.separator);
    if (status == MB_OK && input->settings.column_name != NULL) {
        status = find_named_header(input, &layout->options, &header_line);
    }
    if (status == MB_OK) {
        status = census_take(input->text, &layout->options, &census);
    }
    if (status == MB_OK) {
        status = census_open_sample(input->text, &layout->options, &sample);
    }
    if (status == MB_OK) {
        status = examine(input, sample.rows, &census, header_line, layout);
    }
    census_close_sample(&sample);
    return status;
}
