#include "buffer/general_pin.h"

#include "base/error.h"
#include "buffer/failures.h"
#include "buffer/pool.h"
#include "buffer/read_only.h"
#include "buffer/threads/shared.h"

#include <inttypes.h>

/* ---- Pinning ---- */

MB_NOINLINE static mb_status pin_unshared(mb_pool *pool, mb_page_id id, unsigned flags,
                                          mb_page *page)
{
    const mb_frame_id frame = mb_page_table_find(&pool->table, id);
    if (frame == MB_NO_FRAME) {
        return mb_pool_load(pool, id, flags, false, page);
    }
    *page = mb_pool_handle(pool, frame, id);
    mb_pool_add_pin(pool, frame, id, flags);
    mb_pool_tell_watchers(pool, MB_EVENT_HIT, id, frame, flags);
    return MB_OK;
}

mb_status mb_general_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page)
{
    if (MB_UNLIKELY(pool == NULL) || MB_UNLIKELY(page == NULL)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "mb_pool_pin: a required argument is NULL");
    }
    if (MB_UNLIKELY(flags > MB_PIN_SCAN)) {
        *page = MB_NO_PIN;
        if (flags > (MB_PIN_SCAN | MB_PIN_BLANK)) {
            return MB_FAIL(MB_ERR_ARGUMENT, "page %" PRIu64 ": unknown pin flags %#x", id, flags);
        }
        if (pool->read_only) {
            return mb_fail_read_only(id);
        }
    }
    return pool->shared != NULL ? mb_shared_pin(pool, id, flags, page)
                                : pin_unshared(pool, id, flags, page);
}

/* ---- Unpinning ---- */

MB_NOINLINE mb_status mb_pool_give_up_pin(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    const mb_status status = mb_pool_holds_pin(pool, page) ? mb_latch_check_last_pin(pool, page)
                                                           : mb_fail_not_pinned(page);
    if (status != MB_OK) {
        return status;
    }
    const mb_page_id id = page->id;
    const mb_frame_id frame = page->frame;
    *page = MB_NO_PIN;

    const mb_status unmarked = mode == MB_CLEAN ? mb_watch_check_clean(pool, frame) : MB_OK;
    if (unmarked != MB_OK) {
        mode = MB_DIRTY; /* so that the change is not lost */
    }
    if (pool->read_only && (mode == MB_DIRTY || !pool->frames[frame].valid)) {
        const mb_status refused = mb_read_only_unpin(pool, frame, mode);
        return refused != MB_OK ? refused : unmarked;
    }
    mb_pool_drop_pin(pool, frame, id, mode);
    mb_pool_tell_watchers(pool, MB_EVENT_UNPIN, id, frame, mode);
    return unmarked;
}

mb_status mb_general_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    if (MB_UNLIKELY(pool == NULL) || MB_UNLIKELY(page == NULL)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "mb_pool_unpin: a required argument is NULL");
    }
    if (MB_UNLIKELY(mode != MB_CLEAN && mode != MB_DIRTY)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "an unpin is MB_CLEAN or MB_DIRTY, not %d", (int)mode);
    }
    return pool->shared != NULL ? mb_shared_unpin(pool, page, mode)
                                : mb_pool_give_up_pin(pool, page, mode);
}

/* ---- Announcing a change, and keeping the pin ---- */

mb_status mb_pool_mark_frame(mb_pool *pool, mb_frame_id frame)
{
    if (pool->read_only) {
        return mb_read_only_withdraw(pool, frame);
    }
    pool->frames[frame].dirty = true;
    mb_pool_tell_watchers(pool, MB_EVENT_MARK_DIRTY, mb_pool_page_in(pool, frame), frame, 0);
    return MB_OK;
}

mb_status mb_pool_mark_dirty(mb_pool *pool, const mb_page *page)
{
    if (pool == NULL || page == NULL) {
        return MB_FAIL_NULL();
    }
    if (pool->shared != NULL) {
        return mb_shared_mark_dirty(pool, page);
    }
    return mb_pool_holds_pin(pool, page) ? mb_pool_mark_frame(pool, page->frame)
                                         : mb_fail_not_pinned(page);
}
