/* Pinning and unpinning. A hit in a plain pool is a hash probe and one call to the policy; every
 * other case is a function of its own. */
#include "base/error.h"
#include "buffer/pool.h"
#include "buffer/sharing.h"

#include <inttypes.h>
#include <string.h>

enum { PIN_FLAGS = MB_PIN_SCAN | MB_PIN_BLANK };

static inline bool is_plain_call(const mb_pool *pool, const mb_page *page)
{
    return MB_LIKELY(pool != NULL) && MB_LIKELY(pool->plain) && MB_LIKELY(page != NULL);
}

/* ---- A miss ---- */

inline mb_status mb_pool_probe(mb_pool *pool, mb_page_id id)
{
    const mb_device *const device = pool->device;
    if (id == MB_NO_PAGE) {
        return MB_FAIL(MB_ERR_NOT_ALLOCATED, "MB_NO_PAGE is not a page");
    }
    if (device->probe == NULL) {
        return MB_OK;
    }
    mb_pool_leave(pool);
    const mb_status status = device->probe(device->context, id);
    mb_pool_enter(pool);
    return status;
}

static mb_status fill_frame(mb_pool *pool, mb_frame_id frame, mb_page_id id, bool with_zeros)
{
    uint8_t *const data = mb_memory_page(&pool->memory, frame);
    mb_status status = MB_OK;
    mb_pool_leave(pool);
    if (with_zeros) {
        memset(data, 0, pool->memory.page_size);
    } else {
        status = pool->device->read(pool->device->context, id, data);
    }
    mb_pool_enter(pool);
    return status;
}

/* The caller has claimed the page. */
static mb_status load(mb_pool *pool, mb_page_id id, unsigned flags, mb_page_source source,
                      mb_page *page)
{
    /* Asking first means that a page which does not exist evicts nothing. */
    mb_status status = source == MB_FROM_DEVICE ? mb_pool_probe(pool, id) : MB_OK;
    if (status != MB_OK) {
        return status;
    }
    mb_frame_id frame;
    status = mb_pool_take_frame(pool, id, true, &frame);
    if (status != MB_OK) {
        return status;
    }
    status = fill_frame(pool, frame, id, source == MB_JUST_ALLOCATED || (flags & MB_PIN_BLANK));
    if (status != MB_OK) {
        mb_pool_return_frame(pool, frame);
        return status;
    }
    pool->counters.misses++;
    mb_page_table_insert(&pool->table, id, frame);
    mb_pool_occupy(pool, frame, id, flags, MB_EVENT_MISS);
    mb_pool_set_busy(pool, frame, false);
    *page = mb_pool_handle(pool, frame, id);
    return MB_OK;
}

MB_NOINLINE static mb_status miss(mb_pool *pool, mb_page_id id, unsigned flags,
                                  mb_page_source source, mb_page *page)
{
    mb_claim claim;
    mb_pool_claim(pool, &claim, id, 1);
    const mb_status status = load(pool, id, flags, source, page);
    mb_pool_unclaim(pool, &claim);
    if (status != MB_OK) {
        *page = MB_NO_PIN;
    }
    return status;
}

/* ---- Pinning ---- */

mb_status mb_pool_pin_entered(mb_pool *pool, mb_page_id id, unsigned flags, mb_page_source source,
                              mb_page *page)
{
    const mb_frame_id frame = mb_pool_find_unclaimed(pool, id);
    if (frame == MB_NO_FRAME) {
        return miss(pool, id, flags, source, page);
    }
    *page = mb_pool_handle(pool, frame, id);
    mb_pool_add_pin(pool, frame, id, flags);
    mb_pool_tell_watchers(
        pool, (mb_pool_event){.kind = MB_EVENT_HIT, .page = id, .frame = frame, .flags = flags});
    return MB_OK;
}

