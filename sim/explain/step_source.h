/* A trace's requests, one at a time. A failure to read is given in its place, after the requests
 * before it, even if the trace was read ahead for `opt`. */
#ifndef SIM_EXPLAIN_STEP_SOURCE_H
#define SIM_EXPLAIN_STEP_SOURCE_H

#include "base/error.h"
#include "sim/replay/pin_survey.h"

typedef struct explain_source {
    trace_reader *reader;    /* borrowed */
    sim_survey survey;       /* of the whole trace, if it was read ahead */
    trace_request *requests; /* read, and from `next` on not yet given out */
    size_t next;
    size_t count;
    size_t capacity;
    bool has_ended;
    mb_status failure;         /* that ended the reading, or MB_OK */
    char cause[MB_ERROR_SIZE]; /* of the failure */
} explain_source;

/* With `wants_future`, reads as far as the trace can be read, and fills `survey.future`. */
mb_status explain_source_open(explain_source *source, trace_reader *reader, bool wants_future);

/* Also safe on a zeroed source, and after a failed open. */
void explain_source_close(explain_source *source);

/* `*request` lasts until the next call. It is NULL at the end. */
mb_status explain_source_next(explain_source *source, const trace_request **request);

#endif
