/* The top row is the first that is no title. It is either the header or the first row of data. */
#include "sim/trace/layout.h"

#include "base/compiler.h"
#include "sim/trace/census.h"
#include "sim/trace/separator.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MAX_TITLE_ROWS = 8, LISTED_COLUMNS = 10 };

/* libCacheSim's tables have a header such as "# time, object". */
static const char *column_name(const row *header, size_t column)
{
    const char *const text = header->fields[column].text;
    return column == 0 && text[0] == '#' && text[1] != '\0' ? text + strspn(text, "# ") : text;
}

static size_t count_matches(const row *header, const char *name,
                            int (*compare)(const char *, const char *), size_t *column)
{
    size_t matches = 0;
    for (size_t i = 0; i < header->filled; i++) {
        if (compare(column_name(header, i), name) == 0 ||
            compare(header->fields[i].text, name) == 0) {
            *column = i;
            matches++;
        }
    }
    return matches;
}

/* How many columns have the name: exactly, or failing that in another letter case. */
static size_t find_column(const row *header, const char *name, size_t *column)
{
    const size_t matches = count_matches(header, name, strcmp, column);
    return matches > 0 ? matches : count_matches(header, name, strcasecmp, column);
}

typedef struct column_list {
    char text[(LISTED_COLUMNS + 1) * (WORD_QUOTE_SIZE + 16)];
} column_list;

static column_list list_columns(const row *top)
{
    column_list list = {{0}};
    for (size_t i = 0; i < MB_MIN(top->filled, LISTED_COLUMNS); i++) {
        const trace_word cell = layout_cell(top, i);
        const size_t used = strlen(list.text);
        snprintf(list.text + used, sizeof list.text - used, "%s%zu '%s'%s", i > 0 ? ", " : "",
                 i + 1, word_quoted(&cell).text,
                 i + 1 == LISTED_COLUMNS && i + 1 < top->filled ? ", ..." : "");
    }
    return list;
}

/* Among several columns a title is text in too few of them. In a single column it is a line above
 * the header, where that can be told. */
static bool is_title(const row *candidate, size_t index, const table_census *census,
                     const trace_settings *settings)
{
    size_t column;
    if (settings->column_name != NULL &&
        find_column(candidate, settings->column_name, &column) > 0) {
        return false;
    }
    const trace_word first = layout_cell(candidate, census_first_cell(candidate));
    const size_t cells = census_count_cells(candidate);
    if (settings->header == HEADER_NO || index == MAX_TITLE_ROWS || index + 1 >= census->rows ||
        word_is_numeral(&first)) {
        return false;
    }
    if (census->usual_cells > 1) {
        return cells == 1 ||
               (cells < census->usual_cells && candidate->count != census->usual_width);
    }
    const bool is_above_header = census->is_numeric && index + 1 < census->leading_text_rows;
    return settings->column_name != NULL || (is_above_header && first.length > 1);
}

static mb_status choose_column(const trace_input *input, const row *top, table_layout *layout)
{
    const trace_settings *const settings = &input->settings;
    layout->column =
        settings->column_number > 0 ? settings->column_number - 1 : census_first_cell(top);
    if (settings->column_name != NULL) {
        const size_t matches = find_column(top, settings->column_name, &layout->column);
        const trace_word name =
            word_from_text(settings->column_name, strlen(settings->column_name));
        if (matches != 1) {
            input_set_error(input, top->line,
                            "%s column is named '%s'; --column can be a name or number of: %s. If "
                            "the header is further down, use --skip",
                            matches == 0 ? "no" : "more than one", word_quoted(&name).text,
                            list_columns(top).text);
            return matches == 0 ? MB_ERR_NOT_FOUND : MB_ERR_CORRUPT;
        }
    } else if (settings->column_number == 0 && census_count_cells(top) > 1) {
        return INPUT_FAIL(
            input, top->line,
            "there are several columns: %s. Choose the pages with --column NAME|N, or "
            "if every field is a page, use --format native",
            list_columns(top).text);
    } else if (layout->column >= top->count) {
        return INPUT_FAIL(input, top->line, "there is no --column %zu, only: %s",
                          layout->column + 1, list_columns(top).text);
    }
    snprintf(layout->heading, sizeof layout->heading, "%s", top->fields[layout->column].text);
    return MB_OK;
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
    for (; found->rows < CENSUS_ROWS; found->rows++) {
        row next;
        const mb_status status = rows_read(rows, &next);
        if (status != MB_OK || next.count == 0) {
            found->text_over_numerals &= numerals;
            return status;
        }
        const trace_word cell = layout_cell(&next, layout->column);
        found->heading_recurs |= strcmp(cell.text, layout->heading) == 0;
        found->column_has_prose |= word_is_prose(&cell);
        found->text_over_numerals &= ~census_text_cells(&next);
        numerals |= census_numeral_cells(&next);
        layout->is_single &= census_count_cells(&next) == 1;
    }
    found->text_over_numerals &= numerals;
    return MB_OK;
}

