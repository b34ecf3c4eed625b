/* A counter that many threads raise at once without slowing each other. It is spread over several
 * cache lines, and each thread adds to one of them. A zeroed struct is 0. */
#ifndef STORAGE_SPREAD_COUNTER_H
#define STORAGE_SPREAD_COUNTER_H

#include "base/compiler.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdint.h>

enum { MB_COUNTER_PARTS = 31 }; /* a prime, because the threads' stacks lie at even distances */

typedef struct mb_spread_counter {
    struct {
        char gap[MB_CACHE_LINE - sizeof(uint64_t)];
        _Atomic uint64_t value;
    } parts[MB_COUNTER_PARTS];
} mb_spread_counter;

/* Each thread has an errno of its own, so its address tells the threads apart. */
static inline void mb_spread_counter_add(mb_spread_counter *counter, uint64_t amount)
{
    const uintptr_t part = (uintptr_t)&errno / 4096 % MB_COUNTER_PARTS;
    atomic_fetch_add_explicit(&counter->parts[part].value, amount, memory_order_relaxed);
}

static inline uint64_t mb_spread_counter_sum(const mb_spread_counter *counter)
{
    uint64_t sum = 0;
    for (unsigned part = 0; part < MB_COUNTER_PARTS; part++) {
        sum += atomic_load_explicit(&counter->parts[part].value, memory_order_relaxed);
    }
    return sum;
}

#endif
