/* A whole trace in memory, with the future that `opt` needs. */
#ifndef TESTS_SIM_LOADED_TRACE_H
#define TESTS_SIM_LOADED_TRACE_H

#include "sim/replay/pin_survey.h"

typedef struct sim_loaded_trace {
    trace_request *requests;
    size_t count;
    sim_survey survey; /* survey.future is for sim_policy_pool_options */
} sim_loaded_trace;

mb_status sim_trace_load(trace_reader *reader, sim_loaded_trace *trace);

/* Also safe on a zeroed trace, and after a failure. */
void sim_trace_release(sim_loaded_trace *trace);

#endif
