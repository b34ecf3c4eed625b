/* The tables of the built-in policies. Each has a file of its own, and a line in registry.c. */
#ifndef POLICY_BUILTIN_H
#define POLICY_BUILTIN_H

#include <minibase/policy.h>

/* Every policy hears the same arguments, and few need them all. */
#define MB_UNUSED __attribute__((unused))

extern const mb_policy_type mb_lru_policy;
extern const mb_policy_type mb_mru_policy;
extern const mb_policy_type mb_fifo_policy;
extern const mb_policy_type mb_round_robin_policy;
extern const mb_policy_type mb_clock_policy;

#endif
