/* How large a sweep may be. */
#ifndef SIM_REPLAY_SWEEP_LIMITS_H
#define SIM_REPLAY_SWEEP_LIMITS_H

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

#endif
