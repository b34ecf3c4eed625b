/* What a pool shows of itself. Nothing here changes what it will do. */
#include "base/error.h"
#include "buffer/pool.h"
#include "buffer/threads/shared.h"

#include <inttypes.h>

mb_device *mb_pool_device(const mb_pool *pool)
{
    return pool != NULL ? pool->device : NULL;
}

uint32_t mb_pool_frame_count(const mb_pool *pool)
{
    return pool != NULL ? pool->frame_count : 0;
}

uint32_t mb_pool_page_size(const mb_pool *pool)
{
    return pool != NULL ? pool->memory.page_size : 0;
}

const mb_policy *mb_pool_policy(const mb_pool *pool)
{
    return pool != NULL ? pool->policy : NULL;
}

mb_status mb_pool_get_counters(mb_pool *pool, mb_pool_counters *counters)
{
    if (pool == NULL || counters == NULL) {
        return MB_FAIL_NULL();
    }
    mb_shared_enter(pool);
    *counters = pool->counters;
    mb_shared_leave(pool);
    counters->unpinned_frames = pool->frame_count - counters->pinned_frames;
    return MB_OK;
}

mb_status mb_pool_get_frame(mb_pool *pool, mb_frame_id frame, mb_frame_info *info)
{
    if (pool == NULL || info == NULL) {
        return MB_FAIL_NULL();
    }
    if (frame >= pool->frame_count) {
        return MB_FAIL(MB_ERR_ARGUMENT, "the pool has frames 0 to %" PRIu32 ", not %" PRIu32,
                       pool->frame_count - 1, frame);
    }
    mb_shared_enter(pool);
    const mb_frame *const state = &pool->frames[frame];
    *info = (mb_frame_info){.page = state->valid ? mb_pool_page_in(pool, frame) : MB_NO_PAGE,
                            .pin_count = state->pin_count,
                            .dirty = state->dirty,
                            .valid = state->valid};
    mb_shared_leave(pool);
    return MB_OK;
}

mb_frame_id mb_pool_find_frame(mb_pool *pool, mb_page_id id)
{
    if (pool == NULL) {
        return MB_NO_FRAME;
    }
    return pool->shared != NULL ? mb_shared_find_frame(pool, id)
                                : mb_page_table_find(&pool->table, id);
}
