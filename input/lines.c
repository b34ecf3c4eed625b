/* Lines are handed out in place, from one buffer that grows only for a long line.
 *
 * Invariants:
 *   - start <= end < capacity, so there is room for a NUL after a last line without a line end.
 *   - There is no LF from `start` up to `next_lf`, and no CR up to `next_cr`. So each byte is
 *     searched once for each, whichever of them the file uses. */
#include "input/lines.h"

#include "base/compiler.h"
#include "base/error.h"
#include "input/decode.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { READ_SIZE = 1 << 16 };

typedef enum line_ends { ENDS_ANY, ENDS_LF_OR_CRLF, ENDS_LF, ENDS_UNDECIDED } line_ends;

struct text_reader {
    text_options options;
    line_ends ends;
    char *buffer;
    size_t capacity;
    size_t start, end; /* the text that has not been handed out */
    size_t next_lf, next_cr;
    uint64_t number;   /* of the line at `start` */
    uint64_t left_out; /* lines, by text_skip_lines */
    bool after_cr;     /* an LF at `start` belongs to the last line's end */
    bool discarding;   /* the line at `start` has been refused as too long */
    bool ended;        /* nothing follows `end` */
    bool is_cut;       /* this is a sample, and the file goes on after it */
    decoder source;    /* owns its stream; a sample's is borrowed, for its name */
    bool is_sample;
};

mb_status text_open(const stream_source *source, const text_options *options, text_reader **opened)
{
    *opened = NULL;
    text_reader *const reader = calloc(1, sizeof *reader);
    if (reader == NULL) {
        return MB_FAIL_MEMORY("reading a file");
    }
    if (options != NULL) {
        reader->options = *options;
    }
    if (reader->options.max_line == 0) {
        reader->options.max_line = TEXT_DEFAULT_MAX_LINE;
    }
    reader->ends = reader->options.verbatim     ? ENDS_LF
                   : reader->options.cr_is_data ? ENDS_UNDECIDED
                                                : ENDS_ANY;
    reader->number = 1;
    reader->source.detected = reader->options.verbatim;
    reader->source.needs_mark = reader->options.nul_is_data;
    reader->source.encoding = reader->options.encoding;
    reader->capacity = READ_SIZE;
    reader->buffer = malloc(reader->capacity);
    stream_source chosen = *source;
    chosen.is_raw |= reader->options.verbatim;
    mb_status status = stream_open(&chosen, &reader->source.input);
    if (status == MB_OK && reader->buffer == NULL) {
        status = MB_FAIL_MEMORY("reading a file");
    }
    if (status != MB_OK) {
        text_close(reader);
        return status;
    }
    *opened = reader;
    return MB_OK;
}

void text_close(text_reader *reader)
{
    if (reader == NULL) {
        return;
    }
    if (!reader->is_sample) {
        decode_release(&reader->source);
        stream_close(reader->source.input);
    }
    free(reader->buffer);
    free(reader);
}

/* Moves the unread text to the front, and sees that a good part of a read fits behind it. */
static mb_status make_room(text_reader *reader)
{
    const size_t shift = reader->start;
    if (shift > 0) {
        memmove(reader->buffer, reader->buffer + shift, reader->end - shift);
        reader->next_lf -= MB_MIN(shift, reader->next_lf);
        reader->next_cr -= MB_MIN(shift, reader->next_cr);
        reader->end -= shift;
        reader->start = 0;
    }
    if (reader->capacity - reader->end < READ_SIZE / 2) {
        char *const larger = realloc(reader->buffer, reader->capacity * 2);
        if (larger == NULL) {
            return MB_FAIL_MEMORY("a long line");
        }
        reader->buffer = larger;
        reader->capacity *= 2;
    }
    return MB_OK;
}

