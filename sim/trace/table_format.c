/* A table with a request in each row. One column holds the page or the address. Others may hold the
 * size, the operation and the volume, or select the rows. */
#include "sim/trace/trace_format.h"

#include "sim/trace/address.h"
#include "sim/trace/plain_words.h"

#include <inttypes.h>

/* The pages of the second volume are numbered from here, those of the third from twice this... */
#define VOLUME_PAGES UINT64_C(1000000000000000)

/* The words of block traces, and of traces of memory and of caches. */
static const char usual_reads[] = "r,read,i,l,load,get";
static const char usual_writes[] = "w,write,s,m,store,put,set";
static const char usual_others[] = "sync,datasync,sync_file_range,trim,wait,d,n";

typedef struct table_reader {
    trace_input *input;
    table_outline outline;
    row_reader *rows;
    bool has_filter; /* some rows are no requests */
    bool ended;
    bool has_doubted_width, has_doubted_operation, has_doubted_total;
    name_table volumes;
    word_watch watch;

    /* What is left of the current row's pages. */
    uint64_t page, remaining, line;
    trace_verb verb;
} table_reader;

static bool has_column(const table_reader *reader, size_t role)
{
    return reader->input->settings.table.choices[role].option != NULL;
}

static text_word cell_of(const table_reader *reader, const row *cells, size_t role)
{
    return row_cell(cells, reader->outline.columns[role]);
}

/* Whether the row is below the header and passes --where. A line of `*` is skipped as elsewhere. */
static bool is_selected(const table_reader *reader, const row *cells)
{
    for (size_t i = COLUMN_WHERE; i < TABLE_MAX_CHOICES && has_column(reader, i); i++) {
        const text_word *const wanted = &reader->input->settings.wanted[i];
        const text_word cell = cell_of(reader, cells, i);
        if (cell.length != wanted->length || memcmp(cell.text, wanted->text, cell.length) != 0) {
            return false;
        }
    }
    const row_field *const first = &cells->fields[0];
    return cells->line >= reader->outline.first_line &&
           !(cells->filled == 1 && first->text[0] == '*' &&
             strspn(first->text, "*") == first->length);
}

/* blkparse puts flags around its R, W, D or N, as in FWS. They are left out. */
static text_word without_flags(text_word cell)
{
    const char *const letter = cell.text + (cell.text[0] == 'F');
    const bool has_flags =
        strspn(letter, "RWDN") == 1 && letter[1 + strspn(letter + 1, "FABSM")] == 0;
    return has_flags ? word_from_text(letter, 1) : cell;
}

/* False if the row is neither a read nor a write. */
static bool find_verb(const table_reader *reader, const row *cells, trace_verb *verb)
{
    *verb = TRACE_READ;
    if (!has_column(reader, COLUMN_OP)) {
        return true;
    }
    const trace_options *const given = &reader->input->settings.given;
    const text_word word = cell_of(reader, cells, COLUMN_OP);
    const text_word bare = without_flags(word);
    const bool is_given_write = given->writes != NULL && word_is_among(&word, given->writes);
    if (!is_given_write && (given->reads != NULL ? word_is_among(&word, given->reads)
                                                 : word_is_among(&bare, usual_reads))) {
        return true;
    }
    *verb = TRACE_WRITE;
    return is_given_write || (given->writes == NULL && word_is_among(&bare, usual_writes));
}

/* Whether the row has a page or an address, as a request must. */
static bool has_page(const table_reader *reader, const row *cells)
{
    const text_word cell = cell_of(reader, cells, COLUMN_PAGE);
    uint64_t address;
    return reader->input->settings.page_size > 0 ? address_parse(&cell, 16, &address)
                                                 : cell.length > 0;
}

