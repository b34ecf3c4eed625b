#include "sim/trace/trace.h"

#include "base/error.h"
#include "sim/trace/scanner.h"
#include "sim/trace/trace_format.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static const trace_format *const formats[] = {
    [FORMAT_NATIVE] = &trace_native_format,
    [FORMAT_REFERENCES] = &trace_native_format,
    [FORMAT_ARC] = &trace_arc_format,
    [FORMAT_TABLE] = &trace_table_format,
    [FORMAT_ORACLE_GENERAL] = &trace_oracle_general_format,
};

struct trace_reader {
    trace_input input;
    const trace_format *format;
    void *state;
    bool has_request; /* as against phases, flushes, frees and prefetches */
    bool ended;
    mb_status outcome; /* once it has ended */
};

mb_status trace_check_options(const char *path, const trace_options *options)
{
    trace_settings settings;
    return settings_resolve(path, options, &settings);
}

static mb_status open_input(const stream_source *source, trace_input *input)
{
    const trace_format_id format = input->settings.format;
    if (format == FORMAT_ORACLE_GENERAL) {
        return stream_open(source, &input->bytes);
    }
    const bool has_long_lines = format == FORMAT_NATIVE || format == FORMAT_REFERENCES;
    const text_options options = {.encoding = input->settings.given.encoding,
                                  .warn = input->settings.given.warn,
                                  .break_at = has_long_lines ? SCANNER_BREAKS : NULL};
    const mb_status status = text_open(source, &options, &input->text);
    return status != MB_OK ? status : text_skip_lines(input->text, input->settings.skip);
}

static mb_status start(trace_reader *reader, const stream_source *source,
                       const trace_options *options)
{
    mb_status status = settings_resolve(source->path, options, &reader->input.settings);
    if (status != MB_OK) {
        return status;
    }
    reader->input.radix = reader->input.settings.radix == 16 ? 16 : 10;
    reader->input.is_radix_settled = reader->input.settings.radix != 0;
    reader->format = formats[reader->input.settings.format];
    reader->state = calloc(1, reader->format->state_size);
    if (reader->state == NULL) {
        return MB_FAIL_MEMORY("reading a trace");
    }
    status = open_input(source, &reader->input);
    return status != MB_OK ? status : reader->format->start(reader->state, &reader->input);
}

mb_status trace_open(const stream_source *source, const trace_options *options,
                     trace_reader **opened)
{
    *opened = NULL;
    trace_reader *const reader = calloc(1, sizeof *reader);
    if (reader == NULL) {
        return MB_FAIL_MEMORY("reading a trace");
    }
    const mb_status status = start(reader, source, options);
    if (status != MB_OK) {
        trace_close(reader);
        return status;
    }
    *opened = reader;
    return MB_OK;
}

void trace_close(trace_reader *reader)
{
    if (reader == NULL) {
        return;
    }
    if (reader->state != NULL && reader->format->release != NULL) {
        reader->format->release(reader->state);
    }
    free(reader->state);
    names_free(&reader->input.pages);
    names_free(&reader->input.phases);
    text_close(reader->input.text);
    stream_close(reader->input.bytes);
    free(reader);
}

/* A trace of only unpins is not empty but wrong, and the replay says where. */
static bool takes_or_needs_pin(trace_verb verb)
{
    return verb == TRACE_READ || verb == TRACE_WRITE || verb == TRACE_PIN || verb == TRACE_UNPIN ||
           verb == TRACE_DIRTY;
}

mb_status trace_read(trace_reader *reader, trace_request *requests, size_t capacity, size_t *count)
{
    assert(capacity > 0);
    *count = 0;
    if (reader->ended) {
        return reader->outcome;
    }
    reader->outcome = reader->format->read(reader->state, requests, capacity, count);
    if (reader->outcome != MB_OK) {
        *count = 0;
    }
    for (size_t i = 0; i < *count && !reader->has_request; i++) {
        reader->has_request = takes_or_needs_pin(requests[i].verb);
    }
    reader->ended = *count == 0;
    if (reader->ended && reader->outcome == MB_OK && !reader->has_request) {
        const trace_options *const given = &reader->input.settings.given;
        const bool has_filter = given->op_column != NULL || given->where != NULL;
        reader->outcome = MB_FAIL(MB_ERR_CORRUPT, "%s: the trace is empty: it has no requests%s",
                                  trace_name(reader),
                                  has_filter ? " that --op-column or --where selects"
                                  : reader->input.text == NULL ? " of a size above 0"
                                                               : "");
    }
    return reader->outcome;
}

const char *trace_page_name(const trace_reader *reader, mb_page_id page, char name[TRACE_NAME_SIZE])
{
    const uint64_t number = page - TRACE_FIRST_NAMED_PAGE;
    if (reader != NULL && page >= TRACE_FIRST_NAMED_PAGE && number < reader->input.pages.count) {
        snprintf(name, TRACE_NAME_SIZE, "%s", reader->input.pages.names[number]);
    } else {
        snprintf(name, TRACE_NAME_SIZE, "%" PRIu64, page);
    }
    return name;
}

uint32_t trace_phase_count(const trace_reader *reader)
{
    return reader->input.phases.count;
}

const char *trace_phase_name(const trace_reader *reader, uint32_t phase)
{
    assert(phase < trace_phase_count(reader));
    return reader->input.phases.names[phase];
}

const char *trace_name(const trace_reader *reader)
{
    const trace_input *const input = &reader->input;
    return input->text != NULL ? text_name(input->text) : stream_name(input->bytes);
}

stream_progress trace_get_progress(const trace_reader *reader)
{
    const trace_input *const input = &reader->input;
    return input->text != NULL ? text_get_progress(input->text) : stream_get_progress(input->bytes);
}
