#include "policy/builtin.h"

#include "base/compiler.h"

static const mb_policy_type *const builtins[] = {
    /* The course policies. */
    &mb_lru_policy,
    &mb_mru_policy,
    &mb_fifo_policy,
    &mb_lifo_policy,
    &mb_random_policy,
    &mb_round_robin_policy,
    &mb_clock_policy,
    &mb_pgclock_policy,
    &mb_two_queue_policy,
    &mb_lru_k_policy,
    &mb_love_hate_policy,
    /* The research policies. */
    &mb_arc_policy,
    &mb_two_queue_full_policy,
    &mb_lirs_policy,
    &mb_s3_fifo_policy,
    &mb_sieve_policy,
    &mb_lfu_policy,
    /* Minibase's own. */
    &mb_adaptive_policy,
};

const mb_policy_type *mb_policy_builtin(size_t index)
{
    return index < MB_COUNT_OF(builtins) ? builtins[index] : NULL;
}
