/* The public face of latches: checks the caller's pin, and leaves the rest to latch.c. */
#include "base/error.h"
#include "buffer/pool.h"
#include "buffer/sharing.h"

#include <inttypes.h>

/* With threads the pin count may lag behind the lanes' logs, so only the handle can be checked. */
static bool looks_pinned(const mb_pool *pool, const mb_page *page)
{
    if (pool->sharing == NULL) {
        return mb_pool_holds_pin(pool, page);
    }
    return mb_pool_is_handle(pool, page);
}

mb_status mb_pool_check_not_latched(const mb_pool *pool, mb_frame_id frame, mb_page_id id)
{
    if (pool->sharing != NULL && mb_latch_is_mine(pool->sharing->latches, frame)) {
        return MB_FAIL(
            MB_ERR_LOCKED,
            "this thread holds the exclusive latch of page %" PRIu64 "; unlatch it first", id);
    }
    return MB_OK;
}

mb_status mb_pool_latch(mb_pool *pool, const mb_page *page, mb_latch_mode mode)
{
    if (pool == NULL || page == NULL) {
        return MB_FAIL_NULL();
    }
    if (mode != MB_LATCH_SHARED && mode != MB_LATCH_EXCLUSIVE) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a latch is MB_LATCH_SHARED or MB_LATCH_EXCLUSIVE");
    }
    if (!looks_pinned(pool, page)) {
        return mb_pool_fail_not_pinned(page);
    }
    const mb_status status = mb_pool_check_not_latched(pool, page->frame, page->id);
    if (status == MB_OK && pool->sharing != NULL) {
        mb_latch_acquire(pool->sharing->latches, page->frame,
                         mode == MB_LATCH_SHARED ? MB_LATCH_TO_READ : MB_LATCH_TO_WRITE);
    }
    return status;
}

mb_status mb_pool_unlatch(mb_pool *pool, const mb_page *page)
{
    if (pool == NULL || page == NULL) {
        return MB_FAIL_NULL();
    }
    if (!looks_pinned(pool, page)) {
        return mb_pool_fail_not_pinned(page);
    }
    if (pool->sharing != NULL && !mb_latch_release(pool->sharing->latches, page->frame)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "this thread holds no latch of page %" PRIu64, page->id);
    }
    return MB_OK;
}
