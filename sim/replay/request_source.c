#include "sim/replay/request_source.h"

#include "base/compiler.h"
#include "sim/replay/scratch.h"

#include <stdlib.h>
#include <string.h>

static void show_progress(const sim_source *source, const char *label, uint64_t done,
                          uint64_t total)
{
    if (source->progress != NULL) {
        source->progress(label, done, total);
    }
}

static mb_status parse(sim_source *source, const char *label, trace_request *requests,
                       size_t capacity, size_t *count)
{
    const mb_status status = trace_read(source->reader, requests, capacity, count);
    if (status != MB_OK) {
        return status;
    }
    source->parsed += *count;
    const stream_progress bytes = trace_get_progress(source->reader);
    show_progress(source, label, bytes.total > 0 ? bytes.done : source->parsed, bytes.total);
    return MB_OK;
}

static mb_status fail_scratch(void)
{
    return MB_FAIL_ERRNO("%s: cannot keep the trace in a scratch file here (TMPDIR names another "
                         "directory)",
                         sim_scratch_directory());
}

/* `position` is that of the first of these requests in the trace. */
static mb_status keep(sim_source *source, uint64_t position, const trace_request *requests,
                      size_t count)
{
    const size_t room = position < SIM_SOURCE_IN_MEMORY ? SIM_SOURCE_IN_MEMORY - position : 0;
    const size_t fitting = MB_MIN(count, room);
    if (fitting > 0) {
        memcpy(source->first + position, requests, fitting * sizeof *requests);
    }
    if (fitting == count) {
        return MB_OK;
    }
    if (source->rest == NULL) {
        const mb_status status = sim_scratch_file(&source->rest);
        if (status != MB_OK) {
            return status;
        }
    }
    const size_t more = count - fitting;
    if (fwrite(requests + fitting, sizeof *requests, more, source->rest) != more) {
        return fail_scratch();
    }
    return MB_OK;
}

mb_status sim_source_look_ahead(sim_source *source, sim_survey *survey)
{
    source->first = malloc(SIM_SOURCE_IN_MEMORY * sizeof *source->first);
    if (source->first == NULL) {
        return MB_FAIL_MEMORY("the trace");
    }
    trace_request batch[TRACE_BATCH];
    const size_t capacity = source->defers_failure ? 1 : TRACE_BATCH; /* a failed batch is lost */
    size_t count;
    mb_status status;
    do {
        const uint64_t position = source->parsed;
        status = parse(source, "reading", batch, capacity, &count);
        if (status != MB_OK && source->defers_failure) {
            source->failure = status;
            snprintf(source->cause, sizeof source->cause, "%s", mb_last_error());
            status = MB_OK;
        }
        if (status == MB_OK) {
            status = sim_survey_add(survey, batch, count);
        }
        if (status == MB_OK) {
            status = keep(source, position, batch, count);
        }
    } while (status == MB_OK && count > 0);

    if (status == MB_OK && source->rest != NULL && fseek(source->rest, 0, SEEK_SET) != 0) {
        return fail_scratch();
    }
    return status;
}

static mb_status read_kept(sim_source *source, trace_request *requests, size_t capacity,
                           size_t *count)
{
    *count = MB_MIN(capacity, source->parsed - source->delivered);
    if (*count == 0 && source->failure != MB_OK) {
        return MB_FAIL(source->failure, "%s", source->cause);
    }
    if (source->delivered < SIM_SOURCE_IN_MEMORY) {
        *count = MB_MIN(*count, SIM_SOURCE_IN_MEMORY - source->delivered);
        memcpy(requests, source->first + source->delivered, *count * sizeof *requests);
    } else if (*count > 0 && fread(requests, sizeof *requests, *count, source->rest) != *count) {
        return fail_scratch();
    }
    source->delivered += *count;
    show_progress(source, "replaying", source->delivered, source->parsed);
    return MB_OK;
}

mb_status sim_source_read(sim_source *source, trace_request *requests, size_t capacity,
                          size_t *count)
{
    if (source->most_phases > 0 && trace_phase_count(source->reader) > source->most_phases) {
        return MB_FAIL(MB_ERR_NO_SPACE,
                       "%s: the trace has more than %zu phases, which is the limit for a report "
                       "of this many policies and sizes",
                       trace_name(source->reader), source->most_phases);
    }
    if (source->first != NULL) {
        return read_kept(source, requests, capacity, count);
    }
    return parse(source, "replaying", requests, capacity, count);
}

void sim_source_release(sim_source *source)
{
    free(source->first);
    if (source->rest != NULL) {
        fclose(source->rest);
    }
    *source = (sim_source){0};
}