static bool is_usual_heading(const trace_word *word)
{
    static const char *const headings[] = {"address", "block", "id",      "key",  "name",
                                           "object",  "page",  "page_id", "pages"};
    for (size_t i = 0; i < MB_COUNT_OF(headings); i++) {
        if (word_is(word, headings[i])) {
            return true;
        }
    }
    return false;
}

static void guess_header(const trace_input *input, uint64_t line, const evidence *found,
                         table_layout *layout)
{
    const trace_word heading = word_from_text(layout->heading, strlen(layout->heading));
    const bool stands_out = word_is_prose(&heading) && found->rows > 0 && !found->column_has_prose;
    layout->has_header = !word_is_numeral(&heading) && (found->text_over_numerals != 0 ||
                                                        stands_out || is_usual_heading(&heading));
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

static mb_status examine(const trace_input *input, row_reader *rows, const table_census *census,
                         table_layout *layout)
{
    const trace_settings *const settings = &input->settings;
    uint64_t title_line = 0;
    row top;
    mb_status status = rows_read(rows, &top);
    for (size_t i = 0; top.count > 0 && is_title(&top, i, census, settings); i++) {
        title_line = title_line == 0 ? top.line : title_line;
        status = rows_read(rows, &top);
    }
    if (top.count == 0 || (status = choose_column(input, &top, layout)) != MB_OK) {
        return status;
    }
    evidence found;
    status = gather_evidence(rows, &top, layout, &found); /* which ends the life of top.fields */
    if (status != MB_OK) {
        return status;
    }
    if (title_line != 0) {
        input_warn(input, title_line,
                   "what stands before line %" PRIu64 " is taken for a title and left out "
                   "(--skip %" PRIu64 " says that this is meant)",
                   top.line, top.line - 1);
    }
    layout->has_header = settings->column_name != NULL || settings->header == HEADER_YES;
    if (!layout->has_header && settings->header == HEADER_DETECT) {
        guess_header(input, top.line, &found, layout);
    }
    layout->first_line = top.line + layout->has_header;
    layout->width = layout->has_header ? top.count : census->usual_width;
    return MB_OK;
}

static mb_status find_with_options(trace_input *input, table_layout *layout)
{
    table_census census;
    mb_status status = census_take(input->text, &layout->options, &census);
    if (status != MB_OK) {
        return status;
    }
    table_sample sample;
    status = census_open_sample(input->text, &layout->options, &sample);
    if (status == MB_OK) {
        status = examine(input, sample.rows, &census, layout);
    }
    census_close_sample(&sample);
    return status;
}

mb_status layout_find(trace_input *input, table_layout *layout)
{
    *layout = (table_layout){.options = {input->settings.separator, .skip_comments = true}};
    char rival = 0;
    mb_status status = layout->options.separator != 0
                           ? MB_OK
                           : separator_detect(input->text, &layout->options.separator, &rival);
    if (status != MB_OK) {
        return status;
    }
    if (rival != 0 && layout->options.separator != '\t') {
        input_warn(input, input->settings.skip + 1,
                   "'%c' is taken for the separator, not '%c'; say which with --separator",
                   layout->options.separator, rival);
    }
    status = find_with_options(input, layout);
    if (status == MB_ERR_NOT_FOUND) {
        layout->options.skip_comments = false; /* the header may look like one */
        status = find_with_options(input, layout);
    }
    return status;
}
