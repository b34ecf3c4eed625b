/* Updates, and the two ways to end a set of changes: a sync commits them, a rollback drops them. */
#include "base/error.h"
#include "buffer/failures.h"
#include "buffer/pool.h"
#include "buffer/threads/shared.h"

mb_status mb_pool_begin_update(mb_pool *pool)
{
    const mb_status status =
        pool != NULL ? mb_latch_check_none(pool, "begin an update") : MB_FAIL_NULL();
    if (status != MB_OK) {
        return status;
    }
    if (pool->shared != NULL) {
        return mb_shared_begin_update(pool);
    }
    pool->update_depth++;
    return MB_OK;
}

mb_status mb_pool_end_update(mb_pool *pool)
{
    if (pool == NULL) {
        return MB_FAIL_NULL();
    }
    if (pool->shared != NULL) {
        return mb_shared_end_update(pool);
    }
    if (pool->update_depth == 0) {
        return mb_fail_no_update();
    }
    pool->update_depth--;
    return MB_OK;
}

mb_status mb_pool_sync(mb_pool *pool)
{
    mb_status status = pool != NULL ? mb_latch_check_none(pool, "sync") : MB_FAIL_NULL();
    if (status != MB_OK) {
        return status;
    }
    if (pool->shared != NULL) {
        return mb_shared_sync(pool);
    }
    status = pool->update_depth == 0 ? mb_pool_write_dirty(pool) : mb_fail_in_update("sync");
    if (status != MB_OK || pool->device->sync == NULL) {
        return status;
    }
    return pool->device->sync(pool->device->context);
}

static void forget_changed_pages(void *pool, mb_page_id first, uint64_t count)
{
    mb_pool_visit_run(pool, first, count, mb_pool_forget_unpinned);
}

/* A page has changed since the last sync if the device says so, or if it is dirty. */
mb_status mb_pool_return_to_sync(mb_pool *pool)
{
    if (pool->counters.pinned_frames > 0) {
        return mb_fail_roll_back_pinned(pool);
    }
    const mb_device *const device = pool->device;
    const mb_status status = device->rollback(device->context, forget_changed_pages, pool);
    for (mb_frame_id frame = 0; frame < pool->frame_count && status == MB_OK; frame++) {
        if (pool->frames[frame].dirty) {
            mb_pool_forget_unpinned(pool, frame);
        }
    }
    return status;
}

mb_status mb_pool_rollback(mb_pool *pool)
{
    if (pool == NULL) {
        return MB_FAIL_NULL();
    }
    if (pool->device->rollback == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "this device cannot roll back: it has no `rollback`");
    }
    return pool->shared != NULL ? mb_shared_rollback(pool) : mb_pool_return_to_sync(pool);
}
