/* Bringing pages into a thread-safe pool: a miss, and prefetching. The steps are those of
 * buffer/miss.c, but the lock is given up whenever the device works. */
#include "buffer/batch.h"
#include "buffer/failures.h"
#include "buffer/threads/sharing.h"

#include <string.h>

static mb_status probe(mb_pool *pool, mb_page_id id)
{
    mb_shared_unlock(pool);
    const mb_status status = mb_pool_probe(pool, id);
    mb_shared_lock(pool);
    return status;
}

/* The victim is closed. It ends up empty and busy or, if it cannot be written, as it was. */
static mb_status evict(mb_pool *pool, mb_frame_id victim)
{
    mb_status status = MB_OK;
    mb_shared_set_busy(pool, victim, true);
    if (pool->frames[victim].dirty) {
        status = mb_shared_write_back(pool, victim);
    } else {
        mb_pool_vacate(pool, victim, MB_CLEAN);
    }
    pool->counters.evictions += status == MB_OK;
    return status;
}

/* Finds an empty frame, and returns it closed and busy. A caller who has busy frames already must
 * not wait for empty ones, or two such callers could wait for each other. */
static mb_status take_frame(mb_pool *pool, mb_page_id incoming, bool may_wait, mb_frame_id *frame)
{
    const mb_shared *const shared = pool->shared;
    mb_shared_catch_up_in_time(pool);
    for (unsigned round = 0; mb_frame_set_is_empty(&pool->free_frames);) {
        const mb_frame_id victim = pool->pick_victim(pool->policy_self, incoming);
        if (victim == MB_NO_FRAME) {
            /* If no log has news, there was an instant at which the pool had heard everything. */
            if (mb_shared_catch_up(pool, round++)) {
                continue;
            }
            if (shared->busy_frames == 0) {
                return mb_fail_victim(pool, victim, incoming);
            }
            if (!may_wait) {
                return MB_ERR_POOL_FULL;
            }
        } else if (!mb_pool_can_evict(pool, victim)) {
            return mb_fail_victim(pool, victim, incoming);
        } else if (!shared->busy[victim]) {
            if (mb_shared_try_close(pool, victim)) {
                *frame = victim;
                return evict(pool, victim);
            }
            mb_shared_catch_up(pool, round++); /* the policy has not heard of a hit on it */
            continue;
        }
        /* Another thread is at the device with the victim, or with frames that may come free. */
        mb_shared_wait(pool);
        round = 0;
    }
    *frame = mb_pool_take_free_frame(pool);
    mb_shared_set_busy(pool, *frame, true);
    return MB_OK;
}

static mb_status fill_frame(mb_pool *pool, mb_frame_id frame, mb_page_id id, bool with_zeros)
{
    uint8_t *const data = mb_memory_lend(&pool->memory, frame);
    mb_status status = MB_OK;
    mb_shared_unlock(pool);
    if (with_zeros) {
        memset(data, 0, pool->memory.page_size);
    } else {
        status = pool->device->read(pool->device->context, id, data);
    }
    mb_shared_lock(pool);
    mb_memory_take_back(&pool->memory, frame);
    return status;
}

mb_status mb_shared_load(mb_pool *pool, mb_page_id id, unsigned flags, mb_miss_kind kind,
                         mb_page *page)
{
    mb_claim claim;
    mb_frame_id frame = MB_NO_FRAME;
    mb_shared_claim(pool, &claim, id, 1);
    mb_status status = kind == MB_PAGE_UNKNOWN ? probe(pool, id) : MB_OK;
    if (status == MB_OK) {
        status = take_frame(pool, id, true, &frame);
    }
    if (status == MB_OK) {
        status = fill_frame(pool, frame, id, kind == MB_PAGE_IS_NEW || (flags & MB_PIN_BLANK) != 0);
        if (status == MB_OK) {
            *page = mb_pool_handle(pool, frame, id);
            pool->counters.misses++;
            mb_pool_occupy(pool, frame, id, flags, MB_EVENT_MISS);
            mb_shared_publish(pool, frame);
        } else {
            mb_frame_set_add(&pool->free_frames, frame);
        }
        mb_shared_set_busy(pool, frame, false);
    }
    mb_shared_unclaim(pool, &claim);
    return status;
}

/* ---- Prefetching ---- */

static mb_status take_frames(mb_pool *pool, const mb_claim *run, unsigned flags, mb_batch *batch)
{
    for (mb_page_id id = run->first; id < run->first + run->count; id++) {
        mb_frame_id frame = MB_NO_FRAME;
        mb_status status = probe(pool, id);
        if (status == MB_ERR_NOT_ALLOCATED) {
            continue;
        }
        if (status == MB_OK) {
            status = take_frame(pool, id, false, &frame);
        }
        if (status != MB_OK) {
            return status;
        }
        mb_pool_occupy(pool, frame, id, flags, MB_EVENT_PREFETCH);
        mb_batch_add(batch, pool, frame);
    }
    return MB_OK;
}

static bool is_missing(const mb_pool *pool, mb_page_id id)
{
    return mb_page_table_find(&pool->table, id) == MB_NO_FRAME && !mb_shared_is_claimed(pool, id);
}

mb_status mb_shared_prefetch_run(mb_pool *pool, mb_page_id *next, mb_page_id end, unsigned flags)
{
    mb_claim claim;
    mb_batch batch;
    batch.count = 0;
    uint64_t count = 0;
    mb_shared_lock(pool);
    while (*next + count < end && is_missing(pool, *next + count)) {
        count++;
    }
    mb_shared_claim(pool, &claim, *next, count);
    *next += MB_MAX(count, 1);
    const mb_status taking = take_frames(pool, &claim, flags, &batch);

    mb_shared_unlock(pool);
    const mb_status reading = mb_batch_read(&batch, pool);
    mb_shared_lock(pool);

    mb_batch_end_prefetch(&batch, pool, reading);
    for (size_t i = 0; i < batch.count; i++) {
        mb_shared_publish(pool, batch.frames[i]);
        mb_shared_set_busy(pool, batch.frames[i], false);
    }
    mb_batch_clear(&batch, pool);
    mb_shared_unclaim(pool, &claim);
    mb_shared_unlock(pool);
    return reading != MB_OK ? reading : taking;
}
