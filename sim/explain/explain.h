/* Replays a trace and prints the textbook table: a row for each step, with the frames, the victim
 * and the policy's reason. To compare policies, a step has a row for each of them. */
#ifndef SIM_EXPLAIN_EXPLAIN_H
#define SIM_EXPLAIN_EXPLAIN_H

#include "sim/replay/policy_choice.h"
#include "sim/trace/trace.h"

#include <stdio.h>

enum { EXPLAIN_MAX_FRAMES = 1 << 22 /* in all the pools together */, EXPLAIN_MAX_POLICIES = 32 };

typedef struct explain_options {
    const sim_policy_list *policies;
    uint32_t frames;       /* of each pool */
    uint64_t first_step;   /* to show, from 1; the earlier ones are replayed unseen */
    uint64_t last_step;    /* after which the replay stops; UINT64_MAX for the trace's end */
    const char *page_path; /* for the player, or NULL; `frames` is at most EXPLAIN_PAGE_FRAMES */
} explain_options;

/* If the trace fails, the steps before the failure are printed, and no page is written.
 * MB_ERR_NO_SPACE, with nothing printed: there are too many steps for a page. */
mb_status explain_trace(trace_reader *reader, const explain_options *options, FILE *output);

#endif
