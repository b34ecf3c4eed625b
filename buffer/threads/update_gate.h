/* The gate that keeps a sync from committing half of an update.
 *
 * A sync goes through three stages:
 *   1. It shuts the gate to new updates, and waits for the open ones to end.
 *   2. It flushes. The device then has whole updates only.
 *   3. It opens the gate, and syncs the device. This is the slow stage, and updates go on in
 *      memory. But what they would send to the device waits, or it could join this commit.
 * Syncs and rollbacks take turns. A sync that is waiting for its turn holds no update back. */
#ifndef BUFFER_THREADS_UPDATE_GATE_H
#define BUFFER_THREADS_UPDATE_GATE_H

#include "buffer/threads/holders.h"

#include <stdatomic.h>

typedef enum mb_gate_turn {
    MB_TURN_NOBODY,
    MB_TURN_ALONE,     /* a sync in stage 2, or a rollback */
    MB_TURN_COMMITTING /* a sync in stage 3 */
} mb_gate_turn;

typedef struct mb_update_gate {
    pthread_mutex_t mutex; /* guards the rest */
    pthread_cond_t changed;
    mb_holders updaters;   /* an entry for each call of begin_update that has not been ended */
    uint32_t open_updates; /* the entries that have passed the gate */
    uint32_t held_back;    /* and those that wait at it */
    uint64_t openings;     /* how often the gate has opened */
    uint32_t waiting_syncs;
    mb_gate_turn turn;
    _Atomic bool device_is_fenced; /* an update has begun during stage 3 */
} mb_update_gate;

/* Call it before each write, allocation or freeing on the device, once the bytes to be written can
 * no longer change. It waits while the device is fenced. */
void mb_gate_await_commit(mb_update_gate *gate);

#endif
