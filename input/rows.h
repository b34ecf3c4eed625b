/* The rows of a delimited table: CSV and its kin, parsed by libcsv.
 *
 * The separator is a tab, semicolon, bar or comma: the one that a first line `sep=;` names, or else
 * the one that divides the opening rows most evenly. Quoted fields may hold separators and line
 * ends. Spaces around a field are dropped, and rows whose fields are all empty are skipped. What is
 * a title or a header is for the caller to say. */
#ifndef INPUT_ROWS_H
#define INPUT_ROWS_H

#include "input/lines.h"

enum { ROW_MAX_BYTES = 1 << 20, ROW_MAX_FIELDS = 1 << 14 };

typedef struct row_reader row_reader;

/* Zero means the default, and NULL all defaults. */
typedef struct row_options {
    char separator;     /* detected */
    bool skip_comments; /* skip the lines that start with "# " */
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

/* Borrows `text`, and reads on from the line that it has reached. It may be a sample, but must not
 * have been opened with `break_at`. */
mb_status rows_open(text_reader *text, const row_options *options, row_reader **opened);
void rows_close(row_reader *reader);

/* MB_ERR_CORRUPT: a misplaced or unclosed quote, a NUL byte, or a row past the limits. Every
 * failure is final. */
mb_status rows_read(row_reader *reader, row *next);

#endif
