/* How threads share a pool. Without `thread_safe`, every inline function here does nothing.
 *
 * The rules:
 *   - To change a pool, or to look at its frames, a thread *enters* it, which excludes all others.
 *     The code inside is the single-threaded code. No one calls the device or waits for a latch
 *     while inside.
 *   - A hit does not enter. It takes only the lock of its CPU's *lane*, which is enough to read the
 *     page table, and adds the pin to that lane's log. So does the matching unpin. Hits on
 *     different CPUs write to no common memory.
 *   - Entering takes every lane's lock and applies every log. Inside, pin counts are exact and the
 *     policy has heard everything, so a pinned page is never evicted and a pool is full only if it
 *     really is.
 *   - A log that grows long is applied by its own lane, under `core` alone. This is the batching of
 *     BP-Wrapper (Ding, Jiang and Zhang, ICDE 2009).
 *   - Locks are taken in the order: lanes from first to last, then `core`. */
#ifndef BUFFER_SHARING_H
#define BUFFER_SHARING_H

#include "buffer/lane.h"
#include "buffer/latch.h"
#include "buffer/pool.h"

#include <pthread.h>

/* A thread's claim on pages that it is bringing in or taking out. They are not in the page table,
 * and whoever wants one waits: that is why two threads that miss the same page cause one read. It
 * lives on the thread's stack. */
typedef struct mb_claim {
    mb_page_id first;
    uint64_t count;
    struct mb_claim *next;
} mb_claim;

typedef struct mb_sharing {
    mb_lane *lanes;
    unsigned lane_count;
    bool lanes_open; /* false while the pool is watched: then every call enters */
    mb_latches *latches;

    _Alignas(MB_CACHE_LINE) pthread_mutex_t core; /* guards frames, counters and the policy */
    pthread_cond_t progress;                      /* a claim ended, or a frame stopped being busy */
    mb_claim *claims;
} mb_sharing;

/* Makes a new pool thread-safe. */
mb_status mb_sharing_start(mb_pool *pool);

/* Applies the logs and makes the pool single-threaded. No other thread may be using it. */
void mb_sharing_stop(mb_pool *pool);

void mb_sharing_enter(mb_pool *pool);
void mb_sharing_leave(mb_sharing *sharing);
void mb_sharing_wake(mb_sharing *sharing);
void mb_sharing_unclaim(mb_sharing *sharing, const mb_claim *claim);

/* Leaves, sleeps until another thread has made progress, and enters again. Anything may have
 * changed by then. Only a thread-safe pool ever has a reason to wait. */
void mb_pool_wait(mb_pool *pool);

static inline void mb_pool_enter(mb_pool *pool)
{
    if (MB_UNLIKELY(pool->sharing != NULL)) {
        mb_sharing_enter(pool);
    }
}

static inline void mb_pool_leave(mb_pool *pool)
{
    if (MB_UNLIKELY(pool->sharing != NULL)) {
        mb_sharing_leave(pool->sharing);
    }
}

/* Call it after frames stop being busy. Ending a claim does so too. */
static inline void mb_pool_wake(mb_pool *pool)
{
    if (MB_UNLIKELY(pool->sharing != NULL)) {
        mb_sharing_wake(pool->sharing);
    }
}

static inline bool mb_pool_is_claimed(const mb_pool *pool, mb_page_id id)
{
    const mb_claim *claim = pool->sharing != NULL ? pool->sharing->claims : NULL;
    while (claim != NULL && id - claim->first >= claim->count) {
        claim = claim->next;
    }
    return claim != NULL;
}

/* The page's frame or MB_NO_FRAME, once the page is not on its way in or out. It may wait. */
static inline mb_frame_id mb_pool_find_unclaimed(mb_pool *pool, mb_page_id id)
{
    while (mb_pool_is_claimed(pool, id)) {
        mb_pool_wait(pool);
    }
    return mb_page_table_find(&pool->table, id);
}

static inline void mb_pool_claim(mb_pool *pool, mb_claim *claim, mb_page_id first, uint64_t count)
{
    if (MB_UNLIKELY(pool->sharing != NULL)) {
        *claim = (mb_claim){.first = first, .count = count, .next = pool->sharing->claims};
        pool->sharing->claims = claim;
    }
}

static inline void mb_pool_unclaim(mb_pool *pool, const mb_claim *claim)
{
    if (MB_UNLIKELY(pool->sharing != NULL)) {
        mb_sharing_unclaim(pool->sharing, claim);
    }
}

#endif
