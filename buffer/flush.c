/* Writing dirty pages to the device: a victim's write-back, and flushing, which evicts nothing. */
#include "base/error.h"
#include "buffer/batch.h"
#include "buffer/failures.h"
#include "buffer/pool.h"
#include "buffer/threads/shared.h"

#include <stdlib.h>

/* Pages that could not be written stay dirty. `victim` is in the batch, or is MB_NO_FRAME. */
static mb_status write_batch(mb_pool *pool, mb_batch *batch, mb_frame_id victim)
{
    const mb_status status = mb_batch_write(batch, pool);
    for (size_t i = 0; i < batch->count && status == MB_OK; i++) {
        pool->frames[batch->frames[i]].dirty = false;
        if (batch->frames[i] == victim) {
            pool->counters.write_backs++;
        } else {
            mb_batch_count_flush(batch, pool, i);
        }
    }
    mb_batch_clear(batch, pool);
    return status;
}

mb_status mb_pool_write_back(mb_pool *pool, mb_frame_id victim)
{
    mb_batch batch;
    mb_batch_of_victim(&batch, pool, victim, NULL);
    const mb_status status = write_batch(pool, &batch, victim);
    return status == MB_OK ? MB_OK : mb_fail_write_back(status, mb_pool_page_in(pool, victim));
}

/* The pages are resident and dirty, and in rising order. */
static mb_status flush_pages(mb_pool *pool, const mb_page_id *ids, size_t count)
{
    mb_status result = MB_OK;
    mb_batch batch;
    batch.count = 0;
    for (size_t i = 0; i < count; i++) {
        mb_batch_add(&batch, pool, mb_page_table_find(&pool->table, ids[i]));
        if (mb_batch_is_full(&batch, pool) || i + 1 == count) {
            const mb_status status = write_batch(pool, &batch, MB_NO_FRAME);
            result = status != MB_OK ? status : result;
        }
    }
    return result;
}

mb_status mb_pool_flush_page(mb_pool *pool, mb_page_id id)
{
    const mb_status status = pool != NULL ? mb_latch_check_none(pool, "flush") : MB_FAIL_NULL();
    if (status != MB_OK) {
        return status;
    }
    if (pool->shared != NULL) {
        return mb_shared_flush_page(pool, id);
    }
    const mb_frame_id frame = mb_page_table_find(&pool->table, id);
    if (frame == MB_NO_FRAME) {
        return mb_pool_probe(pool, id);
    }
    return pool->frames[frame].dirty ? flush_pages(pool, &id, 1) : MB_OK;
}

static int compare_ids(const void *left, const void *right)
{
    const mb_page_id a = *(const mb_page_id *)left;
    const mb_page_id b = *(const mb_page_id *)right;
    return (a > b) - (a < b);
}

/* Sorting all pages at once puts the most neighbours together. But lack of memory must not keep a
 * page from the device, so without memory we sort a few frames at a time. */
mb_status mb_pool_list_dirty(mb_pool *pool, const bool *also, mb_flush_pages *flush)
{
    mb_page_id few[MB_BATCH_PAGES];
    const uint32_t frames = pool->frame_count;
    mb_page_id *const all = frames > MB_BATCH_PAGES ? malloc(frames * sizeof *all) : NULL;
    mb_page_id *const ids = all != NULL ? all : few;
    const uint32_t step = all != NULL ? frames : MB_BATCH_PAGES;

    mb_status result = MB_OK;
    for (mb_frame_id first = 0; first < frames; first += step) {
        size_t count = 0;
        for (mb_frame_id frame = first; frame < MB_MIN(first + step, frames); frame++) {
            if (pool->frames[frame].dirty || (also != NULL && also[frame])) {
                ids[count++] = mb_pool_page_in(pool, frame);
            }
        }
        qsort(ids, count, sizeof *ids, compare_ids);
        const mb_status status = flush(pool, ids, count);
        result = status != MB_OK ? status : result;
    }
    free(all);
    return result;
}

mb_status mb_pool_write_dirty(mb_pool *pool)
{
    return mb_pool_list_dirty(pool, NULL, flush_pages);
}

mb_status mb_pool_flush_all(mb_pool *pool)
{
    const mb_status status = pool != NULL ? mb_latch_check_none(pool, "flush") : MB_FAIL_NULL();
    if (status != MB_OK) {
        return status;
    }
    return pool->shared != NULL ? mb_shared_flush_all(pool) : mb_pool_write_dirty(pool);
}
