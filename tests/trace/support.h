/* What the tests of the readers share. Results last until the next call of the same function. */
#ifndef TESTS_TRACE_SUPPORT_H
#define TESTS_TRACE_SUPPORT_H

#include "sim/trace/text.h"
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

/* A trace, and what must come of it. */
typedef struct example {
    const char *text;
    const char *requests; /* NULL: it is refused */
    const char *message;  /* part of the error or of the warnings; NULL: there are none */
    trace_options options;
} example;

#define CHECK_EXAMPLES(name, ...)                                                                  \
    do {                                                                                           \
        const example examples[] = {__VA_ARGS__};                                                  \
        check_examples((name), examples, sizeof examples / sizeof examples[0]);                    \
    } while (0)

#define READS(text_, requests_, ...)                                                               \
    {                                                                                              \
        (text_), (requests_), NULL,                                                                \
        {                                                                                          \
            .warn = NULL, __VA_ARGS__                                                              \
        }                                                                                          \
    }
#define WARNS(text_, requests_, message_, ...)                                                     \
    {                                                                                              \
        (text_), (requests_), (message_),                                                          \
        {                                                                                          \
            .warn = NULL, __VA_ARGS__                                                              \
        }                                                                                          \
    }
#define REFUSES(text_, message_, ...)                                                              \
    {                                                                                              \
        (text_), NULL, (message_),                                                                 \
        {                                                                                          \
            .warn = NULL, __VA_ARGS__                                                              \
        }                                                                                          \
    }

void check_examples(const char *name, const example *examples, size_t count);

#endif
