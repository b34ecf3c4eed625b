/* Pinning and unpinning. A hit is three steps: find the frame, count the pin, tell the policy. A
 * miss goes on in miss.c.
 *
 * This file is for a `plain` pool, which has no threads, observers or checks. A thread-safe pool
 * hands over to buffer/threads/. Other pools, and unusual arguments, go to general_pin.c. */
#include "buffer/general_pin.h"
#include "buffer/pool.h"
#include "buffer/threads/shared.h"

mb_status mb_pool_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page)
{
    if (MB_UNLIKELY(pool == NULL) || MB_UNLIKELY(page == NULL) ||
        MB_UNLIKELY(flags > MB_PIN_SCAN)) {
        return mb_general_pin(pool, id, flags, page);
    }
    if (MB_UNLIKELY(!pool->plain)) {
        return pool->shared != NULL ? mb_shared_pin(pool, id, flags, page)
                                    : mb_general_pin(pool, id, flags, page);
    }
    const mb_frame_id frame = mb_page_table_find(&pool->table, id);
    if (MB_UNLIKELY(frame == MB_NO_FRAME)) {
        return mb_pool_load(pool, id, flags, false, page);
    }
    *page = mb_pool_handle(pool, frame, id);
    mb_pool_add_pin(pool, frame, id, flags);
    return MB_OK;
}

mb_status mb_pool_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    if (MB_UNLIKELY(pool == NULL) || MB_UNLIKELY(page == NULL)) {
        return mb_general_unpin(pool, page, mode);
    }
    if (MB_UNLIKELY(!pool->plain)) {
        return pool->shared != NULL && (unsigned)mode <= MB_DIRTY
                   ? mb_shared_unpin(pool, page, mode)
                   : mb_general_unpin(pool, page, mode);
    }
    if (!mb_pool_holds_pin(pool, page) ||
        (MB_UNLIKELY(mode != MB_CLEAN) && (mode != MB_DIRTY || pool->read_only))) {
        return mb_general_unpin(pool, page, mode);
    }
    const mb_page held = *page;
    *page = MB_NO_PIN;
    mb_pool_drop_pin(pool, held.frame, held.id, mode);
    return MB_OK;
}
