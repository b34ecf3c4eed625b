/* What the tests of the readers share. Results last until the next call of the same function. */
#ifndef TESTS_TRACE_SUPPORT_H
#define TESTS_TRACE_SUPPORT_H

#include "input/lines.h"
#include "sim/trace/trace.h"
#include "tests/support/harness.h"

typedef struct blob {
    const void *bytes;
    size_t size;
} blob;

/* For a literal, which may hold NULs. */
#define BLOB(literal) ((blob){(literal), sizeof(literal) - 1})

blob blob_of(const char *text);
blob blob_join(blob first, blob second);
blob blob_repeat(const char *before, const char *unit, size_t count, const char *after);
blob blob_zstd(blob plain);
blob blob_gzip(blob plain);
blob blob_encode(const char *utf8, const char *encoding);

static inline stream_source blob_source(const char *name, blob content)
{
    return (stream_source){.path = name, .memory = content.bytes, .size = content.size};
}

/* The lines, each followed by "|" and with "~" for NUL; then "!" and the message of any failure. */
const char *lines_of(const stream_source *source, const text_options *options);

typedef struct reading {
    /* The first requests, such as "7 write:A pin:B+1 phase:-": a read is just its page, and "+"
     * comes before the flags. */
    char requests[4096];
    uint64_t count;
    uint64_t last_line;
    char error[4096];    /* empty if there was none */
    char warnings[4096]; /* a line for each */
} reading;

const reading *read_source(const stream_source *source, trace_options options);
const reading *read_blob(const char *name, blob content, trace_options options);

/* A trace with this name and text gives these requests in silence, gives them with a warning, or is
 * refused. `part` is part of the message. Options may follow, as in `.column = "2"`. */
#define CHECK_READS(name, text, requests, ...)                                                     \
    check_reading(name, text, requests, NULL, (trace_options){.warn = NULL, __VA_ARGS__})
#define CHECK_WARNS(name, text, requests, part, ...)                                               \
    check_reading(name, text, requests, part, (trace_options){.warn = NULL, __VA_ARGS__})
#define CHECK_REFUSES(name, text, part, ...)                                                       \
    check_reading(name, text, NULL, part, (trace_options){.warn = NULL, __VA_ARGS__})

void check_reading(const char *name, const char *text, const char *requests, const char *part,
                   trace_options options);

#endif
