/* A right answer: the core of a buffer manager, for one thread. labs/buffer/pool.h has the
 * invariants. */
#include "labs/buffer/pool.h"

#include <inttypes.h>
#include <string.h>

static const mb_page no_pin = {.id = MB_NO_PAGE, .data = NULL, .frame = MB_NO_FRAME};

static void tell(mb_pool *pool, mb_frame_id frame, mb_frame_state state, unsigned flags)
{
    mb_policy_state_changed(pool->policy, frame, state, pool->frames[frame].page, flags);
}

/* Makes a frame free. `reason` is MB_FRAME_EVICTED or MB_FRAME_FREE. */
static void vacate(mb_pool *pool, mb_frame_id frame, mb_frame_state reason)
{
    tell(pool, frame, reason, 0);
    mb_page_table_remove(&pool->table, frame);
    pool->frames[frame] = (pool_frame){.data = pool->frames[frame].data};
}

/* Writes the frame if it is dirty, and counts that in `writes`. */
static mb_status clean(mb_pool *pool, pool_frame *frame, uint64_t *writes)
{
    if (!frame->dirty) {
        return MB_OK;
    }
    const mb_status status = pool_write(pool, frame->page, frame->data);
    if (status == MB_OK) {
        frame->dirty = false;
        ++*writes;
    }
    return status;
}

/* ---- Pinning ---- */

static mb_status evict(mb_pool *pool, mb_page_id incoming, mb_frame_id *freed)
{
    const mb_frame_id victim = mb_policy_pick_victim(pool->policy, incoming);
    if (victim == MB_NO_FRAME) {
        return MB_FAIL(MB_ERR_POOL_FULL, "no room for page %" PRIu64 ": all are pinned", incoming);
    }
    if (victim >= pool->frame_count || pool->frames[victim].pin_count > 0) {
        return MB_FAIL(MB_ERR_POLICY, "policy %s proposed a frame that is pinned or unknown",
                       mb_policy_label(pool->policy));
    }
    const mb_status status = clean(pool, &pool->frames[victim], &pool->counters.write_backs);
    if (status != MB_OK) {
        return status;
    }
    vacate(pool, victim, MB_FRAME_EVICTED);
    pool->counters.evictions++;
    *freed = victim;
    return MB_OK;
}

static mb_status find_room(mb_pool *pool, mb_page_id incoming, mb_frame_id *found)
{
    for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
        if (!pool->frames[frame].valid) {
            *found = frame;
            return MB_OK;
        }
    }
    return evict(pool, incoming, found);
}

/* The frame becomes valid only after the read, so a failed read leaves it free. */
static mb_status load(mb_pool *pool, mb_page_id id, unsigned flags, mb_frame_id *loaded)
{
    mb_status status = pool_probe(pool, id);
    if (status == MB_OK) {
        status = find_room(pool, id, loaded);
    }
    if (status != MB_OK) {
        return status;
    }
    void *const data = pool->frames[*loaded].data;
    const bool blank = (flags & MB_PIN_BLANK) != 0;
    if (blank) {
        memset(data, 0, pool->device->page_size);
    } else {
        status = pool_read(pool, id, data);
    }
    if (status != MB_OK) {
        return status;
    }
    pool->frames[*loaded] =
        (pool_frame){.page = id, .pin_count = 1, .dirty = blank, .valid = true, .data = data};
    mb_page_table_insert(&pool->table, id, *loaded);
    pool->counters.misses++;
    tell(pool, *loaded, MB_FRAME_LOADED, flags);
    return MB_OK;
}

mb_status mb_pool_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page)
{
    *page = no_pin;
    mb_frame_id frame = mb_pool_find_frame(pool, id);
    if (frame != MB_NO_FRAME) {
        const bool was_pinned = pool->frames[frame].pin_count > 0;
        pool->frames[frame].pin_count++;
        pool->counters.hits++;
        tell(pool, frame, was_pinned ? MB_FRAME_REPINNED : MB_FRAME_PINNED, flags);
    } else {
        const mb_status status = load(pool, id, flags, &frame);
        if (status != MB_OK) {
            return status;
        }
    }
    *page = (mb_page){.id = id, .data = pool->frames[frame].data, .frame = frame};
    return MB_OK;
}

