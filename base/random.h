/* SplitMix64: a small generator that gives the same numbers on every platform for a seed. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

/* Any value is a good seed: `mb_random random = {seed};` */
typedef struct mb_random {
    uint64_t state;
} mb_random;

static inline uint64_t mb_random_next(mb_random *random)
{
    random->state += UINT64_C(0x9E3779B97F4A7C15);
    uint64_t bits = random->state;
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
    return bits ^ (bits >> 31);
}

/* From 0 to `bound` - 1. The bias of the remainder is at most bound / 2^64. */
static inline uint32_t mb_random_below(mb_random *random, uint32_t bound)
{
    return (uint32_t)(mb_random_next(random) % bound);
}

#endif