/* The whole of mb_pool_pin, for any pool and any arguments. */
MB_NOINLINE static mb_status pin_in_general(mb_pool *pool, mb_page_id id, unsigned flags,
                                            mb_page *page)
{
    if (pool == NULL || page == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "mb_pool_pin: a required argument is NULL");
    }
    if (flags > PIN_FLAGS) {
        *page = MB_NO_PIN;
        return MB_FAIL(MB_ERR_ARGUMENT, "page %" PRIu64 ": unknown pin flags %#x", id, flags);
    }
    if (pool->sharing != NULL && mb_lane_pin(pool, id, flags, page)) {
        return MB_OK;
    }
    mb_pool_enter(pool);
    const mb_status status = mb_pool_pin_entered(pool, id, flags, MB_FROM_DEVICE, page);
    mb_pool_leave(pool);
    return status;
}

mb_status mb_pool_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page)
{
    if (!is_plain_call(pool, page) || MB_UNLIKELY(flags > PIN_FLAGS)) {
        return pin_in_general(pool, id, flags, page);
    }
    const mb_frame_id frame = mb_page_table_find(&pool->table, id);
    if (MB_UNLIKELY(frame == MB_NO_FRAME)) {
        return miss(pool, id, flags, MB_FROM_DEVICE, page);
    }
    *page = mb_pool_handle(pool, frame, id);
    mb_pool_add_pin(pool, frame, id, flags);
    return MB_OK;
}

/* ---- Unpinning ---- */

mb_status mb_pool_fail_not_pinned(const mb_page *page)
{
    if (page->data == NULL) {
        return MB_FAIL(MB_ERR_NOT_PINNED,
                       "this mb_page holds no pin: it was unpinned already, or never pinned");
    }
    return MB_FAIL(MB_ERR_NOT_PINNED, "page %" PRIu64 " is not pinned in this pool", page->id);
}

static mb_status unpin_entered(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    if (!mb_pool_holds_pin(pool, page)) {
        return mb_pool_fail_not_pinned(page);
    }
    const mb_status status = mode == MB_CLEAN ? mb_watch_check_clean(pool, page->frame) : MB_OK;
    mb_pool_release(pool, page->frame, status == MB_OK ? mode : MB_DIRTY);
    *page = MB_NO_PIN;
    return status;
}

/* The whole of mb_pool_unpin, for any pool and any arguments. */
MB_NOINLINE static mb_status unpin_in_general(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    if (pool == NULL || page == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "mb_pool_unpin: a required argument is NULL");
    }
    if (mode != MB_CLEAN && mode != MB_DIRTY) {
        return MB_FAIL(MB_ERR_ARGUMENT, "an unpin is MB_CLEAN or MB_DIRTY, not %d", (int)mode);
    }
    if (pool->sharing != NULL && mb_lane_unpin(pool, page, mode)) {
        *page = MB_NO_PIN;
        return MB_OK;
    }
    mb_pool_enter(pool);
    const mb_status status = unpin_entered(pool, page, mode);
    mb_pool_leave(pool);
    return status;
}

mb_status mb_pool_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    if (!is_plain_call(pool, page) || !mb_pool_holds_pin(pool, page) ||
        MB_UNLIKELY(mode != MB_CLEAN && mode != MB_DIRTY)) {
        return unpin_in_general(pool, page, mode);
    }
    const mb_frame_id frame = page->frame;
    *page = MB_NO_PIN;
    mb_pool_drop_pin(pool, frame, mode);
    return MB_OK;
}

mb_status mb_pool_mark_dirty(mb_pool *pool, const mb_page *page)
{
    if (pool == NULL || page == NULL) {
        return MB_FAIL_NULL();
    }
    mb_pool_enter(pool);
    const bool pinned = mb_pool_holds_pin(pool, page);
    if (pinned) {
        pool->frames[page->frame].dirty = true;
        mb_pool_tell_watchers(
            pool,
            (mb_pool_event){.kind = MB_EVENT_MARK_DIRTY, .page = page->id, .frame = page->frame});
    }
    mb_pool_leave(pool);
    return pinned ? MB_OK : mb_pool_fail_not_pinned(page);
}