/* Tries one way to divide the rows. It fits if it gives the columns, and a request in them. */
static mb_status try_rows(table_reader *reader, table_settings table, row_options rows, bool *fits)
{
    const row_sample *const sample = &reader->outline.sample;
    table.rows = rows;
    const mb_status status = table_find_outline(reader->input->text, &table, &reader->outline);
    *fits = false;
    for (const row *next = sample->rows; status == MB_OK && next < sample->rows + sample->count;
         next++) {
        *fits |= is_selected(reader, next) && find_verb(reader, next, &reader->verb) &&
                 has_page(reader, next);
    }
    return status;
}

/* Columns may be divided by a separator, or lined up with spaces, or both as in "I  04001,3". */
static mb_status find_columns(table_reader *reader, table_settings table)
{
    const trace_settings *const settings = &reader->input->settings;
    const row_options spaces = {.separator = ' ', .is_lined_up = true, .skip_comments = true};
    const row_options both = {.separator = ',', .is_lined_up = true, .skip_comments = true};
    const size_t number = table.choices[COLUMN_PAGE].number;
    bool fits;
    mb_status status = try_rows(reader, table, table.rows, &fits);
    const bool is_single = reader->outline.width <= 1;
    const bool may_split = is_single && number > (settings->is_called_table ? 1 : 0);
    if ((status != MB_OK && status != MB_ERR_NOT_FOUND) || table.rows.separator != 0 ||
        !has_column(reader, COLUMN_PAGE) || (fits && !may_split) ||
        (settings->is_called_table && !is_single)) {
        return status;
    }
    const bool lacks_column = status == MB_ERR_NOT_FOUND;
    status = try_rows(reader, table, spaces, &fits);
    const bool prefers_spaces = is_single || (lacks_column && status == MB_OK);
    if (!fits && status != MB_ERR_NO_MEMORY && settings->page_size > 0) {
        status = try_rows(reader, table, both, &fits);
    }
    /* If nothing fits, the likeliest way gives the best message. */
    return fits || status == MB_ERR_NO_MEMORY
               ? status
               : try_rows(reader, table, prefers_spaces ? spaces : table.rows, &fits);
}

static mb_status start(void *state, trace_input *input)
{
    table_reader *const reader = state;
    reader->input = input;
    reader->watch = (word_watch){.input = input, .reading = "It is read as the name of a page"};
    reader->has_filter = has_column(reader, COLUMN_OP) || has_column(reader, COLUMN_WHERE);

    /* A filter skips a title and a header like any other row, and there is none above an address in
     * the first row. Only otherwise must they be guessed. */
    table_outline *const outline = &reader->outline;
    const row *const first = outline->sample.rows;
    table_settings table = input->settings.table;
    const bool tries_without =
        table.header == HEADER_DETECT && (reader->has_filter || input->settings.page_size > 0);
    table.header = tries_without ? HEADER_NO : table.header;
    mb_status status = find_columns(reader, table);
    const bool starts_with_address = status == MB_OK && outline->width > 0 &&
                                     input->settings.page_size > 0 && first->fields[0].length > 0 &&
                                     has_page(reader, first);
    if (tries_without && !reader->has_filter && !starts_with_address &&
        (status == MB_OK || status == MB_ERR_NOT_FOUND)) {
        status = find_columns(reader, input->settings.table);
    }
    if (status != MB_OK) {
        return status;
    }
    if (!reader->has_filter) {
        table_tell_guesses(input->text, outline, true);
    }
    for (const row *next = outline->sample.rows;
         next < outline->sample.rows + outline->sample.count; next++) {
        const text_word cell = cell_of(reader, next, COLUMN_PAGE);
        if (is_selected(reader, next) && find_verb(reader, next, &reader->verb)) {
            input_preview_address(input, &cell);
        }
    }
    outline->rows.keeps_quoted_empty = outline->width == 1;
    return rows_open(input->text, &outline->rows, &reader->rows);
}

static void finish(void *state)
{
    table_reader *const reader = state;
    rows_close(reader->rows);
    rows_free_sample(&reader->outline.sample);
    names_free(&reader->volumes);
}

