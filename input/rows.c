/* libcsv is fed one line at a time, so that it completes at most one row in a call and every row
 * knows its line. Its callbacks cannot fail, so they note what went wrong in `problem`. */
#include "input/rows.h"

#include "base/error.h"

#include <csv.h>
#include <stdlib.h>
#include <strings.h>

struct row_reader {
    text_reader *text;
    row_options options;
    char other_separator; /* of lined-up columns, besides blanks */
    char declared;
    struct csv_parser parser;
    uint64_t given;      /* rows so far */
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
    row_reader *const reader = calloc(1, sizeof *reader);
    if (reader == NULL || csv_init(&reader->parser, 0) != 0) {
        free(reader);
        return MB_FAIL_MEMORY("reading a table");
    }
    reader->text = text;
    reader->options = *options;
    if (options->is_lined_up) {
        reader->options.separator = ' ';
    }
    reader->other_separator = options->separator;
    csv_set_delim(&reader->parser, (unsigned char)reader->options.separator);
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

/* Leaves one space between fields, so that libcsv finds no empty ones. */
static void close_gaps(const row_reader *reader, text_line *line)
{
    bool within_quotes = reader->within_row;
    bool quote_opens = true;
    size_t length = 0;
    for (size_t i = 0; i < line->length; i++) {
        const char byte = line->text[i];
        const bool is_gap =
            !within_quotes && (byte == ' ' || byte == '\t' || byte == reader->other_separator);
        const bool is_quote = byte == '"' && (within_quotes || quote_opens);
        if (!is_gap || (length > 0 && line->text[length - 1] != ' ')) {
            line->text[length++] = (char)(is_gap ? ' ' : byte);
        }
        within_quotes = within_quotes != is_quote;
        quote_opens = is_gap || is_quote;
    }
    line->length = length - (!within_quotes && length > 0 && line->text[length - 1] == ' ');
    line->text[line->length] = '\0';
}

static void begin_row(row_reader *reader, const text_line *line)
{
    reader->current = (row){.fields = reader->fields, .line = line->number};
    reader->raw_size = 0;
    reader->used = 0;
    reader->within_row = true;
    const int strictness = has_quoted_field(line, reader->options.separator) ? CSV_STRICT : 0;
    csv_set_opts(&reader->parser, (unsigned char)(strictness | CSV_REPALL_NL));
}

static mb_status fail_row(const row_reader *reader, const char *problem)
{
    return TEXT_FAIL(reader->text, reader->current.line, "%s", problem);
}

static mb_status parse_line(row_reader *reader, text_line *line)
{
    if (reader->options.is_lined_up) {
        close_gaps(reader, line);
    }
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

/* "#N/A" and "#,name" are no comments. Markdown and SQL shells draw a rule below the header. */
static bool is_skipped(row_reader *reader, const text_line *line)
{
    const char *const text = line->text + (line->text[0] == '"');
    if (reader->current.line == 0 && strncasecmp(text, "sep=", 4) == 0 && text[4] != '\0' &&
        text[5 + strspn(text + 5, (const char[]){text[4], '"', ' ', '\0'})] == '\0') {
        reader->declared = text[4];
        return true;
    }
    if (strspn(line->text, "-+=|: ") == line->length && strstr(line->text, "---") != NULL) {
        return reader->given <= 1;
    }
    return line->length == 0 || (reader->options.skip_comments && line->text[0] == '#' &&
                                 (line->length == 1 || line->text[1] == ' '));
}

mb_status rows_read(row_reader *reader, row *next)
{
    *next = (row){0};
    for (;;) {
        text_line line;
        mb_status status = text_read_line(reader->text, &line);
        if (status == MB_OK) {
            status = text_limit_skipping(reader->text, reader->given);
        }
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
        const bool is_kept = reader->options.keeps_quoted_empty && strcmp(line.text, "\"\"") == 0;
        status = parse_line(reader, &line);
        if (status != MB_OK) {
            return status;
        }
        if (!reader->within_row && (reader->current.filled > 0 || is_kept)) {
            reader->given++;
            *next = reader->current;
            return MB_OK;
        }
    }
}

/* The fields and their text go into one block of memory. */
static mb_status copy_row(const row_reader *reader, row *copy)
{
    *copy = reader->current;
    row_field *const fields = malloc(copy->count * sizeof *fields + reader->used);
    if (fields == NULL) {
        return MB_FAIL_MEMORY("a sample of the table");
    }
    const char *const bytes = memcpy(fields + copy->count, reader->bytes, reader->used);
    for (size_t i = 0; i < copy->count; i++) {
        fields[i] =
            (row_field){bytes + (copy->fields[i].text - reader->bytes), copy->fields[i].length};
    }
    copy->fields = fields;
    return MB_OK;
}

mb_status rows_take_sample(text_reader *text, const row_options *options, row_sample *sample)
{
    rows_free_sample(sample);
    text_reader *lines;
    row_reader *reader = NULL;
    mb_status status = text_open_sample(text, &lines);
    if (status == MB_OK) {
        status = rows_open(lines, options, &reader);
    }
    for (row next; status == MB_OK && sample->count < ROW_SAMPLE_SIZE;) {
        status = rows_read(reader, &next);
        sample->declared = reader->declared;
        if (next.count == 0) {
            break;
        }
        status = copy_row(reader, &sample->rows[sample->count]);
        sample->count += status == MB_OK;
    }
    rows_close(reader);
    text_close(lines);
    return status;
}

void rows_free_sample(row_sample *sample)
{
    while (sample->count > 0) {
        free((void *)sample->rows[--sample->count].fields);
    }
}
