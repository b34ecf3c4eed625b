/* A latch is one atomic word. Threads that must wait, for whichever latch, sleep on one condition,
 * and leave a mark in the word so that a release without sleepers takes no lock. */
#include "buffer/latch.h"

#include "base/error.h"
#include "base/mutex.h"

#include <stdatomic.h>
#include <stdlib.h>

/* The parts of the word. */
enum {
    EXCLUSIVE = 1,
    HAS_SLEEPERS = 2,
    WRITER_WAITS = 4,
    ONE_READER = 8 /* the bits from here up count the readers or, if EXCLUSIVE, name the writer */
};

/* Latches are held for moments, so a few more tries are cheaper than a sleep. */
enum { TRIES_BEFORE_SLEEP = 200 };

typedef _Atomic uint64_t latch;

struct mb_latches {
    pthread_mutex_t mutex;
    pthread_cond_t released;
    latch of_frame[];
};

/* A thread's id is an address, so its top bits are zero and none is lost here. */
static uint64_t held_by_this_thread(void)
{
    return (uint64_t)(uintptr_t)pthread_self() * ONE_READER | EXCLUSIVE;
}

static bool is_mine(uint64_t word)
{
    return (word & EXCLUSIVE) != 0 &&
           (word & ~(uint64_t)(HAS_SLEEPERS | WRITER_WAITS)) == held_by_this_thread();
}

static bool is_held(uint64_t word)
{
    return word >= ONE_READER;
}

static bool must_wait(uint64_t word, mb_latch_request request)
{
    switch (request) {
    case MB_LATCH_TO_READ:
        return (word & (EXCLUSIVE | WRITER_WAITS)) != 0;
    case MB_LATCH_TO_FLUSH:
        return (word & EXCLUSIVE) != 0;
    default:
        return is_held(word);
    }
}

mb_status mb_latches_create(uint32_t frames, mb_latches **latches)
{
    mb_latches *const made = calloc(1, sizeof *made + frames * sizeof(latch));
    if (made == NULL) {
        return MB_FAIL_MEMORY("the latches");
    }
    const mb_status status = mb_monitor_init(&made->mutex, &made->released);
    if (status != MB_OK) {
        free(made);
        return status;
    }
    *latches = made;
    return MB_OK;
}

void mb_latches_destroy(mb_latches *latches)
{
    if (latches != NULL) {
        mb_monitor_release(&latches->mutex, &latches->released);
        free(latches);
    }
}

bool mb_latch_try(mb_latches *latches, mb_frame_id frame, mb_latch_request request)
{
    latch *const self = &latches->of_frame[frame];
    uint64_t word = atomic_load(self);
    while (!must_wait(word, request)) {
        /* Other writers that still wait set WRITER_WAITS again when they go back to sleep. */
        const uint64_t taken = request == MB_LATCH_TO_WRITE
                                   ? (word & HAS_SLEEPERS) | held_by_this_thread()
                                   : word + ONE_READER;
        if (atomic_compare_exchange_weak(self, &word, taken)) {
            return true;
        }
    }
    return false;
}

/* The mark is set under the mutex, which the releaser takes to wake us, so no wake-up is lost. */
static void sleep_until_released(mb_latches *latches, latch *self, mb_latch_request request)
{
    const uint64_t marks = HAS_SLEEPERS | (request == MB_LATCH_TO_WRITE ? WRITER_WAITS : 0);
    mb_lock(&latches->mutex);
    uint64_t word = atomic_load(self);
    if (must_wait(word, request) && atomic_compare_exchange_strong(self, &word, word | marks)) {
        mb_wait(&latches->released, &latches->mutex);
    }
    mb_unlock(&latches->mutex);
}

void mb_latch_acquire(mb_latches *latches, mb_frame_id frame, mb_latch_request request)
{
    for (unsigned tries = 1; !mb_latch_try(latches, frame, request); tries++) {
        if (tries >= TRIES_BEFORE_SLEEP) {
            sleep_until_released(latches, &latches->of_frame[frame], request);
        }
    }
}

bool mb_latch_release(mb_latches *latches, mb_frame_id frame)
{
    latch *const self = &latches->of_frame[frame];
    uint64_t word = atomic_load(self);
    const bool exclusive = is_mine(word);
    uint64_t rest;
    do {
        if (!exclusive && (!is_held(word) || (word & EXCLUSIVE) != 0)) {
            return false;
        }
        rest = word - (exclusive ? held_by_this_thread() : ONE_READER);
        if (!is_held(rest)) {
            rest &= WRITER_WAITS;
        }
    } while (!atomic_compare_exchange_weak(self, &word, rest));

    if ((word & ~rest & HAS_SLEEPERS) != 0) {
        mb_lock(&latches->mutex);
        mb_wake_all(&latches->released);
        mb_unlock(&latches->mutex);
    }
    return true;
}

bool mb_latch_is_mine(const mb_latches *latches, mb_frame_id frame)
{
    return is_mine(atomic_load(&latches->of_frame[frame]));
}
