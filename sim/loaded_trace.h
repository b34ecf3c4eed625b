/* A whole trace in memory, with the future that `opt` needs. */
#ifndef SIM_LOADED_TRACE_H
#define SIM_LOADED_TRACE_H

#include "sim/survey.h"

typedef struct sim_loaded_trace {
    trace_request *requests;
    size_t count;
    sim_survey survey; /* survey.future is for sim_policy_pool_options */
} sim_loaded_trace;

/* Reads to the end. MB_ERR_NO_SPACE: there are more than `limit` requests; the message names the
 * line at which the limit was passed. */
mb_status sim_trace_load(trace_reader *reader, size_t limit, sim_loaded_trace *trace);

/* Also safe on a zeroed trace, and after a failure. */
void sim_trace_release(sim_loaded_trace *trace);

#endif
