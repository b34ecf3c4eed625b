/* What one pass over a trace can tell without a pool: enough to choose sizes, and to run `opt`. */
#ifndef SIM_REPLAY_PIN_SURVEY_H
#define SIM_REPLAY_PIN_SURVEY_H

#include "sim/id_map.h"
#include "sim/replay/opt.h"
#include "sim/trace/trace.h"

/* Start from zeros, with `wants_future` set if need be. */
typedef struct sim_survey {
    bool wants_future; /* which costs four bytes for each pin */
    sim_future future;
    size_t future_capacity;

    sim_id_map pages;     /* every page that was pinned, with its state */
    uint64_t pinned;      /* pages that are pinned now */
    uint64_t most_pinned; /* at any one time: the smallest pool that can replay the trace */
    bool has_scans;       /* some pin has MB_PIN_SCAN */
} sim_survey;

/* Takes in the next requests. Those that cannot be carried out are left for a replay to report.
 * MB_ERR_NO_SPACE: a future can hold no more pins. */
mb_status sim_survey_add(sim_survey *survey, const trace_request *requests, size_t count);

void sim_survey_release(sim_survey *survey);

#endif
