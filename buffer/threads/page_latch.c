/* The pool's calls for latches, and the checks that find mistakes with them.
 *
 * A latch's word does not say which threads are reading. So with `check_clean_unpins` the pool also
 * keeps a list of every latch and its thread. A pool that is not thread-safe has only that list. */
#include "base/error.h"
#include "buffer/failures.h"
#include "buffer/threads/sharing.h"

#include <inttypes.h>

/* ---- Mistakes ---- */

mb_status mb_fail_own_latch(mb_page_id id, mb_latch_mode mode)
{
    return MB_FAIL(MB_ERR_LOCKED,
                   "this thread holds the %s latch of page %" PRIu64 "; unlatch it first",
                   mode == MB_LATCH_SHARED ? "shared" : "exclusive", id);
}

/* Whether any thread holds the frame's latch, and if so how. */
static bool find_latch(const mb_pool *pool, mb_frame_id frame, mb_latch_mode *mode)
{
    if (pool->shared != NULL) {
        const mb_latch *const latch = &pool->shared->words[frame].latch;
        *mode = atomic_load(latch) & MB_LATCH_IS_EXCLUSIVE ? MB_LATCH_EXCLUSIVE : MB_LATCH_SHARED;
        return mb_latch_is_held(latch);
    }
    const mb_holders *const holders = pool->latch_holders;
    for (size_t i = 0; holders != NULL && i < holders->count; i++) {
        if (holders->list[i].frame == frame) {
            *mode = holders->list[i].mode;
            return true;
        }
    }
    return false;
}

const char *mb_latch_description(const mb_pool *pool, mb_frame_id frame)
{
    mb_latch_mode mode;
    if (!find_latch(pool, frame, &mode)) {
        return "";
    }
    return mode == MB_LATCH_SHARED ? ", shared latch" : ", exclusive latch";
}

/* The latch would stay with the frame, and hang the user of the next page in it. */
mb_status mb_latch_check_last_pin(const mb_pool *pool, const mb_page *page)
{
    mb_latch_mode mode;
    if (pool->frames[page->frame].pin_count == 1 && find_latch(pool, page->frame, &mode)) {
        return MB_FAIL(MB_ERR_LOCKED,
                       "cannot give up the last pin of page %" PRIu64
                       " while its %s latch is held; unlatch it first",
                       page->id, mode == MB_LATCH_SHARED ? "shared" : "exclusive");
    }
    return MB_OK;
}

mb_status mb_latch_check_none(mb_pool *pool, const char *what)
{
    if (pool->latch_holders == NULL) {
        return MB_OK;
    }
    mb_status status = MB_OK;
    mb_shared_enter(pool);
    const mb_holder *const own = mb_holders_find_mine(pool->latch_holders, MB_NO_FRAME);
    if (own != NULL) {
        status = mb_fail_own_latch(mb_pool_page_in(pool, own->frame), own->mode);
        mb_set_error("cannot %s: %s", what, mb_last_error());
    }
    mb_shared_leave(pool);
    return status;
}

mb_status mb_latch_check_no_exclusive(const mb_pool *pool)
{
    for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
        if (mb_latch_is_mine(&pool->shared->words[frame].latch)) {
            return mb_fail_own_latch(mb_pool_page_in(pool, frame), MB_LATCH_EXCLUSIVE);
        }
    }
    return MB_OK;
}

MB_NOINLINE static mb_status list_holder(mb_pool *pool, const mb_page *page, mb_latch_mode mode)
{
    mb_shared_enter(pool);
    const mb_holder *const own = mb_holders_find_mine(pool->latch_holders, page->frame);
    const mb_status status = own != NULL ? mb_fail_own_latch(page->id, own->mode)
                                         : mb_holders_add(pool->latch_holders, page->frame, mode);
    mb_shared_leave(pool);
    return status;
}

MB_NOINLINE static bool unlist_holder(mb_pool *pool, const mb_page *page)
{
    mb_shared_enter(pool);
    const bool was_listed = mb_holders_remove_mine(pool->latch_holders, page->frame);
    mb_shared_leave(pool);
    return was_listed;
}

/* ---- The calls ---- */

static inline bool is_pinned(const mb_pool *pool, const mb_page *page)
{
    return pool->shared != NULL ? mb_shared_holds_pin(pool, page) : mb_pool_holds_pin(pool, page);
}

MB_NOINLINE static mb_status wait_or_refuse(mb_pool *pool, const mb_page *page,
                                            mb_latch_request request, bool may_wait)
{
    mb_latch *const latch = &pool->shared->words[page->frame].latch;
    if (mb_latch_is_mine(latch)) {
        return mb_fail_own_latch(page->id, MB_LATCH_EXCLUSIVE);
    }
    if (may_wait) {
        mb_latch_acquire(latch, request, &pool->shared->latch_waiters);
        return MB_OK;
    }
    if (pool->latch_holders != NULL) {
        unlist_holder(pool, page);
    }
    return MB_FAIL(MB_ERR_LOCKED, "the latch of page %" PRIu64 " is in use", page->id);
}

static inline mb_status take_latch(mb_pool *pool, const mb_page *page, mb_latch_mode mode,
                                   bool may_wait)
{
    if (mode != MB_LATCH_SHARED && mode != MB_LATCH_EXCLUSIVE) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a latch is MB_LATCH_SHARED or MB_LATCH_EXCLUSIVE");
    }
    if (!is_pinned(pool, page)) {
        return mb_fail_not_pinned(page);
    }
    const mb_status status = pool->latch_holders != NULL ? list_holder(pool, page, mode) : MB_OK;
    if (status != MB_OK || pool->shared == NULL) {
        return status;
    }
    const mb_latch_request request = mode == MB_LATCH_SHARED ? MB_LATCH_TO_READ : MB_LATCH_TO_WRITE;
    return mb_latch_try(&pool->shared->words[page->frame].latch, request)
               ? MB_OK
               : wait_or_refuse(pool, page, request, may_wait);
}

mb_status mb_pool_latch(mb_pool *pool, const mb_page *page, mb_latch_mode mode)
{
    return pool != NULL && page != NULL ? take_latch(pool, page, mode, true) : MB_FAIL_NULL();
}

mb_status mb_pool_try_latch(mb_pool *pool, const mb_page *page, mb_latch_mode mode)
{
    return pool != NULL && page != NULL ? take_latch(pool, page, mode, false) : MB_FAIL_NULL();
}

mb_status mb_pool_unlatch(mb_pool *pool, const mb_page *page)
{
    if (pool == NULL || page == NULL) {
        return MB_FAIL_NULL();
    }
    if (!is_pinned(pool, page)) {
        return mb_fail_not_pinned(page);
    }
    mb_shared *const shared = pool->shared;
    if ((pool->latch_holders != NULL && !unlist_holder(pool, page)) ||
        (shared != NULL &&
         !mb_latch_end_use(&shared->words[page->frame].latch, &shared->latch_waiters))) {
        return MB_FAIL(MB_ERR_ARGUMENT, "this thread holds no latch of page %" PRIu64, page->id);
    }
    return MB_OK;
}
