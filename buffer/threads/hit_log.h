/* A log for each thread, of the pins and unpins that it has made without the pool's lock. Telling
 * the policy in batches is the idea of BP-Wrapper (Ding, Jiang and Zhang, ICDE 2009).
 *
 * A log is a ring. Only its thread adds entries, and only the holder of the pool's lock takes them
 * out, so neither needs more than a load and a store. A thread keeps its log until the pool ends,
 * and a later thread with the same id inherits it. A thread that finds no log takes the lock. */
#ifndef BUFFER_THREADS_HIT_LOG_H
#define BUFFER_THREADS_HIT_LOG_H

#include "base/compiler.h"
#include "buffer/threads/cpu.h"

#include <minibase/buffer.h>
#include <stdatomic.h>

enum {
    MB_HIT_LOG_BITS = 7,
    MB_HIT_LOGS = 1 << MB_HIT_LOG_BITS,
    MB_HIT_LOG_SEARCH = 16, /* how many logs a thread tries for its own */

    /* A replay pulls the frames and the policy over from another CPU's cache. A log must be long
     * enough to repay that. Its memory is not touched until a thread uses it. */
    MB_HIT_LOG_ENTRIES = 16384
};

/* An entry is a frame, times MB_HIT_FRAME_ONE, plus the flags of a pin, or plus MB_HIT_UNPIN and
 * the mb_unpin_mode. */
enum { MB_HIT_DETAIL = 3, MB_HIT_UNPIN = 4, MB_HIT_FRAME_ONE = 8 };
_Static_assert(MB_MAX_FRAMES <= UINT32_MAX / MB_HIT_FRAME_ONE, "a frame must fit in an entry");

typedef struct mb_hit_log {
    _Alignas(MB_CACHE_LINE) _Atomic uint32_t added; /* entries so far; both counts wrap */
    _Atomic uint32_t replayed;
    uint32_t replays_put_off; /* see mb_shared_lock */
    uint32_t *entries;        /* set by its thread, before it adds the first */
} mb_hit_log;

typedef struct mb_hit_logs {
    uint32_t (*entries)[MB_HIT_LOG_ENTRIES];
    _Atomic uintptr_t owners[MB_HIT_LOGS]; /* a hash table of thread ids; 0 for none */
    mb_hit_log logs[MB_HIT_LOGS];
} mb_hit_logs;

static inline size_t mb_hit_log_first_choice(void)
{
    return (size_t)((mb_thread_id() * UINT64_C(0x9E3779B97F4A7C15)) >> (64 - MB_HIT_LOG_BITS));
}

/* Finds or takes a log. NULL if there is none to be had. */
static inline mb_hit_log *mb_hit_log_of_this_thread(mb_hit_logs *logs)
{
    const uintptr_t self = mb_thread_id();
    for (size_t step = 0; step < MB_HIT_LOG_SEARCH; step++) {
        const size_t index = (mb_hit_log_first_choice() + step) % MB_HIT_LOGS;
        uintptr_t owner = atomic_load(&logs->owners[index]);
        if (owner == self) {
            return &logs->logs[index];
        }
        if (owner == 0 && atomic_compare_exchange_strong(&logs->owners[index], &owner, self)) {
            logs->logs[index].entries = logs->entries[index];
            return &logs->logs[index];
        }
    }
    return NULL;
}

static inline uint32_t mb_hit_log_length(const mb_hit_log *log)
{
    return atomic_load(&log->added) - atomic_load(&log->replayed);
}

/* The log must have room. */
static inline void mb_hit_log_add(mb_hit_log *log, mb_frame_id frame, unsigned what)
{
    const uint32_t added = atomic_load(&log->added);
    log->entries[added % MB_HIT_LOG_ENTRIES] = frame * MB_HIT_FRAME_ONE + what;
    /* Release order is enough: who sees the count must see the entry, and no decision rests on
     * seeing the count at once, because closing a frame checks the pin word. The default order
     * would cost as much as the pin itself. */
    atomic_store_explicit(&log->added, added + 1, memory_order_release);
}

#endif
