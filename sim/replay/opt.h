/* Belady's optimal policy, and the knowledge of the future that it needs. */
#ifndef SIM_REPLAY_OPT_H
#define SIM_REPLAY_OPT_H

#include <minibase/policy.h>

#define SIM_NEVER UINT32_MAX

/* The pins of a whole trace, numbered from 0. A policy counts the pins that it hears of, so it must
 * hear of exactly these, in order. Any number of policies and threads may share one future. */
typedef struct sim_future {
    uint32_t *next_use; /* by pin: the next pin that wants the same page, or SIM_NEVER */
    uint32_t pin_count;
} sim_future;

/* Its context is a sim_future, which it borrows and does not change. */
extern const mb_policy_type sim_opt_policy;

#endif
