#include "cli/queries/table_load.h"

#include "base/compiler.h"
#include "base/error.h"
#include "base/random.h"
#include "cli/cli.h"
#include "cli/queries/tuple.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROWS_PER_PROGRESS = 4096, GENERATED_ROWS = 2400, GENERATED_ROW_BYTES = 80 };

typedef struct table_reader {
    text_reader *text;
    row_reader *rows;
    table_outline outline;
    uint64_t count;
    unsigned doubts; /* a bit for each that has been said */
} table_reader;

/* As in 1.234, which in much of the world is more than a thousand. */
static bool may_have_thousands_point(const row_field *key)
{
    const char *const point = strchr(key->text, '.');
    return point != NULL && strlen(point) == 4 && point > key->text && point - key->text <= 3 &&
           key->text[0] != '0';
}

/* These rows can be loaded, but may not join as their author expects. Each doubt is said for the
 * first row that raises it. */
static void say_doubts(table_reader *reader, const row *cells)
{
    const table_outline *const outline = &reader->outline;
    const row_field *const key = &cells->fields[outline->columns[TABLE_KEY]];
    const text_word word = row_cell(cells, outline->columns[TABLE_KEY]);
    const struct {
        bool holds;
        const char *text;
    } doubts[] = {{cells->filled > outline->width || cells->count < outline->width,
                   "this row has more or fewer fields than most"},
                  {row_is_total(cells), "this row looks like a total, but is taken for data"},
                  {key->length == 0, "the key is empty, and such rows join no other"},
                  {tuple_is_number(key) && may_have_thousands_point(key),
                   "the point in the key is taken for a decimal point"},
                  {key->length > 0 && outline->has_numeric_keys && !tuple_is_number(key),
                   "the key is not a plain number, and such keys are compared as text"}};
    for (unsigned i = 0; i < MB_COUNT_OF(doubts); i++) {
        if (doubts[i].holds && (reader->doubts & 1U << i) == 0) {
            text_warn(reader->text, cells->line, "%s; its key is '%s'", doubts[i].text,
                      word_quoted(&word).text);
            reader->doubts |= 1U << i;
        }
    }
}

static mb_status insert_row(table_reader *reader, const row *cells, mb_heap *heap)
{
    const size_t key_column = reader->outline.columns[TABLE_KEY];
    if (key_column >= cells->count) {
        return TEXT_FAIL(reader->text, cells->line,
                         "this row has %zu field%s, but the key is field %zu (--key)", cells->count,
                         sim_plural(cells->count), key_column + 1);
    }
    if (tuple_size_bound(cells) > mb_heap_max_record_size(heap)) {
        return TEXT_FAIL(reader->text, cells->line,
                         "this row takes %zu bytes, and the limit is %zu", tuple_size_bound(cells),
                         mb_heap_max_record_size(heap));
    }
    say_doubts(reader, cells);
    uint8_t tuple[TABLE_PAGE_SIZE];
    return mb_heap_insert(heap, tuple, tuple_encode(cells, key_column, tuple), NULL);
}

static mb_status insert_rows(table_reader *reader, uint64_t max_rows, mb_heap *heap)
{
    mb_status status;
    row cells;
    while ((status = rows_read(reader->rows, &cells)) == MB_OK && cells.count > 0) {
        if (cells.line < reader->outline.first_line) {
            continue;
        }
        if (reader->count == max_rows) {
            return TEXT_FAIL(reader->text, cells.line,
                             "too many rows for a nested-loop join; here the limit "
                             "is %" PRIu64,
                             max_rows);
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
        return MB_FAIL(MB_ERR_CORRUPT, "%s: the table has no rows", text_name(reader->text));
    }
    return status;
}

mb_status table_load(const stream_source *source, const table_settings *settings, uint64_t max_rows,
                     mb_heap *heap)
{
    table_reader reader = {0};
    mb_status status = text_open(source, &(text_options){.warn = cli_message}, &reader.text);
    if (status == MB_OK) {
        status = table_find_outline(reader.text, settings, &reader.outline);
    }
    if (status == MB_OK) {
        table_tell_guesses(reader.text, &reader.outline, false);
        status = rows_open(reader.text, &reader.outline.rows, &reader.rows);
    }
    if (status == MB_OK) {
        status = insert_rows(&reader, max_rows, heap);
    }
    rows_close(reader.rows);
    rows_free_sample(&reader.outline.sample);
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
