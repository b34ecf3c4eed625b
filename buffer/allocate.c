/* New pages and freed pages: keeps the pool in step with the device's space map. */
#include "base/error.h"
#include "buffer/pool.h"
#include "buffer/sharing.h"

#include <inttypes.h>
#include <stdio.h>

static void drop_if_idle(mb_pool *pool, mb_frame_id frame)
{
    const mb_frame *const state = &pool->frames[frame];
    if (state->pin_count == 0 && !state->busy) {
        mb_page_table_remove(&pool->table, frame);
        mb_pool_set_busy(pool, frame, true);
        mb_pool_forget(pool, state->id, frame);
    }
}

/* A page that was freed behind the pool's back may still be resident when its id is handed out
 * again. It must not pass for the new page. */
static void drop_stale_pages(mb_pool *pool, mb_page_id first, uint64_t count)
{
    if (count <= pool->frame_count) {
        for (uint64_t i = 0; i < count; i++) {
            const mb_frame_id frame = mb_page_table_find(&pool->table, first + i);
            if (frame != MB_NO_FRAME) {
                drop_if_idle(pool, frame);
            }
        }
        return;
    }
    for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
        if (pool->frames[frame].valid && pool->frames[frame].id - first < count) {
            drop_if_idle(pool, frame);
        }
    }
}

/* The caller is to hear why the pin failed, even if this fails too. */
static void give_back(const mb_device *device, mb_page_id first, uint64_t count)
{
    char cause[MB_ERROR_SIZE];
    snprintf(cause, sizeof cause, "%s", mb_last_error());
    if (device->deallocate(device->context, first, count) != MB_OK) {
        mb_set_error("%s; and the new pages stay allocated: %s", cause, mb_last_error());
    }
}

static mb_status check_can_allocate(const mb_device *device)
{
    if (device->allocate == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "this device has a fixed set of pages");
    }
    return MB_OK;
}

mb_status mb_pool_new_page(mb_pool *pool, uint64_t count, mb_page *first)
{
    if (pool == NULL || first == NULL) {
        return MB_FAIL_NULL();
    }
    *first = MB_NO_PIN;
    if (count == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a run has at least one page");
    }
    const mb_device *const device = pool->device;
    mb_page_id id = MB_NO_PAGE;
    mb_status status = check_can_allocate(device);
    if (status == MB_OK) {
        status = device->allocate(device->context, count, &id);
    }
    if (status != MB_OK) {
        return status;
    }
    mb_pool_enter(pool);
    drop_stale_pages(pool, id, count);
    status = mb_pool_pin_entered(pool, id, 0, MB_JUST_ALLOCATED, first);
    mb_pool_leave(pool);
    if (status != MB_OK) {
        give_back(device, id, count);
    }
    return status;
}

/* Waits until no other thread is at the device with the page, and returns its frame if it has one.
 */
static mb_frame_id find_idle(mb_pool *pool, mb_page_id id)
{
    for (;;) {
        const mb_frame_id frame = mb_page_table_find(&pool->table, id);
        if (frame != MB_NO_FRAME ? !pool->frames[frame].busy : !mb_pool_is_claimed(pool, id)) {
            return frame;
        }
        mb_pool_wait(pool);
    }
}

/* `own_pins` is how many of the page's pins the caller is giving up with it. */
static mb_status free_entered(mb_pool *pool, mb_page_id id, uint32_t own_pins)
{
    mb_status status = check_can_allocate(pool->device);
    if (status != MB_OK) {
        return status;
    }
    if (id == MB_NO_PAGE) {
        return mb_pool_probe(pool, id);
    }
    const mb_frame_id frame = find_idle(pool, id);
    if (frame != MB_NO_FRAME) {
        const uint32_t pin_count = pool->frames[frame].pin_count;
        if (pin_count > own_pins) {
            return MB_FAIL(MB_ERR_PINNED, "cannot free page %" PRIu64 ": its pin count is %" PRIu32,
                           id, pin_count);
        }
        mb_page_table_remove(&pool->table, frame);
        mb_pool_set_busy(pool, frame, true);
    }

    mb_claim claim;
    mb_pool_claim(pool, &claim, id, 1);
    mb_pool_leave(pool);
    status = pool->device->deallocate(pool->device->context, id, 1);
    mb_pool_enter(pool);
    if (status == MB_OK) {
        mb_pool_forget(pool, id, frame);
    } else if (frame != MB_NO_FRAME) {
        mb_page_table_insert(&pool->table, id, frame);
        mb_pool_set_busy(pool, frame, false);
    }
    mb_pool_unclaim(pool, &claim);
    return status;
}

mb_status mb_pool_free_page(mb_pool *pool, mb_page_id id)
{
    if (pool == NULL) {
        return MB_FAIL_NULL();
    }
    mb_pool_enter(pool);
    const mb_status status = free_entered(pool, id, 0);
    mb_pool_leave(pool);
    return status;
}

mb_status mb_pool_free_pinned(mb_pool *pool, mb_page *page)
{
    if (pool == NULL || page == NULL) {
        return MB_FAIL_NULL();
    }
    mb_pool_enter(pool);
    mb_status status = mb_pool_holds_pin(pool, page)
                           ? mb_pool_check_not_latched(pool, page->frame, page->id)
                           : mb_pool_fail_not_pinned(page);
    if (status == MB_OK) {
        status = free_entered(pool, page->id, 1);
    }
    mb_pool_leave(pool);
    if (status == MB_OK) {
        *page = MB_NO_PIN;
    }
    return status;
}
