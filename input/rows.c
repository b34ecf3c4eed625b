/* libcsv is fed one line at a time, so that it completes at most one row in a call and every row
 * knows its line. Its callbacks cannot fail, so they note what went wrong in `problem`. */
#include "input/rows.h"

#include "base/error.h"
#include "input/separator.h"

#include <csv.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct row_reader {
    text_reader *text;
    row_options options;
    struct csv_parser parser;
    bool started;        /* a row has begun, so it is too late for "sep=" */
    bool within_row;     /* a quoted field goes on in the next line */
    const char *problem; /* NULL, or what is wrong with the row */
    row current;
    size_t raw_size; /* of the row's lines so far; at most ROW_MAX_BYTES, and `used` is no more */
    size_t used;     /* of `bytes` */

    /* The system gives memory only to the parts of these that are used. */
    row_field fields[ROW_MAX_FIELDS];
    char bytes[ROW_MAX_BYTES];
};

mb_status rows_open(text_reader *text, const row_options *options, row_reader **opened)
{
    *opened = NULL;
    row_options chosen = options != NULL ? *options : (row_options){0};
    char rival;
    const mb_status status =
        chosen.separator != 0 ? MB_OK : separator_detect(text, &chosen.separator, &rival);
    if (status != MB_OK) {
        return status;
    }
    row_reader *const reader = calloc(1, sizeof *reader);
    if (reader == NULL || csv_init(&reader->parser, 0) != 0) {
        free(reader);
        return MB_FAIL_MEMORY("reading a table");
    }
    reader->text = text;
    reader->options = chosen;
    csv_set_delim(&reader->parser, (unsigned char)chosen.separator);
    csv_set_blk_size(&reader->parser, 1 << 14);
    *opened = reader;
    return MB_OK;
}

void rows_close(row_reader *reader)
{
    if (reader != NULL) {
        csv_free(&reader->parser);
        free(reader);
    }
}

/* A space, a no-break space, or the byte-order mark that joining two files leaves behind. */
static const char *const blanks[] = {" ", "\xC2\xA0", "\xEF\xBB\xBF", NULL};

static bool drop_blank(row_field *field)
{
    for (const char *const *blank = blanks; *blank != NULL; blank++) {
        const size_t size = strlen(*blank);
        if (field->length < size) {
            continue;
        }
        const bool leads = memcmp(field->text, *blank, size) == 0;
        if (leads || memcmp(field->text + field->length - size, *blank, size) == 0) {
            field->text += leads ? size : 0;
            field->length -= size;
            return true;
        }
    }
    return false;
}

static bool is_graphic_ascii(char byte)
{
    return byte > ' ' && byte <= '~';
}

static void on_field(void *text, size_t length, void *context)
{
    row_reader *const reader = context;
    row *const current = &reader->current;
    if (current->count == ROW_MAX_FIELDS) {
        reader->problem = "the row has more than the limit of 16384 fields";
        return;
    }
    row_field field = {text, length};
    while (field.length > 0 &&
           !(is_graphic_ascii(field.text[0]) && is_graphic_ascii(field.text[field.length - 1])) &&
           drop_blank(&field)) {
    }
    char *const copy = reader->bytes + reader->used;
    if (field.length > 0) {
        memcpy(copy, field.text, field.length);
        current->filled = current->count + 1;
    }
    copy[field.length] = '\0';
    reader->used += field.length + 1;
    reader->fields[current->count++] = (row_field){copy, field.length};
}

static void on_row_end(int terminator, void *context)
{
    (void)terminator;
    ((row_reader *)context)->within_row = false;
}

/* Whether a field starts with a quote. If none does, a quote is just a character, as in 3.5" disk.
 * Otherwise the rules are strict, because one lost quote would swallow the rows that follow. */
static bool has_quoted_field(const text_line *line, char separator)
{
    for (const char *quote = line->text; (quote = strchr(quote, '"')) != NULL; quote++) {
        const char *before = quote;
        while (before > line->text && before[-1] != separator &&
               (before[-1] == ' ' || before[-1] == '\t')) {
            before--;
        }
        if (before == line->text || before[-1] == separator) {
            return true;
        }
    }
    return false;
}

static void begin_row(row_reader *reader, const text_line *line)
{
    reader->current = (row){.fields = reader->fields, .line = line->number};
    reader->raw_size = 0;
    reader->used = 0;
    reader->started = true;
    reader->within_row = true;
    const int strictness = has_quoted_field(line, reader->options.separator) ? CSV_STRICT : 0;
    csv_set_opts(&reader->parser, (unsigned char)(strictness | CSV_REPALL_NL));
}

static mb_status fail_row(const row_reader *reader, const char *problem)
{
    return MB_FAIL(MB_ERR_CORRUPT, "%s:%" PRIu64 ": %s", text_name(reader->text),
                   reader->current.line, problem);
}

static mb_status parse_line(row_reader *reader, text_line *line)
{
    if (!reader->within_row) {
        begin_row(reader, line);
    }
    if (strlen(line->text) != line->length) {
        return fail_row(reader, "a NUL byte: this is binary data, not a table");
    }
    const size_t size = line->length + 1;
    reader->raw_size += size;
    if (reader->raw_size > ROW_MAX_BYTES) {
        return fail_row(reader,
                        "the row is longer than the limit of 1 MiB; is a quote not closed?");
    }
    line->text[line->length] = '\n';
    if (csv_parse(&reader->parser, line->text, size, on_field, on_row_end, reader) != size) {
        if (csv_error(&reader->parser) != CSV_EPARSE) {
            return MB_FAIL_MEMORY("a row");
        }
        reader->problem = "a quote is misplaced or not closed; within quotes, write it twice";
    }
    return reader->problem != NULL ? fail_row(reader, reader->problem) : MB_OK;
}

static bool is_skipped(const row_reader *reader, const text_line *line)
{
    return line->length == 0 || (reader->options.skip_comments && separator_is_comment(line)) ||
           (!reader->started && separator_declared(line) != 0);
}

mb_status rows_read(row_reader *reader, row *next)
{
    *next = (row){0};
    for (;;) {
        text_line line;
        mb_status status = text_read_line(reader->text, &line);
        if (status != MB_OK) {
            return status;
        }
        if (line.text == NULL) {
            return reader->within_row ? fail_row(reader, "a quote is not closed") : MB_OK;
        }
        if (line.continues) { /* a sample ends here, in the middle of a row */
            reader->within_row = false;
            return MB_OK;
        }
        if (!reader->within_row && is_skipped(reader, &line)) {
            continue;
        }
        status = parse_line(reader, &line);
        if (status != MB_OK) {
            return status;
        }
        if (!reader->within_row && reader->current.filled > 0) {
            *next = reader->current;
            return MB_OK;
        }
    }
}
