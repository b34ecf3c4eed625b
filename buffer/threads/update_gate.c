/* Updates, syncs and rollbacks in a thread-safe pool. */
#include "buffer/threads/update_gate.h"

#include "base/mutex.h"
#include "buffer/failures.h"
#include "buffer/threads/sharing.h"
#include "storage/device_sync.h"

#include <inttypes.h>

static bool is_updating(const mb_update_gate *gate)
{
    return mb_holders_find_mine(&gate->updaters, MB_NO_FRAME) != NULL;
}

static bool is_shut(const mb_update_gate *gate)
{
    return gate->turn == MB_TURN_ALONE || (gate->turn == MB_TURN_NOBODY && gate->waiting_syncs > 0);
}

static void admit(mb_update_gate *gate, uint32_t updates)
{
    gate->open_updates += updates;
    if (updates > 0 && gate->turn == MB_TURN_COMMITTING) {
        atomic_store(&gate->device_is_fenced, true);
    }
}

/* Those who were held back count as open at once, before they wake. So one sync after another
 * cannot keep them out. */
static void pass_turn(mb_update_gate *gate, mb_gate_turn turn)
{
    mb_lock(&gate->mutex);
    gate->turn = turn;
    atomic_store(&gate->device_is_fenced, false);
    admit(gate, gate->held_back);
    gate->held_back = 0;
    gate->openings++;
    mb_wake_all(&gate->changed);
    mb_unlock(&gate->mutex);
}

void mb_gate_await_commit(mb_update_gate *gate)
{
    if (atomic_load(&gate->device_is_fenced)) {
        mb_lock(&gate->mutex);
        const uint64_t openings = gate->openings;
        while (gate->turn == MB_TURN_COMMITTING && gate->openings == openings) {
            mb_wait(&gate->changed, &gate->mutex);
        }
        mb_unlock(&gate->mutex);
    }
}

/* ---- Updates ---- */

mb_status mb_shared_begin_update(mb_pool *pool)
{
    mb_update_gate *const gate = &pool->shared->gate;
    mb_lock(&gate->mutex);
    /* An update within another must pass, because the sync is waiting for the outer one. */
    const bool must_wait = is_shut(gate) && !is_updating(gate);
    const mb_status status = mb_holders_add(&gate->updaters, MB_NO_FRAME, MB_LATCH_SHARED);
    if (status == MB_OK && must_wait) {
        gate->held_back++;
        for (const uint64_t openings = gate->openings; gate->openings == openings;) {
            mb_wait(&gate->changed, &gate->mutex);
        }
    } else if (status == MB_OK) {
        admit(gate, 1);
    }
    mb_unlock(&gate->mutex);
    return status;
}

mb_status mb_shared_end_update(mb_pool *pool)
{
    mb_update_gate *const gate = &pool->shared->gate;
    mb_lock(&gate->mutex);
    const bool ended = mb_holders_remove_mine(&gate->updaters, MB_NO_FRAME);
    if (ended && --gate->open_updates == 0 && gate->waiting_syncs > 0) {
        mb_wake_all(&gate->changed);
    }
    mb_unlock(&gate->mutex);
    return ended ? MB_OK : mb_fail_no_update();
}

/* ---- Syncing ---- */

static mb_status take_turn_to_sync(mb_pool *pool)
{
    mb_update_gate *const gate = &pool->shared->gate;
    mb_lock(&gate->mutex);
    mb_status status = is_updating(gate) ? mb_fail_in_update("sync") : MB_OK;
    /* Those whom we would wait for may be waiting for a latch that the caller holds by mistake. */
    if (status == MB_OK && (gate->turn != MB_TURN_NOBODY || gate->open_updates > 0)) {
        mb_unlock(&gate->mutex);
        status = mb_latch_check_no_exclusive(pool);
        mb_lock(&gate->mutex);
    }
    if (status == MB_OK) {
        gate->waiting_syncs++;
        while (gate->turn != MB_TURN_NOBODY || gate->open_updates > 0) {
            mb_wait(&gate->changed, &gate->mutex);
        }
        gate->waiting_syncs--;
        gate->turn = MB_TURN_ALONE;
    }
    mb_unlock(&gate->mutex);
    return status;
}

