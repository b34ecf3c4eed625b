/* Replays one trace under every policy at every pool size. */
#ifndef SIM_REPLAY_SWEEP_H
#define SIM_REPLAY_SWEEP_H

#include "sim/replay/request_source.h"
#include "sim/replay/sweep_limits.h"

typedef struct sim_sweep {
    const sim_policy_list *policies;
    const sim_size_list *sizes;
    const sim_future *future; /* needed only for `opt` */
    unsigned jobs;            /* the most threads to use */

    /* If not NULL, pages have contents, which are kept here and checked: see sim/replay/contents.h.
     */
    mb_device *store;
} sim_sweep;

/* A run that fails does not fail the sweep: its result says why, with the file and the line. The
 * report borrows the sweep's lists. It fails as sim_check_limits does, or as reading the trace
 * does. */
mb_status sim_sweep_run(const sim_sweep *sweep, sim_source *source, sim_report *report);

#endif
