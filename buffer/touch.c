/* A pin and its unpin in one call, which need not fill and check an mb_page. */
#include "base/error.h"
#include "buffer/pool.h"

MB_NOINLINE static mb_status pin_and_unpin(mb_pool *pool, mb_page_id id)
{
    mb_page page;
    const mb_status status = mb_pool_pin(pool, id, 0, &page);
    return status == MB_OK ? mb_pool_unpin(pool, &page, MB_CLEAN) : status;
}

mb_status mb_pool_touch(mb_pool *pool, mb_page_id id)
{
    if (MB_UNLIKELY(pool == NULL) || MB_UNLIKELY(!pool->plain)) {
        return pool != NULL ? pin_and_unpin(pool, id) : MB_FAIL_NULL();
    }
    mb_frame_id frame = mb_page_table_find(&pool->table, id);
    if (MB_LIKELY(frame != MB_NO_FRAME)) {
        mb_pool_add_pin(pool, frame, id, 0);
    } else {
        mb_page page;
        const mb_status status = mb_pool_load(pool, id, 0, false, &page);
        if (status != MB_OK) {
            return status;
        }
        frame = page.frame;
    }
    mb_pool_drop_pin(pool, frame, id, MB_CLEAN);
    return MB_OK;
}
