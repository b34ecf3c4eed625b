/* Replays one trace under every policy at every pool size. */
#ifndef SIM_REPLAY_SWEEP_H
#define SIM_REPLAY_SWEEP_H

#include "sim/replay/request_source.h"
#include "sim/report/report.h"

enum {
    SIM_MAX_RUNS = 4096,    /* policies times sizes */
    SIM_MAX_ROWS = 1 << 22, /* runs times phases */
    SIM_MAX_JOBS = 1024
};

/* Says at once whether the pools of a sweep can be made. `page_size` is 0 without contents.
 * MB_ERR_ARGUMENT: too many runs. MB_ERR_NO_MEMORY: they would not fit in this machine. */
mb_status sim_check_limits(const sim_policy_list *policies, const sim_size_list *sizes,
                           uint32_t page_size);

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
