/* Reading ahead: a run of missing pages gets its frames first, and then one call to the device. */
#include "base/error.h"
#include "buffer/pool.h"
#include "buffer/sharing.h"

typedef struct batch {
    size_t count;
    mb_page_buffer pages[MB_POOL_BATCH];
    mb_frame_id frames[MB_POOL_BATCH];
} batch;

static bool is_missing(const mb_pool *pool, mb_page_id id)
{
    return mb_page_table_find(&pool->table, id) == MB_NO_FRAME && !mb_pool_is_claimed(pool, id);
}

/* Each page is announced as it gets its frame, so the policy sees what it would for single pins. */
static mb_status take_frames(mb_pool *pool, mb_page_id first, uint64_t count, unsigned flags,
                             batch *taken)
{
    taken->count = 0;
    for (mb_page_id id = first; id < first + count; id++) {
        mb_frame_id frame;
        mb_status status = mb_pool_probe(pool, id);
        if (status == MB_ERR_NOT_ALLOCATED) {
            continue;
        }
        if (status == MB_OK) {
            status = mb_pool_take_frame(pool, id, false, &frame);
        }
        if (status != MB_OK) {
            return status;
        }
        mb_pool_occupy(pool, frame, id, flags, MB_EVENT_PREFETCH);
        taken->pages[taken->count] = (mb_page_buffer){id, mb_memory_page(&pool->memory, frame)};
        taken->frames[taken->count++] = frame;
    }
    return MB_OK;
}

static mb_status read_pages(const mb_device *device, const batch *taken)
{
    if (device->read_many != NULL && taken->count > 1) {
        return device->read_many(device->context, taken->pages, taken->count);
    }
    mb_status status = MB_OK;
    for (size_t i = 0; i < taken->count && status == MB_OK; i++) {
        status = device->read(device->context, taken->pages[i].id, taken->pages[i].data);
    }
    return status;
}

/* All pages of the run are missing. */
static mb_status prefetch_run(mb_pool *pool, mb_page_id first, uint64_t count, unsigned flags)
{
    mb_claim claim;
    batch taken;
    mb_pool_claim(pool, &claim, first, count);
    const mb_status taking = take_frames(pool, first, count, flags, &taken);
    mb_pool_leave(pool);
    const mb_status reading = read_pages(pool->device, &taken);
    mb_pool_enter(pool);

    for (size_t i = 0; i < taken.count; i++) {
        const mb_frame_id frame = taken.frames[i];
        if (reading == MB_OK) {
            pool->counters.prefetches++;
            mb_page_table_insert(&pool->table, taken.pages[i].id, frame);
            mb_pool_set_busy(pool, frame, false);
            mb_pool_release(pool, frame, MB_CLEAN);
        } else {
            mb_pool_forget(pool, taken.pages[i].id, frame);
        }
    }
    mb_pool_unclaim(pool, &claim);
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
    mb_pool_enter(pool);
    for (mb_page_id id = first; id < end && status == MB_OK;) {
        uint64_t run = 0;
        while (run < MB_POOL_BATCH && id + run < end && is_missing(pool, id + run)) {
            run++;
        }
        if (run > 0) {
            status = prefetch_run(pool, id, run, flags);
        }
        id += MB_MAX(run, 1);
    }
    mb_pool_leave(pool);
    return status == MB_ERR_POOL_FULL ? MB_OK : status;
}
