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
    ONE_READER = 8 /* the bits from here up count the readers */
};

/* Latches are held for moments, so a few more tries are cheaper than a sleep. */
enum { TRIES_BEFORE_SLEEP = 200 };

typedef struct latch {
    _Atomic uint32_t word;
    _Atomic uintptr_t owner; /* the thread that holds it exclusively, else 0 */
} latch;

struct mb_latches {
    pthread_mutex_t mutex;
    pthread_cond_t released;
    latch of_frame[];
};

static uintptr_t this_thread(void)
{
    return (uintptr_t)pthread_self();
}

static bool is_held(uint32_t word)
{
    return (word & EXCLUSIVE) != 0 || word >= ONE_READER;
}

static bool must_wait(uint32_t word, mb_latch_request request)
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
    const bool exclusive = request == MB_LATCH_TO_WRITE;
    uint32_t word = atomic_load(&self->word);
    while (!must_wait(word, request)) {
        /* Other writers that still wait set WRITER_WAITS again when they go back to sleep. */
        const uint32_t taken = exclusive ? (word & HAS_SLEEPERS) | EXCLUSIVE : word + ONE_READER;
        if (atomic_compare_exchange_weak(&self->word, &word, taken)) {
            if (exclusive) {
                atomic_store_explicit(&self->owner, this_thread(), memory_order_relaxed);
            }
            return true;
        }
    }
    return false;
}

/* The mark is set under the mutex, which the releaser takes to wake us, so no wake-up is lost. */
static void sleep_until_released(mb_latches *latches, latch *self, mb_latch_request request)
{
    const uint32_t marks = HAS_SLEEPERS | (request == MB_LATCH_TO_WRITE ? WRITER_WAITS : 0);
    mb_lock(&latches->mutex);
    uint32_t word = atomic_load(&self->word);
    if (must_wait(word, request) &&
        atomic_compare_exchange_strong(&self->word, &word, word | marks)) {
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
    const bool exclusive = mb_latch_is_mine(latches, frame);
    if (exclusive) {
        atomic_store_explicit(&self->owner, 0, memory_order_relaxed);
    }
    uint32_t word = atomic_load(&self->word);
    uint32_t rest;
    do {
        if (!exclusive && word < ONE_READER) {
            return false;
        }
        rest = word - (exclusive ? EXCLUSIVE : ONE_READER);
        if (!is_held(rest)) {
            rest &= WRITER_WAITS;
        }
    } while (!atomic_compare_exchange_weak(&self->word, &word, rest));

    if ((word & ~rest & HAS_SLEEPERS) != 0) {
        mb_lock(&latches->mutex);
        mb_wake_all(&latches->released);
        mb_unlock(&latches->mutex);
    }
    return true;
}

bool mb_latch_is_mine(const mb_latches *latches, mb_frame_id frame)
{
    return atomic_load_explicit(&latches->of_frame[frame].owner, memory_order_relaxed) ==
           this_thread();
}
