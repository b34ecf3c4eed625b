/* How frames are handed out and taken back: free frames first, then the policy's victim. */
#include "base/error.h"
#include "buffer/pool.h"
#include "buffer/sharing.h"

#include <inttypes.h>

static void empty_frame(mb_frame *state)
{
    *state = (mb_frame){.id = MB_NO_PAGE, .busy = state->busy};
}

static inline void announce_eviction(mb_pool *pool, mb_frame_id victim)
{
    const mb_frame *const state = &pool->frames[victim];
    mb_pool_tell_watchers(pool, (mb_pool_event){.kind = MB_EVENT_EVICT,
                                                .page = state->id,
                                                .frame = victim,
                                                .dirty = state->dirty});
    mb_page_table_remove(&pool->table, victim);
    mb_pool_tell_policy(pool, victim, MB_FRAME_EVICTED, state->id, 0);
}

static mb_status write_victim(mb_pool *pool, mb_frame_id victim)
{
    const mb_page_id id = pool->frames[victim].id;
    mb_pool_leave(pool);
    const mb_status status =
        pool->device->write(pool->device->context, id, mb_memory_page(&pool->memory, victim));
    mb_pool_enter(pool);
    pool->counters.write_backs += status == MB_OK;
    return status;
}

/* With threads the page leaves before it is written. Otherwise the policy would offer the same
 * victim to every thread that misses meanwhile, and write-backs could not overlap. If the write
 * fails, the page comes back as if it had been prefetched and changed. */
static mb_status write_back_shared(mb_pool *pool, mb_frame_id victim)
{
    const mb_page_id id = pool->frames[victim].id;
    mb_claim claim;
    mb_pool_claim(pool, &claim, id, 1);
    announce_eviction(pool, victim);
    const mb_status status = write_victim(pool, victim);
    if (status != MB_OK) {
        empty_frame(&pool->frames[victim]);
        mb_page_table_insert(&pool->table, id, victim);
        mb_pool_occupy(pool, victim, id, 0, MB_EVENT_PREFETCH);
        mb_pool_release(pool, victim, MB_DIRTY);
    }
    mb_pool_unclaim(pool, &claim);
    return status;
}

/* Leaves the frame empty and busy or, if its page cannot be written, as it was. */
static mb_status evict(mb_pool *pool, mb_frame_id victim)
{
    mb_frame *const state = &pool->frames[victim];
    mb_status status = MB_OK;
    mb_pool_set_busy(pool, victim, true);
    if (state->dirty && pool->sharing != NULL) {
        status = write_back_shared(pool, victim);
    } else {
        status = state->dirty ? write_victim(pool, victim) : MB_OK;
        if (status == MB_OK) {
            announce_eviction(pool, victim);
        }
    }
    if (status != MB_OK) {
        mb_pool_set_busy(pool, victim, false);
        return MB_FAIL(status, "cannot write back page %" PRIu64 ": %s", state->id,
                       mb_last_error());
    }
    empty_frame(state);
    pool->counters.evictions++;
    return MB_OK;
}

static bool can_be_victim(const mb_pool *pool, mb_frame_id frame)
{
    return frame < pool->frame_count && pool->frames[frame].valid &&
           pool->frames[frame].pin_count == 0;
}

/* A policy is someone else's code, often a student's first try: say exactly what it got wrong. */
MB_NOINLINE static mb_status refuse_victim(const mb_pool *pool, mb_frame_id victim,
                                           mb_page_id incoming)
{
    const char *const policy = mb_policy_label(pool->policy);
    const uint32_t unpinned = pool->frame_count - pool->counters.pinned_frames;
    if (victim == MB_NO_FRAME && (unpinned == 0 || pool->busy_frames > 0)) {
        return MB_FAIL(MB_ERR_POOL_FULL,
                       "no frame for page %" PRIu64 ": all %" PRIu32 " frames are pinned", incoming,
                       pool->frame_count);
    }
    if (victim == MB_NO_FRAME) {
        return MB_FAIL(MB_ERR_POLICY,
                       "policy %s proposed no victim, with %" PRIu32 " of %" PRIu32
                       " frames unpinned",
                       policy, unpinned, pool->frame_count);
    }
    const char *const fault = victim >= pool->frame_count   ? "which does not exist"
                              : !pool->frames[victim].valid ? "which holds no page"
                                                            : "which is pinned";
    return MB_FAIL(MB_ERR_POLICY, "policy %s proposed frame %" PRIu32 " (counting from 0), %s",
                   policy, victim, fault);
}

mb_status mb_pool_take_frame(mb_pool *pool, mb_page_id incoming, bool may_wait, mb_frame_id *frame)
{
    while (mb_frame_set_is_empty(&pool->free_frames)) {
        const mb_frame_id victim = pool->pick_victim(pool->policy_self, incoming);
        if (can_be_victim(pool, victim)) {
            if (!pool->frames[victim].busy) {
                *frame = victim;
                return evict(pool, victim);
            }
        } else if (victim != MB_NO_FRAME || pool->busy_frames == 0 || !may_wait) {
            return refuse_victim(pool, victim, incoming);
        }
        /* Another thread is at the device with the victim, or with frames that may yet come free.
         */
        mb_pool_wait(pool);
    }
    *frame = mb_frame_set_next(&pool->free_frames, 0);
    mb_frame_set_remove(&pool->free_frames, *frame);
    mb_pool_set_busy(pool, *frame, true);
    return MB_OK;
}

void mb_pool_return_frame(mb_pool *pool, mb_frame_id frame)
{
    pool->counters.pinned_frames -= pool->frames[frame].pin_count > 0;
    empty_frame(&pool->frames[frame]);
    mb_pool_set_busy(pool, frame, false);
    mb_frame_set_add(&pool->free_frames, frame);
}

void mb_pool_forget(mb_pool *pool, mb_page_id id, mb_frame_id frame)
{
    if (frame != MB_NO_FRAME) {
        mb_pool_return_frame(pool, frame);
    }
    mb_pool_tell_policy(pool, frame, MB_FRAME_FREE, id, 0);
    mb_pool_tell_watchers(pool, (mb_pool_event){.kind = MB_EVENT_FREE, .page = id, .frame = frame});
}