/* The database file calls this only once it has shut out other changes. So even an update that
 * calls the disk itself, to add a name for instance, cannot join this commit. */
static void begin_commit(void *gate)
{
    pass_turn(gate, MB_TURN_COMMITTING);
}

mb_status mb_shared_sync(mb_pool *pool)
{
    mb_update_gate *const gate = &pool->shared->gate;
    mb_status status = take_turn_to_sync(pool);
    if (status != MB_OK) {
        return status;
    }
    status = mb_shared_flush_all(pool);
    if (status == MB_OK) {
        status = mb_device_sync(pool->device, begin_commit, gate);
    }
    pass_turn(gate, MB_TURN_NOBODY);
    return status;
}

/* ---- Rolling back ---- */

static bool others_are_updating(const mb_update_gate *gate)
{
    uint32_t own = 0;
    for (size_t i = 0; i < gate->updaters.count; i++) {
        own += pthread_equal(gate->updaters.list[i].thread, pthread_self()) != 0;
    }
    return gate->open_updates > own;
}

/* It does not wait for other updates: two that failed together would wait for each other. */
static mb_status take_turn_to_roll_back(mb_update_gate *gate)
{
    mb_lock(&gate->mutex);
    while (gate->turn != MB_TURN_NOBODY) {
        mb_wait(&gate->changed, &gate->mutex);
    }
    const bool alone = !others_are_updating(gate);
    if (alone) {
        gate->turn = MB_TURN_ALONE;
    }
    mb_unlock(&gate->mutex);
    return alone ? MB_OK
                 : MB_FAIL(MB_ERR_LOCKED,
                           "cannot roll back while another thread is in the middle of an update");
}

/* A flush ends, so a rollback can wait for it. But misses may follow each other for ever, so one
 * that is under way counts as a pin. */
static mb_status await_idle_device(mb_pool *pool)
{
    const mb_shared *const shared = pool->shared;
    while (shared->claims == NULL && shared->busy_frames > 0) {
        mb_shared_wait(pool);
    }
    if (shared->claims == NULL) {
        return MB_OK;
    }
    if (shared->claims->count == 0) {
        return MB_FAIL(MB_ERR_PINNED, "cannot roll back while another thread is pinning a page");
    }
    return MB_FAIL(MB_ERR_PINNED, "cannot roll back while another thread is using page %" PRIu64,
                   shared->claims->first);
}

/* The lock is kept while the device works, since no page can be trusted until it has finished. */
static mb_status roll_back_alone(mb_pool *pool)
{
    mb_shared_enter(pool);
    mb_status status = await_idle_device(pool);
    if (status == MB_OK) {
        for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
            mb_shared_close(pool, frame);
        }
        status = mb_pool_return_to_sync(pool);
        pool->shared->frees++;
        for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
            mb_shared_publish(pool, frame);
        }
    }
    mb_shared_leave(pool);
    return status;
}

static mb_status check_no_pins(mb_pool *pool)
{
    bool pinned = false;
    mb_shared_enter(pool);
    for (mb_frame_id frame = 0; frame < pool->frame_count && !pinned; frame++) {
        pinned = pool->frames[frame].pin_count > 0 &&
                 (atomic_load(&pool->shared->words[frame].pins) & MB_WORD_PINS) > 0;
    }
    const mb_status status = pinned ? mb_fail_roll_back_pinned(pool) : MB_OK;
    mb_shared_leave(pool);
    return status;
}

mb_status mb_shared_rollback(mb_pool *pool)
{
    /* Look for pins before any waiting: a sync may be waiting for the caller's own latch. */
    mb_status status = check_no_pins(pool);
    if (status == MB_OK) {
        status = take_turn_to_roll_back(&pool->shared->gate);
    }
    if (status == MB_OK) {
        status = roll_back_alone(pool);
        pass_turn(&pool->shared->gate, MB_TURN_NOBODY);
    }
    return status;
}
