/* Where a sweep's requests come from. The trace is parsed once, even from a pipe: either as the
 * sweep goes, or beforehand when `opt` or the choice of sizes has to see it all. Then the requests
 * wait in memory if they are few, and else in a scratch file. */
#ifndef SIM_REPLAY_REQUEST_SOURCE_H
#define SIM_REPLAY_REQUEST_SOURCE_H

#include "base/error.h"
#include "sim/replay/pin_survey.h"

#include <stdio.h>

/* The requests that may wait in memory: 16 MiB of them. */
enum { SIM_SOURCE_IN_MEMORY = 1 << 20 };

/* Start from `{.reader = reader}`, and `progress` if it is wanted. */
typedef struct sim_source {
    trace_reader *reader; /* borrowed */

    /* Told how far the work has got. `total` is 0 if it is not known. */
    void (*progress)(const char *label, uint64_t done, uint64_t total);

    size_t most_phases; /* sim_source_read fails once the trace shows more; 0 for no limit */

    /* A trace that cannot be read to its end is no failure of sim_source_look_ahead. Instead,
     * sim_source_read fails at that place, after it has given all the requests before it. */
    bool defers_failure;
    mb_status failure;
    char cause[MB_ERROR_SIZE];

    uint64_t parsed;    /* requests taken from the reader */
    uint64_t delivered; /* requests given out again after looking ahead */

    trace_request *first; /* the first SIM_SOURCE_IN_MEMORY; NULL unless it has looked ahead */
    FILE *rest;           /* NULL unless there are more */
} sim_source;

/* Reads the whole trace into `survey`. Call it at most once, before any sim_source_read. */
mb_status sim_source_look_ahead(sim_source *source, sim_survey *survey);

/* Gives the next requests, up to `capacity`; `*count` is 0 only at the end. */
mb_status sim_source_read(sim_source *source, trace_request *requests, size_t capacity,
                          size_t *count);

void sim_source_release(sim_source *source);

#endif
