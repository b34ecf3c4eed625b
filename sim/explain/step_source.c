#include "sim/explain/step_source.h"

#include "base/platform.h"

#include <stdio.h>
#include <stdlib.h>

/* The requests may take this share of memory; the future and the pool need theirs. */
enum { MEMORY_SHARES = 4 };

static mb_status make_room(explain_source *source)
{
    if (source->count < source->capacity) {
        return MB_OK;
    }
    const size_t capacity = 2 * source->capacity + TRACE_BATCH;
    const size_t size = capacity * sizeof *source->requests;
    trace_request *const larger =
        size > mb_os_memory_size() / MEMORY_SHARES ? NULL : realloc(source->requests, size);
    if (larger == NULL) {
        return MB_FAIL_MEMORY("the trace, which opt needs whole");
    }
    source->requests = larger;
    source->capacity = capacity;
    return MB_OK;
}

/* One at a time, so that no request is lost in a batch that fails. */
static mb_status read_request(explain_source *source)
{
    const mb_status status = make_room(source);
    if (status != MB_OK) {
        return status;
    }
    size_t count = 0;
    source->failure = trace_read(source->reader, &source->requests[source->count], 1, &count);
    source->has_ended = source->failure != MB_OK || count == 0;
    if (source->has_ended) {
        snprintf(source->cause, sizeof source->cause, "%s", mb_last_error());
    } else {
        source->count++;
    }
    return MB_OK;
}

mb_status explain_source_open(explain_source *source, trace_reader *reader, bool wants_future)
{
    *source = (explain_source){.reader = reader, .survey = {.wants_future = true}};
    if (!wants_future) {
        return MB_OK;
    }
    mb_status status = MB_OK;
    while (status == MB_OK && !source->has_ended) {
        status = read_request(source);
    }
    return status == MB_OK ? sim_survey_add(&source->survey, source->requests, source->count)
                           : status;
}

void explain_source_close(explain_source *source)
{
    free(source->requests);
    sim_survey_release(&source->survey);
    *source = (explain_source){0};
}

mb_status explain_source_next(explain_source *source, const trace_request **request)
{
    *request = NULL;
    if (source->next == source->count && !source->has_ended) {
        source->next = source->count = 0;
        const mb_status status = read_request(source);
        if (status != MB_OK) {
            return status;
        }
    }
    if (source->next < source->count) {
        *request = &source->requests[source->next++];
        return MB_OK;
    }
    return source->failure == MB_OK ? MB_OK : MB_FAIL(source->failure, "%s", source->cause);
}
