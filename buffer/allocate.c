/* New pages and freed pages: keeps the pool in step with the device's space map. */
#include "base/error.h"
#include "buffer/failures.h"
#include "buffer/pool.h"
#include "buffer/threads/shared.h"

/* ---- Forgetting pages ---- */

void mb_pool_forget(mb_pool *pool, mb_page_id id, mb_frame_id frame)
{
    if (frame != MB_NO_FRAME) {
        pool->counters.pinned_frames -= pool->frames[frame].pin_count > 0;
        pool->frames[frame] = (mb_frame){0};
        mb_page_table_remove(&pool->table, frame);
        mb_frame_set_add(&pool->free_frames, frame);
    }
    mb_pool_tell_policy(pool, frame, MB_FRAME_FREE, id, 0);
    mb_pool_tell_watchers(pool, MB_EVENT_FREE, id, frame, 0);
}

void mb_pool_forget_unpinned(mb_pool *pool, mb_frame_id frame)
{
    if (pool->frames[frame].pin_count == 0) {
        mb_pool_forget(pool, mb_pool_page_in(pool, frame), frame);
    }
}

/* Looks at each page of the run or at each frame, whichever is fewer. */
void mb_pool_visit_run(mb_pool *pool, mb_page_id first, uint64_t count,
                       void (*visit)(mb_pool *pool, mb_frame_id frame))
{
    if (count <= pool->frame_count) {
        for (uint64_t i = 0; i < count; i++) {
            const mb_frame_id frame = mb_page_table_find(&pool->table, first + i);
            if (frame != MB_NO_FRAME) {
                visit(pool, frame);
            }
        }
        return;
    }
    for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
        if (pool->frames[frame].valid && mb_pool_page_in(pool, frame) - first < count) {
            visit(pool, frame);
        }
    }
}

/* ---- New pages ---- */

static mb_status check_can_allocate(const mb_pool *pool)
{
    if (pool->device->allocate == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "this device has a fixed set of pages");
    }
    if (pool->read_only) {
        return MB_FAIL(MB_ERR_READ_ONLY, "cannot allocate or free pages: the device is read-only");
    }
    return MB_OK;
}

mb_status mb_pool_new_page(mb_pool *pool, uint64_t count, mb_page *first)
{
    if (pool == NULL || first == NULL) {
        return MB_FAIL_NULL();
    }
    *first = MB_NO_PIN;
    mb_status status = count > 0 ? check_can_allocate(pool)
                                 : MB_FAIL(MB_ERR_ARGUMENT, "a run has at least one page");
    if (status != MB_OK) {
        return status;
    }
    if (pool->shared != NULL) {
        return mb_shared_new_page(pool, count, first);
    }
    mb_page_id id = MB_NO_PAGE;
    status = pool->device->allocate(pool->device->context, count, &id);
    if (status != MB_OK) {
        return status;
    }
    /* A page that was freed behind the pool's back may still be resident when its id is handed out
     * again. It must not pass for the new page, unless a pin keeps it here. */
    mb_pool_visit_run(pool, id, count, mb_pool_forget_unpinned);
    status = mb_page_table_find(&pool->table, id) == MB_NO_FRAME
                 ? mb_pool_load(pool, id, 0, true, first)
                 : mb_pool_pin(pool, id, 0, first);
    if (status != MB_OK) {
        mb_pool_give_back(pool, id, count);
    }
    return status;
}

/* ---- Freeing ---- */

/* `own_pin` is the caller's pin of the page, or NULL if it has none. */
static mb_status free_page(mb_pool *pool, mb_page_id id, const mb_page *own_pin)
{
    mb_status status = check_can_allocate(pool);
    if (status != MB_OK) {
        return status;
    }
    if (id == MB_NO_PAGE) {
        return mb_pool_probe(pool, id); /* which refuses it */
    }
    if (pool->shared != NULL) {
        return mb_shared_free(pool, id, own_pin);
    }
    const mb_frame_id frame = mb_page_table_find(&pool->table, id);
    status = mb_pool_check_can_free(pool, frame, own_pin);
    if (status == MB_OK) {
        status = pool->device->deallocate(pool->device->context, id, 1);
    }
    if (status == MB_OK) {
        mb_pool_forget(pool, id, frame);
    }
    return status;
}

mb_status mb_pool_check_can_free(const mb_pool *pool, mb_frame_id frame, const mb_page *own_pin)
{
    if (own_pin != NULL && (own_pin->frame != frame || !mb_pool_holds_pin(pool, own_pin))) {
        return mb_fail_not_pinned(own_pin);
    }
    const uint32_t pin_count = frame != MB_NO_FRAME ? pool->frames[frame].pin_count : 0;
    if (pin_count > (own_pin != NULL ? 1 : 0)) {
        return mb_fail_free_pinned(mb_pool_page_in(pool, frame), pin_count);
    }
    return own_pin != NULL ? mb_latch_check_last_pin(pool, own_pin) : MB_OK;
}

mb_status mb_pool_free_page(mb_pool *pool, mb_page_id id)
{
    return pool != NULL ? free_page(pool, id, NULL) : MB_FAIL_NULL();
}

mb_status mb_pool_free_pinned(mb_pool *pool, mb_page *page)
{
    if (pool == NULL || page == NULL) {
        return MB_FAIL_NULL();
    }
    const mb_status status =
        mb_pool_is_handle(pool, page) ? free_page(pool, page->id, page) : mb_fail_not_pinned(page);
    if (status == MB_OK) {
        *page = MB_NO_PIN;
    }
    return status;
}