/* A separator too many or too few moves other data into the column. */
static mb_status check_width(table_reader *reader, const row *cells)
{
    const table_outline *const outline = &reader->outline;
    const text_reader *const text = reader->input->text;
    const size_t column = outline->columns[COLUMN_PAGE];
    if (outline->width == 0) {
        return TEXT_FAIL(text, cells->line,
                         "the first row must end within %d bytes of the start; leave out what "
                         "precedes it with --skip",
                         TEXT_SAMPLE_SIZE);
    }
    if (column >= cells->count || cells->fields[column].length == 0) {
        return TEXT_FAIL(text, cells->line, "column %zu is %s, so this row has no page", column + 1,
                         column < cells->count ? "empty" : "missing");
    }
    if (!has_column(reader, COLUMN_PAGE) &&
        (cells->filled > column + 1 || (column > 0 && cells->fields[0].length > 0))) {
        return TEXT_FAIL(text, cells->line,
                         "this row has several columns; choose the pages with --column NAME|N, "
                         "or if every field is a page, use --format native");
    }
    if (!has_column(reader, COLUMN_PAGE) || (reader->has_filter && outline->rows.is_lined_up)) {
        return MB_OK; /* the lines of a log are of many lengths */
    }
    if (outline->has_header && cells->filled > outline->width) {
        return TEXT_FAIL(text, cells->line,
                         "this row has %zu fields, but the header has %zu; a field that holds the "
                         "separator needs quotes",
                         cells->filled, outline->width);
    }
    if ((cells->filled > outline->width || cells->count < outline->width) &&
        !reader->has_doubted_width) {
        text_warn(
            text, cells->line,
            "this row has %zu fields where others have %zu; --column %zu is read all the same",
            cells->count, outline->width, column + 1);
        reader->has_doubted_width = true;
    }
    return MB_OK;
}

static mb_status parse_page(table_reader *reader, const row *cells, trace_request *request)
{
    const table_outline *const outline = &reader->outline;
    const text_word cell = cell_of(reader, cells, COLUMN_PAGE);
    if (!cell.is_number && outline->has_header &&
        strcmp(cell.text, cell_of(reader, &outline->sample.rows[outline->top], COLUMN_PAGE).text) ==
            0) {
        return TEXT_FAIL(reader->input->text, cells->line,
                         "the header '%s' appears again; remove it, or if it is a page, use "
                         "--header no and a --column number",
                         word_quoted(&cell).text);
    }
    if (!cell.is_number && outline->is_single && word_has_any(&cell, " ")) {
        const trace_options *const given = &reader->input->settings.given;
        if (!given->format && !given->column && !given->header && !given->separator) {
            return TEXT_FAIL(reader->input->text, cells->line,
                             "'%s' has several words; if each is a page or a verb, use --format "
                             "native, and if together they name one page, --column %zu",
                             word_quoted(&cell).text, outline->columns[COLUMN_PAGE] + 1);
        }
        plain_doubt(&reader->watch, cells->line, &cell, "has several words");
    }
    if (outline->columns[COLUMN_PAGE] > 0 && !reader->has_doubted_total && row_is_total(cells)) {
        text_warn(reader->input->text, cells->line,
                  "this row looks like a total, but '%s' is read as a page",
                  word_quoted(&cell).text);
        reader->has_doubted_total = true;
    }
    *request = input_request(reader->verb, cells->line);
    return plain_page(&reader->watch, &cell, cells->line, &request->page);
}

