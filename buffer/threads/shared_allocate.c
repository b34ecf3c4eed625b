/* New pages and freed pages in a thread-safe pool. buffer/allocate.c has the steps. */
#include "buffer/failures.h"
#include "buffer/threads/sharing.h"

static void forget_if_idle(mb_pool *pool, mb_frame_id frame)
{
    if (!pool->shared->busy[frame]) {
        mb_shared_close(pool, frame);
        mb_pool_forget_unpinned(pool, frame);
        mb_shared_publish(pool, frame);
    }
}

mb_status mb_shared_new_page(mb_pool *pool, uint64_t count, mb_page *first)
{
    /* A claim of no pages keeps a rollback from coming between the allocation and the pin. */
    mb_claim claim;
    mb_shared_lock(pool);
    mb_shared_claim(pool, &claim, 0, 0);
    mb_shared_unlock(pool);

    mb_page_id id = MB_NO_PAGE;
    mb_gate_await_commit(&pool->shared->gate);
    mb_status status = pool->device->allocate(pool->device->context, count, &id);

    mb_shared_lock(pool);
    if (status == MB_OK) {
        mb_pool_visit_run(pool, id, count, forget_if_idle);
        status = mb_shared_pin_locked(pool, id, 0, MB_PAGE_IS_NEW, first);
        if (status != MB_OK) {
            mb_shared_unlock(pool);
            mb_pool_give_back(pool, id, count);
            mb_shared_lock(pool);
            pool->shared->frees++;
        }
    }
    mb_shared_unclaim(pool, &claim);
    mb_shared_unlock(pool);
    return status;
}

/* Waits until no other thread is at the device with the page, and returns its frame, if any. */
static mb_frame_id find_idle(mb_pool *pool, mb_page_id id)
{
    mb_frame_id frame = mb_shared_find(pool, id);
    while (frame != MB_NO_FRAME && pool->shared->busy[frame]) {
        mb_shared_wait(pool);
        frame = mb_shared_find(pool, id);
    }
    return frame;
}

static mb_status deallocate(mb_pool *pool, mb_page_id id)
{
    mb_claim claim;
    mb_shared_claim(pool, &claim, id, 1);
    mb_shared_unlock(pool);
    mb_gate_await_commit(&pool->shared->gate);
    const mb_status status = pool->device->deallocate(pool->device->context, id, 1);
    mb_shared_lock(pool);
    pool->shared->frees++;
    mb_shared_unclaim(pool, &claim);
    return status;
}

mb_status mb_shared_free(mb_pool *pool, mb_page_id id, const mb_page *own_pin)
{
    mb_shared_lock(pool);
    const mb_frame_id frame = find_idle(pool, id);
    if (frame != MB_NO_FRAME) {
        mb_shared_close(pool, frame);
        mb_shared_set_busy(pool, frame, true);
    }
    mb_status status = mb_pool_check_can_free(pool, frame, own_pin);
    if (status == MB_OK) {
        status = deallocate(pool, id);
    }
    if (status == MB_OK) {
        mb_pool_forget(pool, id, frame);
    }
    if (frame != MB_NO_FRAME) {
        mb_shared_publish(pool, frame);
        mb_shared_set_busy(pool, frame, false);
    }
    mb_shared_unlock(pool);
    return status;
}
