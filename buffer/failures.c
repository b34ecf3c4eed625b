#include "buffer/failures.h"

#include "base/error.h"
#include "buffer/pool.h"
#include "buffer/threads/shared.h"

#include <inttypes.h>
#include <stdio.h>

enum { MOST_PAGES_NAMED = 16 };

mb_status mb_fail_not_pinned(const mb_page *page)
{
    if (page->data == NULL) {
        return MB_FAIL(MB_ERR_NOT_PINNED,
                       "this mb_page holds no pin: it was unpinned already, or never pinned");
    }
    return MB_FAIL(MB_ERR_NOT_PINNED, "page %" PRIu64 " is not pinned in this pool", page->id);
}

mb_status mb_fail_free_pinned(mb_page_id id, uint32_t pin_count)
{
    return MB_FAIL(MB_ERR_PINNED, "cannot free page %" PRIu64 ": its pin count is %" PRIu32, id,
                   pin_count);
}

static mb_status list_pins(const mb_pool *pool, const char *what)
{
    mb_set_error("%s:", what);
    uint32_t named = 0;
    for (mb_frame_id frame = 0; frame < pool->frame_count && named < MOST_PAGES_NAMED; frame++) {
        const uint32_t pins = pool->frames[frame].pin_count;
        if (pins > 0) {
            mb_set_error("%s%s page %" PRIu64 " (%" PRIu32 " pin%s%s)", mb_last_error(),
                         named++ > 0 ? "," : "", mb_pool_page_in(pool, frame), pins,
                         pins > 1 ? "s" : "", mb_latch_description(pool, frame));
        }
    }
    if (pool->counters.pinned_frames > named) {
        mb_set_error("%s and %" PRIu32 " more", mb_last_error(),
                     pool->counters.pinned_frames - named);
    }
    return MB_ERR_PINNED;
}

mb_status mb_fail_leaked_pins(const mb_pool *pool)
{
    return list_pins(pool, "the pool was destroyed with pins still held");
}

mb_status mb_fail_roll_back_pinned(const mb_pool *pool)
{
    return list_pins(pool, "cannot roll back while pins are held");
}

/* A policy is someone else's code, often a student's first try: say exactly what it got wrong. */
mb_status mb_fail_victim(const mb_pool *pool, mb_frame_id victim, mb_page_id incoming)
{
    const char *const policy = mb_policy_label(pool->policy);
    const uint32_t unpinned = pool->frame_count - pool->counters.pinned_frames;
    if (victim == MB_NO_FRAME && unpinned == 0) {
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

mb_status mb_fail_write_back(mb_status status, mb_page_id id)
{
    return MB_FAIL(status, "cannot write back page %" PRIu64 ": %s", id, mb_last_error());
}

void mb_pool_give_back(const mb_pool *pool, mb_page_id first, uint64_t count)
{
    char cause[MB_ERROR_SIZE];
    snprintf(cause, sizeof cause, "%s", mb_last_error());
    if (pool->device->deallocate(pool->device->context, first, count) != MB_OK) {
        mb_set_error("%s; and the new pages stay allocated: %s", cause, mb_last_error());
    }
}

mb_status mb_fail_in_update(const char *what)
{
    return MB_FAIL(MB_ERR_LOCKED, "cannot %s in the middle of an update; call mb_pool_end_update",
                   what);
}

mb_status mb_fail_no_update(void)
{
    return MB_FAIL(MB_ERR_ARGUMENT, "this thread has no update to end");
}
