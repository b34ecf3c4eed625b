/* Replays one trace under every policy at every pool size. */
#ifndef SIM_SWEEP_H
#define SIM_SWEEP_H

#include "sim/report.h"
#include "sim/source.h"

enum {
    SIM_MAX_RUNS = 4096,    /* policies times sizes */
    SIM_MAX_ROWS = 1 << 22, /* runs times phases */
    SIM_MAX_JOBS = 1024
};

typedef struct sim_sweep {
    const sim_policy_list *policies;
    const sim_size_list *sizes;
    const sim_future *future; /* needed only for `opt` */
    unsigned jobs;            /* the most threads to use */

    /* If not NULL, pages have contents, which are kept here and checked: see sim/contents.h. */
    mb_device *store;
} sim_sweep;

/* Says at once whether a sweep is within the limits; `page_size` is its store's, or 0.
 * MB_ERR_ARGUMENT: too many runs. MB_ERR_NO_MEMORY: the pools would not fit in this machine. */
mb_status sim_sweep_check(size_t policy_count, const sim_size_list *sizes, uint32_t page_size);

/* A run that fails does not fail the sweep: its result says why, with the file and the line. The
 * report borrows the sweep's lists. */
mb_status sim_sweep_run(const sim_sweep *sweep, sim_source *source, sim_report *report);

#endif
