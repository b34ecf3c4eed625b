/* A trace format is a table of functions over a private state. */
#ifndef SIM_TRACE_TRACE_FORMAT_H
#define SIM_TRACE_TRACE_FORMAT_H

#include "sim/trace/trace_input.h"

typedef struct trace_format {
    size_t state_size; /* the state starts as zeros */

    /* `input` lasts as long as the state. */
    mb_status (*start)(void *state, trace_input *input);

    /* As trace_read, with `*count` already 0. It is not called again after the end or a failure. */
    mb_status (*read)(void *state, trace_request *requests, size_t capacity, size_t *count);

    /* May be NULL. It is called even if `start` failed or never ran. */
    void (*release)(void *state);
} trace_format;

extern const trace_format trace_native_format; /* also FORMAT_REFERENCES */
extern const trace_format trace_arc_format;
extern const trace_format trace_table_format;
extern const trace_format trace_oracle_general_format;

#endif
