/* A miss: find a frame, and read the page into it. The frame is the lowest free one or, if there
 * is none, the policy's victim, whose page is evicted. */
#include "buffer/failures.h"
#include "buffer/pool.h"

#include <string.h>

mb_frame_id mb_pool_take_free_frame(mb_pool *pool)
{
    const mb_frame_id frame = mb_frame_set_next(&pool->free_frames, 0);
    mb_frame_set_remove(&pool->free_frames, frame);
    return frame;
}

/* It is also compiled into mb_pool_load, which saves a call on every miss. */
__attribute__((always_inline)) inline mb_status
mb_pool_take_frame(mb_pool *pool, mb_page_id incoming, mb_frame_id *frame)
{
    if (MB_UNLIKELY(!mb_frame_set_is_empty(&pool->free_frames))) {
        *frame = mb_pool_take_free_frame(pool);
        return MB_OK;
    }
    const mb_frame_id victim = pool->pick_victim(pool->policy_self, incoming);
    if (MB_UNLIKELY(!mb_pool_can_evict(pool, victim))) {
        return mb_fail_victim(pool, victim, incoming);
    }
    mb_unpin_mode mode = MB_CLEAN;
    if (pool->frames[victim].dirty) {
        const mb_status status = mb_pool_write_back(pool, victim);
        if (status != MB_OK) {
            return status; /* the victim stays, and is still dirty */
        }
        mode = MB_DIRTY;
    }
    *frame = victim;
    pool->counters.evictions++;
    mb_pool_vacate(pool, victim, mode);
    return MB_OK;
}

mb_status mb_pool_load(mb_pool *pool, mb_page_id id, unsigned flags, bool is_new, mb_page *page)
{
    /* Asking first means that a page which does not exist evicts nothing. */
    mb_status status = is_new ? MB_OK : mb_pool_probe(pool, id);
    mb_frame_id frame = MB_NO_FRAME;
    if (MB_LIKELY(status == MB_OK)) {
        status = mb_pool_take_frame(pool, id, &frame);
    }
    if (MB_UNLIKELY(status != MB_OK)) {
        *page = MB_NO_PIN;
        return status;
    }

    *page = (mb_page){.id = id, .data = mb_memory_lend(&pool->memory, frame), .frame = frame};
    if (is_new || (flags & MB_PIN_BLANK) != 0) {
        memset(page->data, 0, pool->memory.page_size);
    } else {
        status = pool->device->read(pool->device->context, id, page->data);
    }
    mb_memory_take_back(&pool->memory, frame);
    if (MB_UNLIKELY(status != MB_OK)) {
        mb_frame_set_add(&pool->free_frames, frame);
        *page = MB_NO_PIN;
        return status;
    }

    pool->counters.misses++;
    mb_pool_occupy(pool, frame, id, flags, MB_EVENT_MISS);
    return MB_OK;
}
