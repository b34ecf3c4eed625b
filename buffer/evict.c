/* How a miss gets a frame: the lowest free one or, if there is none, the policy's victim. */
#include "buffer/batch.h"
#include "buffer/failures.h"
#include "buffer/pool.h"

mb_frame_id mb_pool_take_free_frame(mb_pool *pool)
{
    const mb_frame_id frame = mb_frame_set_next(&pool->free_frames, 0);
    mb_frame_set_remove(&pool->free_frames, frame);
    return frame;
}

/* Writes a dirty victim and, with `batch_writes`, other dirty pages in the same call. */
MB_NOINLINE static mb_status write_back(mb_pool *pool, mb_frame_id victim)
{
    mb_batch batch;
    mb_batch_of_victim(&batch, pool, victim, NULL);
    const mb_status status = mb_batch_write(&batch, pool);
    for (size_t i = 0; i < batch.count && status == MB_OK; i++) {
        if (batch.frames[i] == victim) {
            pool->counters.write_backs++;
        } else {
            pool->frames[batch.frames[i]].dirty = false;
            mb_batch_count_flush(&batch, pool, i);
        }
    }
    mb_batch_clear(&batch, pool);
    return status == MB_OK ? MB_OK : mb_fail_write_back(status, mb_pool_page_in(pool, victim));
}

mb_status mb_pool_take_frame(mb_pool *pool, mb_page_id incoming, mb_frame_id *frame)
{
    if (MB_UNLIKELY(!mb_frame_set_is_empty(&pool->free_frames))) {
        *frame = mb_pool_take_free_frame(pool);
        return MB_OK;
    }
    const mb_frame_id victim = pool->pick_victim(pool->policy_self, incoming);
    if (MB_UNLIKELY(!mb_pool_can_evict(pool, victim))) {
        return mb_fail_victim(pool, victim, incoming);
    }
    const bool dirty = pool->frames[victim].dirty;
    const mb_status status = dirty ? write_back(pool, victim) : MB_OK;
    if (status != MB_OK) {
        return status; /* the victim stays, and is still dirty */
    }
    *frame = victim;
    pool->counters.evictions++;
    mb_pool_vacate(pool, victim, dirty ? MB_DIRTY : MB_CLEAN);
    return MB_OK;
}
