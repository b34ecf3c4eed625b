/* Reading ahead: a run of missing pages gets its frames first, and then one call to the device. */
#include "base/error.h"
#include "buffer/batch.h"
#include "buffer/pool.h"
#include "buffer/threads/shared.h"

/* Reads the missing pages from `*next` on, up to `end` or a resident page, and moves `*next` past
 * them. Each is announced as it gets its frame, as single pins would be. */
static mb_status prefetch_run(mb_pool *pool, mb_page_id *next, mb_page_id end, unsigned flags)
{
    const mb_page_id first = *next;
    mb_page_id stop = first;
    while (stop < end && mb_page_table_find(&pool->table, stop) == MB_NO_FRAME) {
        stop++;
    }
    *next = MB_MAX(stop, first + 1);

    mb_batch batch;
    batch.count = 0;
    mb_status taking = MB_OK;
    for (mb_page_id id = first; id < stop && taking == MB_OK; id++) {
        mb_frame_id frame = MB_NO_FRAME;
        const mb_status exists = mb_pool_probe(pool, id);
        if (exists != MB_ERR_NOT_ALLOCATED) {
            taking = exists == MB_OK ? mb_pool_take_frame(pool, id, &frame) : exists;
        }
        if (frame != MB_NO_FRAME) {
            mb_pool_occupy(pool, frame, id, flags, MB_EVENT_PREFETCH);
            mb_batch_add(&batch, pool, frame);
        }
    }
    const mb_status reading = mb_batch_read(&batch, pool);
    mb_batch_end_prefetch(&batch, pool, reading);
    mb_batch_clear(&batch, pool);
    return reading != MB_OK ? reading : taking;
}

mb_status mb_pool_prefetch(mb_pool *pool, mb_page_id first, uint64_t count, unsigned flags)
{
    if (pool == NULL) {
        return MB_FAIL_NULL();
    }
    if ((flags & ~MB_PIN_SCAN) != 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "the flags of a prefetch are 0 or MB_PIN_SCAN");
    }
    /* With more than half the frames, the last pages would soon push out the first. */
    const uint64_t wanted = MB_MIN(count, pool->frame_count / 2);
    const mb_page_id end = first + MB_MIN(wanted, MB_NO_PAGE - first);

    mb_status status = MB_OK;
    for (mb_page_id next = first; next < end && status == MB_OK;) {
        const mb_page_id batch_end = next + MB_MIN(end - next, MB_BATCH_PAGES);
        status = pool->shared != NULL ? mb_shared_prefetch_run(pool, &next, batch_end, flags)
                                      : prefetch_run(pool, &next, batch_end, flags);
    }
    return status == MB_ERR_POOL_FULL ? MB_OK : status;
}
