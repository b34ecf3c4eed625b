/* Writing the dirty pages of a thread-safe pool: flushing, and the write-back of a victim.
 *
 * A page that stays in the pool is written under a latch, so never half changed. A thread that has
 * gathered such pages never waits for a latch or a frame: it writes what it has first. */
#include "buffer/batch.h"
#include "buffer/failures.h"
#include "buffer/threads/sharing.h"

static mb_latch *latch_of(const mb_pool *pool, mb_frame_id frame)
{
    return &pool->shared->words[frame].latch;
}

/* Readies a dirty frame for its write, unless that would mean waiting. */
static bool begin_write(mb_pool *pool, mb_frame_id frame)
{
    if (pool->shared->busy[frame] || !mb_latch_try(latch_of(pool, frame), MB_LATCH_TO_FLUSH)) {
        return false;
    }
    pool->frames[frame].dirty = false; /* now, so as not to wipe out news during the write */
    mb_shared_set_busy(pool, frame, true);
    return true;
}

/* Writes and empties a batch. All its frames but `victim` have been through begin_write. */
static mb_status write_batch(mb_pool *pool, mb_batch *batch, mb_frame_id victim)
{
    mb_shared_unlock(pool);
    mb_gate_await_commit(&pool->shared->gate);
    const mb_status status = mb_batch_write(batch, pool);
    mb_shared_lock(pool);

    for (size_t i = 0; i < batch->count; i++) {
        const mb_frame_id frame = batch->frames[i];
        if (frame == victim) {
            continue;
        }
        if (status == MB_OK) {
            mb_batch_count_flush(batch, pool, i);
        } else {
            pool->frames[frame].dirty = true;
        }
        mb_shared_set_busy(pool, frame, false);
        mb_latch_end_flush(latch_of(pool, frame), &pool->shared->latch_waiters);
    }
    mb_batch_clear(batch, pool);
    return status;
}

/* The page leaves before it is written. Otherwise the policy would offer the same victim to every
 * thread that misses meanwhile, and write-backs could not overlap. If the write fails, the page
 * comes back as if it had been prefetched and changed. */
mb_status mb_shared_write_back(mb_pool *pool, mb_frame_id victim)
{
    const mb_page_id id = mb_pool_page_in(pool, victim);
    mb_claim claim;
    mb_batch batch;
    mb_shared_claim(pool, &claim, id, 1);
    mb_batch_of_victim(&batch, pool, victim, begin_write);
    mb_pool_vacate(pool, victim, MB_DIRTY);
    const mb_status status = write_batch(pool, &batch, victim);
    if (status == MB_OK) {
        pool->counters.write_backs++;
    } else {
        mb_pool_occupy(pool, victim, id, 0, MB_EVENT_PREFETCH);
        mb_pool_drop_pin(pool, victim, id, MB_DIRTY);
        mb_pool_tell_watchers(pool, MB_EVENT_UNPIN, id, victim, MB_DIRTY);
        mb_shared_publish(pool, victim);
        mb_shared_set_busy(pool, victim, false);
    }
    mb_shared_unclaim(pool, &claim);
    return status == MB_OK ? MB_OK : mb_fail_write_back(status, id);
}

/* ---- Flushing ---- */

typedef enum gather_result {
    GATHERED, /* or there was nothing to write */
    WAIT_FOR_DEVICE,
    WAIT_FOR_LATCH
} gather_result;

/* Another thread's write of the page counts only when it has ended: a sync must include it. */
static gather_result gather(mb_pool *pool, mb_batch *batch, mb_page_id id)
{
    const mb_frame_id frame = mb_page_table_find(&pool->table, id);
    if (frame == MB_NO_FRAME) {
        return mb_shared_is_claimed(pool, id) ? WAIT_FOR_DEVICE : GATHERED;
    }
    if (pool->shared->busy[frame]) {
        return WAIT_FOR_DEVICE;
    }
    if (pool->frames[frame].dirty) {
        if (!begin_write(pool, frame)) {
            return WAIT_FOR_LATCH;
        }
        mb_batch_add(batch, pool, frame);
    }
    return GATHERED;
}

/* Holds the latch until the next try, so that a stream of writers cannot keep the flush out. The
 * frame may have another page by then. */
static gather_result gather_after_latch(mb_pool *pool, mb_batch *batch, mb_page_id id,
                                        mb_status *failure)
{
    mb_latch *const latch = latch_of(pool, mb_page_table_find(&pool->table, id));
    if (mb_latch_is_mine(latch)) {
        *failure = mb_fail_own_latch(id, MB_LATCH_EXCLUSIVE);
        return GATHERED;
    }
    mb_shared_unlock(pool);
    mb_latch_acquire(latch, MB_LATCH_TO_FLUSH, &pool->shared->latch_waiters);
    mb_shared_lock(pool);
    const gather_result result = gather(pool, batch, id);
    mb_latch_end_flush(latch, &pool->shared->latch_waiters);
    return result;
}

static void write_gathered(mb_pool *pool, mb_batch *batch, mb_status *failure)
{
    const mb_status status = batch->count > 0 ? write_batch(pool, batch, MB_NO_FRAME) : MB_OK;
    *failure = status != MB_OK ? status : *failure;
}

static mb_status flush_pages(mb_pool *pool, const mb_page_id *ids, size_t count)
{
    mb_status failure = MB_OK;
    mb_batch batch;
    batch.count = 0;
    for (size_t i = 0; i < count;) {
        gather_result result = gather(pool, &batch, ids[i]);
        if (result == WAIT_FOR_LATCH && batch.count == 0) {
            result = gather_after_latch(pool, &batch, ids[i], &failure);
        }
        if (result == WAIT_FOR_DEVICE && batch.count == 0) {
            mb_shared_wait(pool);
        } else if (result != GATHERED || mb_batch_is_full(&batch, pool)) {
            write_gathered(pool, &batch, &failure);
        }
        i += result == GATHERED;
    }
    write_gathered(pool, &batch, &failure);
    return failure;
}

/* Both begin by replaying the logs, which may hold dirty unpins. */

mb_status mb_shared_flush_page(mb_pool *pool, mb_page_id id)
{
    mb_shared_enter(pool);
    const bool resident = mb_page_table_find(&pool->table, id) != MB_NO_FRAME;
    const mb_status status = flush_pages(pool, &id, 1);
    mb_shared_leave(pool);
    return status != MB_OK || resident ? status : mb_pool_probe(pool, id);
}

mb_status mb_shared_flush_all(mb_pool *pool)
{
    mb_shared_enter(pool);
    const mb_status status = mb_pool_list_dirty(pool, pool->shared->busy, flush_pages);
    mb_shared_leave(pool);
    return status;
}
