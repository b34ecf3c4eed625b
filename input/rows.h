/* The rows of a delimited table: CSV and its kin, parsed by libcsv.
 *
 * Quoted fields may hold separators and line ends. Spaces around a field are dropped, and so are
 * rows whose fields are all empty, a first line `sep=;`, and a rule of dashes above or below the
 * first row. table_outline.h finds the separator, the title and the header. */
#ifndef INPUT_ROWS_H
#define INPUT_ROWS_H

#include "input/lines.h"
#include "input/word.h"

enum { ROW_MAX_BYTES = 1 << 20, ROW_MAX_FIELDS = 1 << 14, ROW_SAMPLE_SIZE = 1000 };

typedef struct row_reader row_reader;

typedef struct row_options {
    char separator;
    bool is_lined_up;        /* any run of spaces, tabs and separators divides two fields */
    bool skip_comments;      /* skip the lines that start with "# " */
    bool keeps_quoted_empty; /* a line that is only "" is a row, with an empty field */
} row_options;

typedef struct row_field {
    const char *text; /* without its quotes, and followed by a NUL */
    size_t length;
} row_field;

typedef struct row {
    const row_field *fields; /* they last until the reader's next call */
    size_t count;            /* 0 at the end of the file */
    size_t filled; /* `count` less the empty fields at the end, as spreadsheets pad rows */
    uint64_t line; /* where the row starts */
} row;

/* A field as a word. One that the row lacks is empty. */
static inline text_word row_cell(const row *cells, size_t column)
{
    return column < cells->count
               ? word_from_text(cells->fields[column].text, cells->fields[column].length)
               : word_from_text("", 0);
}

/* Whether the row starts as a spreadsheet's row of sums does. Every row is asked, so the first
 * letter is tested before the field is made a word. */
static inline bool row_is_total(const row *cells)
{
    if (cells->count == 0 || (cells->fields[0].text[0] != 'T' && cells->fields[0].text[0] != 't')) {
        return false;
    }
    const text_word label = row_cell(cells, 0);
    return word_is_among(&label, "total,totals");
}

/* Borrows `text`, and reads on from the line that it has reached. It may be a sample, but must not
 * have been opened with `break_at`. */
mb_status rows_open(text_reader *text, const row_options *options, row_reader **opened);
void rows_close(row_reader *reader);

/* MB_ERR_CORRUPT: a misplaced or unclosed quote, a NUL byte, or a row past the limits. Every
 * failure is final. */
mb_status rows_read(row_reader *reader, row *next);

/* Copies of the next rows, as many as lie within text_open_sample. */
typedef struct row_sample {
    row rows[ROW_SAMPLE_SIZE];
    size_t count;
    char declared; /* the separator that a first line `sep=;` names, or 0 */
} row_sample;

/* Consumes nothing. The sample starts as zeros and may be used again. Free it even if this fails.
 */
mb_status rows_take_sample(text_reader *text, const row_options *options, row_sample *sample);
void rows_free_sample(row_sample *sample);

#endif
