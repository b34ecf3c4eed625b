/* The caller's thread reads batches into a small ring. A task is to play one batch to one listener,
 * and every thread takes tasks, the caller's whenever the ring is full.
 *
 * Invariants, under the lock:
 *   - Batch n stands in slot n % RING_SLOTS, which is not filled again while `unheard` is above 0.
 *   - A listener is in the queue `ready` exactly if its next batch has been published and no thread
 *     is playing to it. One that has heard all that is published is `waiting`. */
#include "sim/replay/broadcast.h"

#include "base/compiler.h"
#include "base/error.h"
#include "base/mutex.h"

#include <stdlib.h>

/* With one listener, a batch should still be in the cache when it is heard. With several, each turn
 * drives the others' pools out of the cache, so turns must be long enough to repay that. */
enum { RING_SLOTS = 4, SHORT_BATCH = 1 << 14, LONG_BATCH = 1 << 16 };

typedef struct batch {
    trace_request *requests;
    size_t count;
    size_t unheard; /* listeners that have not finished with it */
} batch;

typedef struct listener {
    uint64_t next_batch;
    bool is_waiting;
} listener;

typedef struct broadcast {
    const sim_audience *audience;
    size_t batch_capacity;

    pthread_mutex_t lock; /* guards all that follows, but for the requests themselves */
    pthread_cond_t changed;
    batch ring[RING_SLOTS];
    uint64_t published; /* batches */
    bool has_ended;     /* none will follow */

    listener *listeners;
    size_t listening; /* those that still want more */
    size_t *ready;    /* a circular queue with room for all */
    size_t ready_first;
    size_t ready_count;
} broadcast;

static void make_ready(broadcast *self, size_t index)
{
    self->ready[(self->ready_first + self->ready_count++) % self->audience->count] = index;
}

static size_t take_ready(broadcast *self)
{
    const size_t index = self->ready[self->ready_first];
    self->ready_first = (self->ready_first + 1) % self->audience->count;
    self->ready_count--;
    return index;
}

/* The lock is held, and is given up while the listener works. */
static void do_task(broadcast *self)
{
    const size_t index = take_ready(self);
    listener *const hearer = &self->listeners[index];
    const batch *const heard = &self->ring[hearer->next_batch % RING_SLOTS];

    mb_unlock(&self->lock);
    const bool wants_more =
        self->audience->hear(self->audience->context, index, heard->requests, heard->count);
    mb_lock(&self->lock);

    const uint64_t finished = wants_more ? hearer->next_batch + 1 : self->published;
    for (; hearer->next_batch < finished; hearer->next_batch++) {
        self->ring[hearer->next_batch % RING_SLOTS].unheard--;
    }
    if (!wants_more) {
        self->listening--;
    } else if (hearer->next_batch < self->published) {
        make_ready(self, index);
    } else {
        hearer->is_waiting = true;
    }
    mb_wake_all(&self->changed);
}

/* A thread that finds no task after the end can leave: the one that is playing to a listener goes
 * on with it. */
static void *help(void *context)
{
    broadcast *const self = context;
    mb_lock(&self->lock);
    while (self->ready_count > 0 || !self->has_ended) {
        if (self->ready_count > 0) {
            do_task(self);
        } else {
            mb_wait(&self->changed, &self->lock);
        }
    }
    mb_unlock(&self->lock);
    return NULL;
}

/* After a failure, the batch holds the requests that came before it. */
static mb_status fill(sim_source *source, batch *next, size_t capacity)
{
    next->count = 0;
    while (next->count < capacity) {
        size_t count;
        const mb_status status =
            sim_source_read(source, next->requests + next->count, capacity - next->count, &count);
        if (status != MB_OK || count == 0) {
            return status;
        }
        next->count += count;
    }
    return MB_OK;
}

/* The lock is held, and is given up while the source is read. */
static mb_status publish(broadcast *self, sim_source *source, batch *next)
{
    mb_unlock(&self->lock);
    const mb_status status = fill(source, next, self->batch_capacity);
    mb_lock(&self->lock);

    next->unheard = self->listening;
    self->published++;
    self->has_ended = next->count < self->batch_capacity;
    for (size_t i = 0; i < self->audience->count; i++) {
        if (self->listeners[i].is_waiting) {
            self->listeners[i].is_waiting = false;
            make_ready(self, i);
        }
    }
    mb_wake_all(&self->changed);
    return status;
}

/* `may_help` is false where a listener is better left on a helper's core, with its cache. */
static mb_status read_all(broadcast *self, sim_source *source, bool may_help)
{
    mb_status status = MB_OK;
    mb_lock(&self->lock);
    while (!self->has_ended && self->listening > 0) {
        batch *const next = &self->ring[self->published % RING_SLOTS];
        if (next->unheard == 0) {
            status = publish(self, source, next);
        } else if (may_help && self->ready_count > 0) {
            do_task(self);
        } else {
            mb_wait(&self->changed, &self->lock);
        }
    }
    self->has_ended = true;
    mb_wake_all(&self->changed);
    mb_unlock(&self->lock);
    return status;
}

/* If the system grants fewer threads than were wanted, the work only takes longer. */
static mb_status run(broadcast *self, sim_source *source, pthread_t *helpers, size_t wanted)
{
    size_t started = 0;
    while (started < wanted && pthread_create(&helpers[started], NULL, help, self) == 0) {
        started++;
    }
    const mb_status status = read_all(self, source, started < self->audience->count);

    /* A listener that fails on this thread would replace the source's message. */
    char cause[MB_ERROR_SIZE];
    snprintf(cause, sizeof cause, "%s", mb_last_error());
    help(self);
    for (size_t i = 0; i < started; i++) {
        mb_must_succeed(pthread_join(helpers[i], NULL));
    }
    return status == MB_OK || self->listening == 0 ? MB_OK : MB_FAIL(status, "%s", cause);
}

mb_status sim_broadcast(sim_source *source, const sim_audience *audience, unsigned jobs)
{
    broadcast self = {.audience = audience,
                      .batch_capacity = audience->count == 1 ? SHORT_BATCH : LONG_BATCH,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .changed = PTHREAD_COND_INITIALIZER,
                      .listeners = calloc(audience->count, sizeof(listener)),
                      .listening = audience->count,
                      .ready = calloc(audience->count, sizeof(size_t))};
    trace_request *const requests = malloc(RING_SLOTS * self.batch_capacity * sizeof *requests);
    pthread_t *const helpers = calloc(audience->count, sizeof *helpers);

    mb_status status;
    if (self.listeners == NULL || self.ready == NULL || requests == NULL || helpers == NULL) {
        status = MB_FAIL_MEMORY("the sweep");
    } else {
        for (size_t i = 0; i < RING_SLOTS; i++) {
            self.ring[i].requests = requests + i * self.batch_capacity;
        }
        for (size_t i = 0; i < audience->count; i++) {
            self.listeners[i].is_waiting = true;
        }
        status = run(&self, source, helpers, MB_MIN(MB_MAX(jobs, 1) - 1, audience->count));
    }
    mb_monitor_release(&self.lock, &self.changed);
    free(helpers);
    free(requests);
    free(self.ready);
    free(self.listeners);
    return status;
}
