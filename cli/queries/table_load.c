#include "cli/queries/table_load.h"

#include "base/error.h"
#include "base/random.h"
#include "cli/cli.h"
#include "cli/queries/tuple.h"
#include "sim/trace/column.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROWS_PER_PROGRESS = 4096, GENERATED_ROWS = 2400, GENERATED_ROW_BYTES = 80 };

typedef struct table_reader {
    text_reader *text;
    row_reader *rows;
    table_outline outline;
    uint64_t count;

    /* Each doubt is said for the first row that raises it. */
    bool doubted_width;
    bool doubted_empty_key;
    bool doubted_text_key;
    bool doubted_point;
    bool doubted_total;
} table_reader;

static bool is_first_time(bool *said)
{
    const bool is_first = !*said;
    *said = true;
    return is_first;
}

/* As in 1.234, which in much of the world is more than a thousand. */
static bool may_have_thousands_point(const row_field *key)
{
    const char *const point = strchr(key->text, '.');
    return point != NULL && strlen(point) == 4 && point > key->text && point - key->text <= 3 &&
           key->text[0] != '0';
}

static void doubt_key(table_reader *reader, const row *cells)
{
    const char *const name = text_name(reader->text);
    const row_field *const key = &cells->fields[reader->outline.key_column];
    const trace_word word = column_cell(cells, reader->outline.key_column);
    if (key->length == 0) {
        if (is_first_time(&reader->doubted_empty_key)) {
            cli_message("%s:%" PRIu64 ": the key is empty; such rows join no other", name,
                        cells->line);
        }
    } else if (tuple_is_number(key)) {
        if (may_have_thousands_point(key) && is_first_time(&reader->doubted_point)) {
            cli_message("%s:%" PRIu64 ": the point in the key '%s' is taken for a decimal point",
                        name, cells->line, key->text);
        }
    } else if (reader->outline.has_numeric_keys && is_first_time(&reader->doubted_text_key)) {
        cli_message("%s:%" PRIu64 ": the key '%s' is not a plain number; such keys are compared "
                    "as text",
                    name, cells->line, word_quoted(&word).text);
    }
}

/* These rows can be loaded, but may not join as their author expects. */
static void say_doubts(table_reader *reader, const row *cells)
{
    const table_outline *const outline = &reader->outline;
    const char *const name = text_name(reader->text);
    if ((cells->filled > outline->width || cells->count < outline->width) &&
        is_first_time(&reader->doubted_width)) {
        cli_message("%s:%" PRIu64 ": this row has %zu fields where most have %zu; field %zu is "
                    "its key all the same",
                    name, cells->line, cells->count, outline->width, outline->key_column + 1);
    }
    const trace_word first = column_cell(cells, 0);
    if ((word_is(&first, "total") || word_is(&first, "totals")) &&
        is_first_time(&reader->doubted_total)) {
        cli_message("%s:%" PRIu64 ": this row looks like a total, but is taken for data", name,
                    cells->line);
    }
    doubt_key(reader, cells);
}

static mb_status insert_row(table_reader *reader, const row *cells, mb_heap *heap)
{
    const char *const name = text_name(reader->text);
    const size_t key_column = reader->outline.key_column;
    if (key_column >= cells->count) {
        return MB_FAIL(MB_ERR_CORRUPT,
                       "%s:%" PRIu64 ": this row has %zu field%s, but the key is field %zu (--key)",
                       name, cells->line, cells->count, cells->count == 1 ? "" : "s",
                       key_column + 1);
    }
    if (tuple_size_bound(cells) > mb_heap_max_record_size(heap)) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "%s:%" PRIu64 ": this row takes %zu bytes, and the limit is %zu", name,
                       cells->line, tuple_size_bound(cells), mb_heap_max_record_size(heap));
    }
    say_doubts(reader, cells);
    uint8_t tuple[TABLE_PAGE_SIZE];
    return mb_heap_insert(heap, tuple, tuple_encode(cells, key_column, tuple), NULL);
}

static mb_status insert_rows(table_reader *reader, uint64_t max_rows, mb_heap *heap)
{
    const char *const name = text_name(reader->text);
    mb_status status;
    row cells;
    while ((status = rows_read(reader->rows, &cells)) == MB_OK && cells.count > 0) {
        if (cells.line < reader->outline.first_line) {
            continue;
        }
        if (reader->count == max_rows) {
            return MB_FAIL(MB_ERR_NO_SPACE,
                           "%s:%" PRIu64 ": too many rows for a nested-loop join; here the limit "
                           "is %" PRIu64,
                           name, cells.line, max_rows);
        }
        status = insert_row(reader, &cells, heap);
        if (status != MB_OK) {
            return status;
        }
        if (++reader->count % ROWS_PER_PROGRESS == 0) {
            cli_progress("rows loaded", reader->count, 0);
        }
    }
    if (status == MB_OK && reader->count == 0) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: the table has no rows", name);
    }
    return status;
}

mb_status table_load(const stream_source *source, const table_settings *settings, uint64_t max_rows,
                     mb_heap *heap)
{
    table_reader reader = {0};
    mb_status status = text_open(source, NULL, &reader.text);
    if (status == MB_OK) {
        status = outline_find(reader.text, settings, &reader.outline);
    }
    if (status == MB_OK) {
        status = rows_open(reader.text, NULL, &reader.rows);
    }
    if (status == MB_OK) {
        status = insert_rows(&reader, max_rows, heap);
    }
    rows_close(reader.rows);
    text_close(reader.text);
    return status;
}

static size_t generate_row(char letter, unsigned number, mb_random *random, char *text)
{
    unsigned values[7];
    for (size_t i = 0; i < 7; i++) {
        values[i] = mb_random_below(random, i < 3 ? GENERATED_ROWS / 2 : 256);
    }
    return (size_t)snprintf(text, GENERATED_ROW_BYTES,
                            "%c,%u,%u,%u,%u,/%u.%u.%u.%u,900.0,6000.0,%c%c%c%c\n", letter, number,
                            values[0], values[1], values[2], values[3], values[4], values[5],
                            values[6], letter, letter, letter, letter);
}

mb_status table_generate(const char *name, const table_settings *settings, mb_heap *heap)
{
    char *const text = malloc(GENERATED_ROWS * GENERATED_ROW_BYTES);
    if (text == NULL) {
        return MB_FAIL_MEMORY("a generated table");
    }
    mb_random random = {(uint64_t)name[0]};
    size_t size = 0;
    for (unsigned number = 1; number <= GENERATED_ROWS; number++) {
        size += generate_row(name[0], number, &random, text + size);
    }
    const stream_source source = {.path = name, .memory = text, .size = size};
    const mb_status status = table_load(&source, settings, GENERATED_ROWS, heap);
    free(text);
    return status;
}