/* The bad bytes follow all that is in the buffer. */
static mb_status fail_encoding(const text_reader *reader)
{
    uint64_t number = reader->number;
    bool after_cr = reader->after_cr;
    for (size_t i = reader->start; i < reader->end; i++) {
        number += reader->buffer[i] == '\r' || (reader->buffer[i] == '\n' && !after_cr);
        after_cr = reader->buffer[i] == '\r';
    }
    return TEXT_FAIL(reader, number, "the text is not valid %s, or is truncated",
                     reader->source.encoding);
}

static mb_status read_more(text_reader *reader)
{
    mb_status status = make_room(reader);
    if (status != MB_OK) {
        return status;
    }
    size_t size;
    status = decode_read(&reader->source, reader->buffer + reader->end,
                         MB_MIN(reader->capacity - reader->end - 1, READ_SIZE), &size);
    if (status != MB_OK) {
        return status;
    }
    if (size == 0 && reader->source.stuck) {
        return fail_encoding(reader);
    }
    reader->end += size;
    reader->ended = size == 0;
    return MB_OK;
}

/* Moves `*position` on to the first `byte` of the unread text, or to its end. */
static inline size_t seek(const text_reader *reader, size_t *position, char byte)
{
    if (*position < reader->start || *position == reader->end ||
        reader->buffer[*position] != byte) {
        const size_t from = MB_MAX(*position, reader->start);
        const char *const found = memchr(reader->buffer + from, byte, reader->end - from);
        *position = found != NULL ? (size_t)(found - reader->buffer) : reader->end;
    }
    return *position;
}

/* Where the line at `start` ends, or `end` if that has not arrived. */
static inline size_t find_line_end(text_reader *reader)
{
    if (reader->after_cr && reader->start < reader->end) {
        reader->start += reader->buffer[reader->start] == '\n';
        reader->after_cr = false;
    }
    const size_t lf = seek(reader, &reader->next_lf, '\n');
    if (reader->ends == ENDS_ANY) {
        const size_t cr = seek(reader, &reader->next_cr, '\r');
        return MB_MIN(lf, cr);
    }
    const bool is_crlf = lf > reader->start && lf < reader->end && reader->buffer[lf - 1] == '\r';
    return lf - (is_crlf && reader->ends == ENDS_LF_OR_CRLF);
}

static mb_status decide_line_ends(text_reader *reader)
{
    while (seek(reader, &reader->next_lf, '\n') == reader->end && reader->end < TEXT_SAMPLE_SIZE &&
           !reader->ended) {
        const mb_status status = read_more(reader);
        if (status != MB_OK) {
            return status;
        }
    }
    const bool has_lf = reader->next_lf < MB_MIN(reader->end, TEXT_SAMPLE_SIZE);
    reader->ends = has_lf ? ENDS_LF_OR_CRLF : ENDS_ANY;
    return MB_OK;
}

/* Hands out the text before `stop`, and consumes the byte there too. */
static inline void take(text_reader *reader, size_t stop, bool continues, text_line *line)
{
    *line = (text_line){reader->buffer + reader->start, stop - reader->start, reader->number,
                        continues};
    reader->after_cr = stop < reader->end && reader->buffer[stop] == '\r';
    reader->buffer[stop] = '\0';
    reader->start = MB_MIN(stop + 1, reader->end);
    reader->number += !continues;
}

static mb_status take_piece(text_reader *reader, text_line *line)
{
    const text_options *const options = &reader->options;
    if (options->break_at != NULL) {
        for (size_t stop = reader->start + options->max_line; stop > reader->start; stop--) {
            if (memchr(options->break_at, reader->buffer[stop], strlen(options->break_at))) {
                take(reader, stop, true, line);
                return MB_OK;
            }
        }
    }
    reader->discarding = true;
    line->number = reader->number;
    text_set_error(reader, line->number, "the line is longer than the limit of %zu bytes",
                   options->max_line);
    return MB_ERR_ARGUMENT;
}

