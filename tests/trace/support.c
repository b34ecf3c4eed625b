#include "tests/trace/support.h"

#include <iconv.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

enum { BLOB_CAPACITY = 4 << 20 };

blob blob_of(const char *text)
{
    return (blob){text, strlen(text)};
}

blob blob_join(blob first, blob second)
{
    static char bytes[BLOB_CAPACITY];
    CHECK(first.size + second.size <= sizeof bytes);
    memmove(bytes, first.bytes, first.size);
    memcpy(bytes + first.size, second.bytes, second.size);
    return (blob){bytes, first.size + second.size};
}

blob blob_repeat(const char *before, const char *unit, size_t count, const char *after)
{
    static char bytes[BLOB_CAPACITY];
    CHECK(strlen(before) + strlen(unit) * count + strlen(after) < sizeof bytes);
    char *end = stpcpy(bytes, before);
    for (size_t i = 0; i < count; i++) {
        end = stpcpy(end, unit);
    }
    return (blob){bytes, (size_t)(stpcpy(end, after) - bytes)};
}

blob blob_zstd(blob plain)
{
    static char bytes[BLOB_CAPACITY];
    ZSTD_CCtx *const context = ZSTD_createCCtx();
    CHECK(context != NULL);
    ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
    const size_t size = ZSTD_compress2(context, bytes, sizeof bytes, plain.bytes, plain.size);
    ZSTD_freeCCtx(context);
    CHECK(!ZSTD_isError(size));
    return (blob){bytes, size};
}

blob blob_gzip(blob plain)
{
    static Bytef bytes[BLOB_CAPACITY];
    z_stream gzip = {.next_in = plain.bytes,
                     .avail_in = (uInt)plain.size,
                     .next_out = bytes,
                     .avail_out = sizeof bytes};
    CHECK_EQUAL(deflateInit2(&gzip, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY), Z_OK);
    CHECK_EQUAL(deflate(&gzip, Z_FINISH), Z_STREAM_END);
    CHECK_EQUAL(deflateEnd(&gzip), Z_OK);
    return (blob){bytes, gzip.total_out};
}

blob blob_encode(const char *utf8, const char *encoding)
{
    static char bytes[BLOB_CAPACITY];
    iconv_t converter = iconv_open(encoding, "UTF-8");
    CHECK((intptr_t)converter != -1);
    char *in = (char *)utf8;
    size_t in_left = strlen(utf8);
    char *out = bytes;
    size_t out_left = sizeof bytes;
    CHECK_EQUAL(iconv(converter, &in, &in_left, &out, &out_left), 0);
    iconv_close(converter);
    return (blob){bytes, sizeof bytes - out_left};
}

/* What does not fit is cut off. */
MB_PRINTF(3, 4) static void append(char *text, size_t capacity, const char *format, ...)
{
    const size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, capacity - used, format, arguments);
    va_end(arguments);
}

const char *lines_of(const stream_source *source, const text_options *options)
{
    static char result[4096];
    result[0] = '\0';
    text_reader *reader;
    mb_status status = text_open(source, options, &reader);
    for (text_line line; status == MB_OK;) {
        status = text_read_line(reader, &line);
        if (line.text == NULL) {
            break;
        }
        CHECK_EQUAL(line.text[line.length], '\0');
        for (size_t i = 0; i < line.length; i++) {
            line.text[i] = (char)(line.text[i] == '\0' ? '~' : line.text[i]);
        }
        append(result, sizeof result, "%s|", line.text);
    }
    if (status != MB_OK) {
        append(result, sizeof result, "!%s", mb_last_error());
    }
    text_close(reader);
    return result;
}

static reading outcome;

MB_PRINTF(1, 2) static void keep_warning(const char *format, ...)
{
    char text[sizeof outcome.warnings];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    append(outcome.warnings, sizeof outcome.warnings, "%s\n", text);
}

static void describe(const trace_reader *reader, const trace_request *request)
{
    static const char *const verbs[] = {
        [TRACE_READ] = "",        [TRACE_WRITE] = "write:",       [TRACE_PIN] = "pin:",
        [TRACE_UNPIN] = "unpin:", [TRACE_PREFETCH] = "prefetch:", [TRACE_DIRTY] = "dirty:",
        [TRACE_FLUSH] = "flush:", [TRACE_FREE] = "free:",         [TRACE_PHASE] = "phase:"};
    char buffer[TRACE_NAME_SIZE];
    const char *const name =
        request->verb != TRACE_PHASE     ? trace_page_name(reader, request->page, buffer)
        : request->page == TRACE_WARM_UP ? "-"
                                         : trace_phase_name(reader, (uint32_t)request->page);
    append(outcome.requests, sizeof outcome.requests, "%s%s%s", outcome.count > 0 ? " " : "",
           verbs[request->verb], name);
    if (request->flags != 0) {
        append(outcome.requests, sizeof outcome.requests, "+%u", request->flags);
    }
}

const reading *read_source(const stream_source *source, trace_options options)
{
    enum { CAPACITY = 3, DESCRIBED = 30 }; /* small, so that batches end within lines and rows */
    outcome = (reading){0};
    options.warn = keep_warning;
    trace_reader *reader;
    mb_status status = trace_open(source, &options, &reader);
    for (size_t count = 1; status == MB_OK && count > 0;) {
        trace_request requests[CAPACITY];
        status = trace_read(reader, requests, CAPACITY, &count);
        for (size_t i = 0; i < count; i++, outcome.count++) {
            outcome.last_line = requests[i].line;
            if (outcome.count < DESCRIBED) {
                describe(reader, &requests[i]);
            }
        }
    }
    if (status != MB_OK) {
        append(outcome.error, sizeof outcome.error, "%s", mb_last_error());
    }
    trace_close(reader);
    return &outcome;
}

const reading *read_blob(const char *name, blob content, trace_options options)
{
    const stream_source source = blob_source(name, content);
    return read_source(&source, options);
}

void check_reading(const char *name, const char *text, const char *requests, const char *part,
                   trace_options options)
{
    test_context("%s holding: %s", name, text);
    const reading *const result = read_blob(name, blob_of(text), options);
    if (requests == NULL) {
        CHECK_CONTAINS(result->error, part);
        return;
    }
    CHECK_TEXT(result->error, "");
    CHECK_TEXT(result->requests, requests);
    if (part != NULL) {
        CHECK_CONTAINS(result->warnings, part);
    } else {
        CHECK_TEXT(result->warnings, "");
    }
}