/* ---- Unpinning ---- */

static mb_status check_pin(const mb_pool *pool, const mb_page *page)
{
    if (page->frame >= pool->frame_count || pool->frames[page->frame].pin_count == 0 ||
        pool->frames[page->frame].page != page->id) {
        return MB_FAIL(MB_ERR_NOT_PINNED, "this mb_page holds no pin");
    }
    return MB_OK;
}

mb_status mb_pool_mark_dirty(mb_pool *pool, const mb_page *page)
{
    const mb_status status = check_pin(pool, page);
    if (status == MB_OK) {
        pool->frames[page->frame].dirty = true;
    }
    return status;
}

mb_status mb_pool_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    const mb_status status = check_pin(pool, page);
    if (status != MB_OK) {
        return status;
    }
    pool_frame *const frame = &pool->frames[page->frame];
    frame->dirty = frame->dirty || mode == MB_DIRTY;
    if (--frame->pin_count == 0) {
        tell(pool, page->frame, MB_FRAME_UNPINNED, 0);
    }
    *page = no_pin;
    return MB_OK;
}

/* ---- Allocating and freeing ---- */

mb_status mb_pool_new_page(mb_pool *pool, uint64_t count, mb_page *first)
{
    *first = no_pin;
    mb_page_id id;
    mb_status status = pool_allocate(pool, count, &id);
    if (status != MB_OK) {
        return status;
    }
    status = mb_pool_pin(pool, id, MB_PIN_BLANK, first);
    if (status != MB_OK) {
        const mb_status given_back = pool_deallocate(pool, id, count);
        return given_back == MB_OK ? status : given_back;
    }
    pool->frames[first->frame].dirty = false; /* on the device it reads as zeros too */
    return MB_OK;
}

/* The device goes first: if it refuses, nothing has changed. */
static mb_status free_page(mb_pool *pool, mb_page_id id, uint32_t callers_pins)
{
    const mb_frame_id frame = mb_pool_find_frame(pool, id);
    if (frame != MB_NO_FRAME && pool->frames[frame].pin_count > callers_pins) {
        return MB_FAIL(MB_ERR_PINNED, "page %" PRIu64 " cannot be freed: it is pinned", id);
    }
    const mb_status status = pool_deallocate(pool, id, 1);
    if (status != MB_OK) {
        return status;
    }
    if (frame != MB_NO_FRAME) {
        vacate(pool, frame, MB_FRAME_FREE);
    } else {
        mb_policy_state_changed(pool->policy, MB_NO_FRAME, MB_FRAME_FREE, id, 0);
    }
    return MB_OK;
}

mb_status mb_pool_free_page(mb_pool *pool, mb_page_id id)
{
    return free_page(pool, id, 0);
}

mb_status mb_pool_free_pinned(mb_pool *pool, mb_page *page)
{
    mb_status status = check_pin(pool, page);
    if (status == MB_OK) {
        status = free_page(pool, page->id, 1);
    }
    if (status == MB_OK) {
        *page = no_pin;
    }
    return status;
}

/* ---- Flushing ---- */

mb_status mb_pool_flush_page(mb_pool *pool, mb_page_id id)
{
    const mb_frame_id frame = mb_pool_find_frame(pool, id);
    if (frame == MB_NO_FRAME) {
        return pool_probe(pool, id);
    }
    return clean(pool, &pool->frames[frame], &pool->counters.flushes);
}

mb_status mb_pool_flush_all(mb_pool *pool)
{
    mb_status last_failure = MB_OK;
    for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
        const mb_status status = clean(pool, &pool->frames[frame], &pool->counters.flushes);
        if (status != MB_OK) {
            last_failure = status;
        }
    }
    return last_failure;
}