static mb_status discard_line(text_reader *reader)
{
    size_t stop;
    while ((stop = find_line_end(reader)) == reader->end && !reader->ended) {
        reader->start = reader->end;
        const mb_status status = read_more(reader);
        if (status != MB_OK) {
            return status;
        }
    }
    text_line unwanted;
    take(reader, stop, false, &unwanted);
    reader->discarding = false;
    return MB_OK;
}

mb_status text_read_line(text_reader *reader, text_line *line)
{
    *line = (text_line){0};
    mb_status status = MB_UNLIKELY(reader->ends == ENDS_UNDECIDED) ? decide_line_ends(reader)
                       : MB_UNLIKELY(reader->discarding)           ? discard_line(reader)
                                                                   : MB_OK;
    while (status == MB_OK) {
        const size_t stop = find_line_end(reader);
        const bool awaits_lf = stop == reader->end && !reader->ended; /* after a CR, perhaps */
        if (MB_UNLIKELY(stop - reader->start > reader->options.max_line + awaits_lf)) {
            return take_piece(reader, line);
        }
        if (stop < reader->end) {
            take(reader, stop, false, line);
            break;
        }
        if (reader->ended) {
            if (stop > reader->start || reader->is_cut) {
                take(reader, stop, reader->is_cut, line);
                reader->is_cut = false;
            }
            break;
        }
        status = read_more(reader);
    }
    return status;
}

mb_status text_skip_lines(text_reader *reader, uint64_t count)
{
    mb_status status = MB_OK;
    for (text_line line = {.text = reader->buffer}; line.text != NULL && reader->number <= count;) {
        status = text_read_line(reader, &line);
    }
    reader->left_out = reader->number - 1;
    return status;
}

mb_status text_limit_skipping(const text_reader *reader, uint64_t used)
{
    return reader->number - reader->left_out <= TEXT_MAX_SKIPPED + 100 * used
               ? MB_OK
               : TEXT_FAIL(reader, reader->number,
                           "more than the limit of %d lines are empty or comments",
                           TEXT_MAX_SKIPPED);
}

mb_status text_open_sample(text_reader *reader, text_reader **opened)
{
    *opened = NULL;
    while (!reader->ended && reader->end - reader->start <= TEXT_SAMPLE_SIZE) {
        const mb_status status = read_more(reader);
        if (status != MB_OK) {
            return status;
        }
    }
    /* A fixed size, so that what a caller concludes does not depend on how the bytes arrived. */
    const size_t size = MB_MIN(reader->end - reader->start, TEXT_SAMPLE_SIZE);
    text_reader *const sample = malloc(sizeof *sample);
    char *const copy = malloc(size + 1);
    if (sample == NULL || copy == NULL) {
        free(sample);
        free(copy);
        return MB_FAIL_MEMORY("a sample of the file");
    }
    memcpy(copy, reader->buffer + reader->start, size);
    *sample = (text_reader){.options = {.max_line = TEXT_SAMPLE_SIZE},
                            .buffer = copy,
                            .capacity = size + 1,
                            .end = size,
                            .number = reader->number,
                            .left_out = reader->left_out,
                            .after_cr = reader->after_cr,
                            .ended = true,
                            .is_cut = size < reader->end - reader->start,
                            .source.input = reader->source.input,
                            .is_sample = true};
    *opened = sample;
    return MB_OK;
}

const char *text_name(const text_reader *reader)
{
    return stream_name(reader->source.input);
}

stream_progress text_get_progress(const text_reader *reader)
{
    return stream_get_progress(reader->source.input);
}

void text_set_error(const text_reader *reader, uint64_t line, const char *format, ...)
{
    char cause[MB_ERROR_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    mb_set_error("%s:%" PRIu64 ": %s", text_name(reader), line, cause);
}

void text_warn(const text_reader *reader, uint64_t line, const char *format, ...)
{
    char cause[MB_ERROR_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (reader->options.warn != NULL) {
        reader->options.warn("%s:%" PRIu64 ": warning: %s", text_name(reader), line, cause);
    }
}
