#include "tests/sim/loaded_trace.h"

#include "base/error.h"

#include <stdlib.h>

static mb_status read_all(trace_reader *reader, sim_loaded_trace *trace)
{
    size_t capacity = 0;
    for (;;) {
        if (capacity - trace->count < TRACE_BATCH) {
            capacity = 2 * capacity + TRACE_BATCH;
            trace_request *const larger = realloc(trace->requests, capacity * sizeof *larger);
            if (larger == NULL) {
                return MB_FAIL_MEMORY("the trace");
            }
            trace->requests = larger;
        }
        size_t count;
        const mb_status status =
            trace_read(reader, trace->requests + trace->count, TRACE_BATCH, &count);
        if (status != MB_OK || count == 0) {
            return status;
        }
        trace->count += count;
    }
}

mb_status sim_trace_load(trace_reader *reader, sim_loaded_trace *trace)
{
    *trace = (sim_loaded_trace){.survey = {.wants_future = true}};
    mb_status status = read_all(reader, trace);
    if (status == MB_OK) {
        status = sim_survey_add(&trace->survey, trace->requests, trace->count);
    }
    if (status != MB_OK) {
        sim_trace_release(trace);
    }
    return status;
}

void sim_trace_release(sim_loaded_trace *trace)
{
    free(trace->requests);
    sim_survey_release(&trace->survey);
    *trace = (sim_loaded_trace){0};
}
