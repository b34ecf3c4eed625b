/* The lines of a user's file, however it was saved.
 *
 * The file may be compressed (stream.h). UTF-16 and UTF-32, with or without a byte-order mark, are
 * converted to UTF-8, and the mark is dropped. All other bytes pass as they are, NUL and invalid
 * UTF-8 too. A line ends at LF, CRLF, CR or the end of the file, and is delivered as soon as its
 * end has arrived. */
#ifndef INPUT_LINES_H
#define INPUT_LINES_H

#include "input/stream.h"

enum { TEXT_DEFAULT_MAX_LINE = 1 << 20, TEXT_SAMPLE_SIZE = 1 << 18, TEXT_MAX_SKIPPED = 10000000 };

typedef struct text_reader text_reader;

/* Zero means the default, and NULL all defaults. The strings are borrowed. */
typedef struct text_options {
    size_t max_line;      /* in bytes; TEXT_DEFAULT_MAX_LINE */
    const char *encoding; /* a name that iconv knows, for a file without a byte-order mark */

    /* If not NULL, a line over `max_line` comes in pieces. It is broken at one of these bytes,
     * which is dropped like a line end. */
    const char *break_at;

    /* A CR that no LF follows is part of its line, unless the first TEXT_SAMPLE_SIZE bytes hold no
     * LF at all. The first line may then wait for that many. */
    bool cr_is_data;

    /* NUL bytes are no sign of UTF-16 or UTF-32, so only a byte-order mark starts a conversion. */
    bool nul_is_data;

    /* No decompression, no byte-order mark and no conversion, and only LF ends a line. */
    bool verbatim;

    void (*warn)(const char *format, ...) MB_PRINTF(1, 2); /* for text_warn */
} text_options;

typedef struct text_line {
    char *text; /* NULL at the end of the file. A NUL follows it in place of the line end. The
                 * caller may change it, and it lasts until the reader's next call. */
    size_t length;
    uint64_t number; /* from 1 */
    bool continues;  /* this is a piece, and more of its line follows */
} text_line;

/* Reads nothing yet. */
mb_status text_open(const stream_source *source, const text_options *options, text_reader **opened);
void text_close(text_reader *reader);

/* MB_ERR_ARGUMENT: the line is too long, and only its `number` is given; the next call goes on with
 * the line after it. MB_ERR_CORRUPT (bad compression or encoding) and all other failures are final.
 */
mb_status text_read_line(text_reader *reader, text_line *line);

/* Leaves out the first lines, which then do not count for text_limit_skipping. */
mb_status text_skip_lines(text_reader *reader, uint64_t count);

/* Looks ahead without consuming anything: opens a second reader over the next TEXT_SAMPLE_SIZE
 * bytes or so, with the same name and line numbers. If the file goes on, the sample's last line is
 * a piece (`continues`), which may end in the middle of a word. This waits for a full sample. Close
 * it before the next call on `reader`. */
mb_status text_open_sample(text_reader *reader, text_reader **opened);

/* For messages, which read "NAME:LINE: cause". */
const char *text_name(const text_reader *reader);
stream_progress text_get_progress(const text_reader *reader);

/* Both say "NAME:LINE: ...". */
void text_set_error(const text_reader *reader, uint64_t line, const char *format, ...)
    MB_PRINTF(3, 4);
void text_warn(const text_reader *reader, uint64_t line, const char *format, ...) MB_PRINTF(3, 4);

#define TEXT_FAIL(reader, line, ...) (text_set_error((reader), (line), __VA_ARGS__), MB_ERR_CORRUPT)

/* For a reader that skips empty lines and comments, of which a small compressed file can hold
 * billions. `used` counts the lines that it has not skipped. */
mb_status text_limit_skipping(const text_reader *reader, uint64_t used);

#endif