/* A request covers each page that it touches, and so one of size 0 covers none. */
static mb_status parse_range(table_reader *reader, const row *cells)
{
    trace_input *const input = reader->input;
    const text_word address = cell_of(reader, cells, COLUMN_PAGE);
    uint64_t first;
    const mb_status status = input_address(input, &address, cells->line, &first);
    const text_word cell = has_column(reader, COLUMN_SIZE) ? cell_of(reader, cells, COLUMN_SIZE)
                                                           : word_from_string("1");
    uint64_t size;
    if (status != MB_OK) {
        return status;
    }
    if (!address_parse(&cell, 10, &size) ||
        __builtin_mul_overflow(size, input->settings.size_unit, &size) ||
        (size > 0 && size - 1 > UINT64_MAX - first)) {
        return TEXT_FAIL(input->text, cells->line,
                         "the size, '%s', is not a number that ends the request below 2^64",
                         word_quoted(&cell).text);
    }
    reader->line = cells->line;
    reader->page = first / input->settings.page_size;
    reader->remaining =
        size == 0 ? 0 : (first + (size - 1)) / input->settings.page_size - reader->page + 1;
    return reader->remaining <= TRACE_MAX_BLOCK_COUNT
               ? MB_OK
               : TEXT_FAIL(input->text, cells->line,
                           "the size, '%s', covers more than the limit of %d pages",
                           word_quoted(&cell).text, TRACE_MAX_BLOCK_COUNT);
}

static mb_status move_to_volume(table_reader *reader, const row *cells)
{
    const text_word name = cell_of(reader, cells, COLUMN_VOLUME);
    uint32_t volume;
    const mb_status status =
        input_name(reader->input, &reader->volumes, &name, cells->line, &volume);
    if (status == MB_OK &&
        (reader->page > VOLUME_PAGES - reader->remaining || volume >= UINT64_MAX / VOLUME_PAGES)) {
        return TEXT_FAIL(reader->input->text, cells->line,
                         "the limit is %" PRIu64 " volumes of 10^15 pages",
                         UINT64_MAX / VOLUME_PAGES);
    }
    reader->page += volume * VOLUME_PAGES;
    return status;
}

/* A row that has a page, but an operation that we do not know, may be a request that is lost. Text
 * before the first request is a title or a header. */
static void doubt_operation(table_reader *reader, const row *cells)
{
    const trace_options *const given = &reader->input->settings.given;
    const text_word word = without_flags(cell_of(reader, cells, COLUMN_OP));
    const text_word page = cell_of(reader, cells, COLUMN_PAGE);
    if (!reader->has_doubted_operation && given->reads == NULL && given->writes == NULL &&
        has_page(reader, cells) && (reader->input->used_lines > 0 || word_is_numeral(&page)) &&
        !word_is_among(&word, usual_others)) {
        text_warn(reader->input->text, cells->line,
                  "rows such as this, with '%s', are skipped; name the operations with --reads and "
                  "--writes",
                  word_quoted(&word).text);
        reader->has_doubted_operation = true;
    }
}

static mb_status read_row(table_reader *reader, trace_request *requests, size_t *count)
{
    row cells;
    mb_status status = rows_read(reader->rows, &cells);
    reader->ended = cells.count == 0;
    if (reader->ended && status == MB_OK) {
        plain_see_end(&reader->watch);
    }
    if (reader->ended || !is_selected(reader, &cells)) {
        return status;
    }
    if (!find_verb(reader, &cells, &reader->verb)) {
        doubt_operation(reader, &cells);
        return MB_OK;
    }
    reader->input->used_lines++;
    status = check_width(reader, &cells);
    if (status == MB_OK) {
        status = reader->input->settings.page_size == 0
                     ? parse_page(reader, &cells, &requests[(*count)++])
                     : parse_range(reader, &cells);
    }
    return status == MB_OK && has_column(reader, COLUMN_VOLUME) ? move_to_volume(reader, &cells)
                                                                : status;
}

static mb_status read_requests(void *state, trace_request *requests, size_t capacity, size_t *count)
{
    table_reader *const reader = state;
    mb_status status = MB_OK;
    while (status == MB_OK && *count < capacity && !reader->ended) {
        if (reader->remaining == 0) {
            status = read_row(reader, requests, count);
        } else {
            reader->remaining--;
            status = input_numbered(reader->input, reader->verb, reader->page++, reader->line,
                                    &requests[(*count)++]);
        }
    }
    return status;
}

const trace_format trace_table_format = {sizeof(table_reader), start, read_requests, finish};
