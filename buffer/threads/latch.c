#include "buffer/threads/latch.h"

#include "base/compiler.h"
#include "base/mutex.h"
#include "buffer/threads/cpu.h"

#define MARKS (MB_LATCH_HAS_SLEEPERS | MB_LATCH_WRITER_WAITS)

/* Latches are held for moments, so a few more tries are cheaper than a sleep. */
enum { TRIES_BEFORE_SLEEP = 100 };

/* A thread's id is an address, so its top bits are zero and none is lost here. */
static uint64_t held_by_this_thread(void)
{
    return (uint64_t)mb_thread_id() * MB_LATCH_ONE_READER | MB_LATCH_IS_EXCLUSIVE;
}

static bool must_wait(uint64_t word, mb_latch_request request)
{
    switch (request) {
    case MB_LATCH_TO_READ:
        return (word & (MB_LATCH_IS_EXCLUSIVE | MB_LATCH_WRITER_WAITS)) != 0;
    case MB_LATCH_TO_FLUSH:
        return (word & MB_LATCH_IS_EXCLUSIVE) != 0;
    default:
        return (word & ~MARKS) != 0;
    }
}

static uint64_t taken(uint64_t word, mb_latch_request request)
{
    switch (request) {
    case MB_LATCH_TO_READ:
        return word + MB_LATCH_ONE_READER;
    case MB_LATCH_TO_FLUSH:
        return word + MB_LATCH_ONE_FLUSHER;
    default: /* other writers that still wait set WRITER_WAITS again when they go back to sleep */
        return (word & MB_LATCH_HAS_SLEEPERS) | held_by_this_thread();
    }
}

bool mb_latch_try(mb_latch *latch, mb_latch_request request)
{
    uint64_t word = atomic_load(latch);
    while (!must_wait(word, request)) {
        if (atomic_compare_exchange_weak(latch, &word, taken(word, request))) {
            return true;
        }
    }
    return false;
}

/* The mark is set under the mutex, which the holder takes to wake us, so no wake-up is lost. */
static void sleep_until_unlatched(mb_latch *latch, mb_latch_request request,
                                  mb_latch_waiters *waiters)
{
    const uint64_t marks = request == MB_LATCH_TO_WRITE ? MARKS : MB_LATCH_HAS_SLEEPERS;
    mb_lock(&waiters->mutex);
    uint64_t word = atomic_load(latch);
    if (must_wait(word, request) && atomic_compare_exchange_strong(latch, &word, word | marks)) {
        mb_wait(&waiters->unlatched, &waiters->mutex);
    }
    mb_unlock(&waiters->mutex);
}

void mb_latch_acquire(mb_latch *latch, mb_latch_request request, mb_latch_waiters *waiters)
{
    for (unsigned tries = 1; !mb_latch_try(latch, request); tries++) {
        if (tries < TRIES_BEFORE_SLEEP) {
            mb_spin_pause();
        } else {
            sleep_until_unlatched(latch, request, waiters);
        }
    }
}

MB_NOINLINE static void wake_sleepers(mb_latch_waiters *waiters)
{
    mb_lock(&waiters->mutex);
    mb_wake_all(&waiters->unlatched);
    mb_unlock(&waiters->mutex);
}

/* Takes one holder's `share` out of the word, if it is still `*word`. The last holder wakes all. */
static inline bool try_leave(mb_latch *latch, uint64_t *word, uint64_t share,
                             mb_latch_waiters *waiters)
{
    const bool wakes = (*word & ~MARKS) == share && (*word & MB_LATCH_HAS_SLEEPERS) != 0;
    const uint64_t rest = *word - share - (wakes ? MB_LATCH_HAS_SLEEPERS : 0);
    if (!atomic_compare_exchange_weak(latch, word, rest)) {
        return false;
    }
    if (MB_UNLIKELY(wakes)) {
        wake_sleepers(waiters);
    }
    return true;
}

bool mb_latch_end_use(mb_latch *latch, mb_latch_waiters *waiters)
{
    for (uint64_t word = atomic_load(latch);;) {
        const bool exclusive = (word & MB_LATCH_IS_EXCLUSIVE) != 0;
        const uint64_t share = exclusive ? held_by_this_thread() : MB_LATCH_ONE_READER;
        if (exclusive ? (word & ~MARKS) != share : (word & MB_LATCH_READERS) == 0) {
            return false;
        }
        if (try_leave(latch, &word, share, waiters)) {
            return true;
        }
    }
}

void mb_latch_end_flush(mb_latch *latch, mb_latch_waiters *waiters)
{
    uint64_t word = atomic_load(latch);
    while (!try_leave(latch, &word, MB_LATCH_ONE_FLUSHER, waiters)) {
    }
}

bool mb_latch_is_mine(const mb_latch *latch)
{
    return (atomic_load(latch) & ~MARKS) == held_by_this_thread();
}
