/* The built-in policies, and the few words that they share. Each has a file of its own, and a line
 * in builtin.c. */
#ifndef POLICY_BUILTIN_H
#define POLICY_BUILTIN_H

#include <minibase/policy.h>

extern const mb_policy_type mb_lru_policy;
extern const mb_policy_type mb_mru_policy;
extern const mb_policy_type mb_fifo_policy;
extern const mb_policy_type mb_lifo_policy;
extern const mb_policy_type mb_random_policy;
extern const mb_policy_type mb_round_robin_policy;
extern const mb_policy_type mb_clock_policy;
extern const mb_policy_type mb_pgclock_policy;
extern const mb_policy_type mb_two_queue_policy;
extern const mb_policy_type mb_lru_k_policy;
extern const mb_policy_type mb_love_hate_policy;
extern const mb_policy_type mb_arc_policy;
extern const mb_policy_type mb_two_queue_full_policy;
extern const mb_policy_type mb_lirs_policy;
extern const mb_policy_type mb_s3_fifo_policy;
extern const mb_policy_type mb_sieve_policy;
extern const mb_policy_type mb_lfu_policy;
extern const mb_policy_type mb_adaptive_policy;

/* Every policy hears the same arguments, and few need them all. */
#define MB_UNUSED __attribute__((unused))

static inline bool mb_frame_is_hit(mb_frame_state state)
{
    return state == MB_FRAME_PINNED || state == MB_FRAME_REPINNED;
}

/* The page has left `frame`: it was evicted, or freed while resident. */
static inline bool mb_frame_is_emptied(mb_frame_id frame, mb_frame_state state)
{
    return (state == MB_FRAME_EVICTED || state == MB_FRAME_FREE) && frame != MB_NO_FRAME;
}

/* A fraction parameter in frames, rounded down. In binary, 0.29 times 100 falls just short of 29,
 * which the small term makes good. */
static inline uint32_t mb_share_of_frames(const mb_policy_setup *setup, size_t parameter)
{
    return (uint32_t)(setup->frames * setup->values[parameter].fraction + 1e-7);
}

#endif
