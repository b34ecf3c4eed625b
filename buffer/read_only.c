#include "buffer/read_only.h"

#include "buffer/pool.h"

#include <inttypes.h>

mb_status mb_fail_read_only(mb_page_id id)
{
    return MB_FAIL(MB_ERR_READ_ONLY, "cannot change page %" PRIu64 ": the device is read-only", id);
}

mb_status mb_read_only_withdraw(mb_pool *pool, mb_frame_id frame)
{
    const mb_page_id id = mb_pool_page_in(pool, frame);
    if (pool->frames[frame].valid) {
        pool->frames[frame].valid = false;
        pool->withdrawn_frames++;
        mb_pool_choose_path(pool);
        mb_page_table_remove(&pool->table, frame);
        mb_pool_tell_policy(pool, frame, MB_FRAME_FREE, id, 0);
        mb_pool_tell_watchers(pool, MB_EVENT_FREE, id, frame, 0);
    }
    return mb_fail_read_only(id);
}

mb_status mb_read_only_unpin(mb_pool *pool, mb_frame_id frame, mb_unpin_mode mode)
{
    const mb_status status = mode == MB_DIRTY ? mb_read_only_withdraw(pool, frame) : MB_OK;
    if (--pool->frames[frame].pin_count == 0) {
        pool->counters.pinned_frames--;
        pool->withdrawn_frames--;
        mb_pool_choose_path(pool);
        mb_frame_set_add(&pool->free_frames, frame);
        if (pool->memory.uses != NULL) {
            mb_memory_set_use(&pool->memory, frame, MB_USED_BY_PIN, false);
        }
    }
    return status;
}
