/* The inside of a pool, and the few state changes from which every call is built.
 *
 * What holds whenever the pool is entered (see sharing.h; without threads, between any two calls):
 *   1. A frame is free, or holds a page (`valid`), or is `busy` being filled.
 *   2. `table` maps each resident page to its frame, and holds nothing that may not be pinned now.
 *   3. `dirty` is set from the moment the pool is told of a change until a write of it begins, and
 *      is set again if that write fails. So no failure loses a change.
 *   4. The policy has heard of every change of a pin count to or from 0, so it never has to propose
 *      a pinned frame.
 *   5. The device is called only after leaving the pool. The frames in question are `busy` for that
 *      time, and a page that is on its way in or out is claimed. */
#ifndef BUFFER_POOL_H
#define BUFFER_POOL_H

#include "base/compiler.h"
#include "base/frame_set.h"
#include "base/page_table.h"
#include "buffer/memory.h"
#include "buffer/watch.h"

#include <assert.h>
#include <minibase/buffer.h>

/* The most pages in one call to the device: 1 MiB of 4 KiB pages. */
enum { MB_POOL_BATCH = 256 };

/* What an mb_page holds when it holds no pin. */
#define MB_NO_PIN ((mb_page){.id = MB_NO_PAGE, .data = NULL, .frame = MB_NO_FRAME})

/* Kept apart from the page's bytes, so that four frames share a cache line. */
typedef struct mb_frame {
    mb_page_id id;      /* MB_NO_PAGE unless `valid` */
    uint32_t pin_count; /* stops at UINT32_MAX rather than wrap to 0 */
    bool dirty;         /* differs from the page on the device */
    bool valid;         /* holds page `id` */
    bool busy;          /* the device is working on it, so it cannot be evicted, flushed or freed */
} mb_frame;

struct mb_pool {
    /* Read on every hit, and written seldom or never. */
    bool plain; /* neither shared nor watched: pin and unpin may take their shortest path */
    uint32_t frame_count;
    mb_page_table table; /* page to frame */
    mb_frame *frames;
    mb_memory memory; /* the bytes of the pages */
    void (*state_changed)(void *, mb_frame_id, mb_frame_state, mb_page_id, unsigned);
    mb_frame_id (*pick_victim)(void *, mb_page_id);
    void *policy_self;          /* these three are copies from `policy` */
    struct mb_sharing *sharing; /* NULL unless the pool is thread-safe */

    /* On cache lines of their own, because with threads they change under other threads' hits. */
    _Alignas(MB_CACHE_LINE) mb_pool_counters counters; /* all but `unpinned_frames` */
    uint32_t busy_frames;
    mb_frame_set free_frames;
    mb_device *device;
    mb_policy *policy;
    mb_watch watch;
};

static inline mb_page mb_pool_handle(const mb_pool *pool, mb_frame_id frame, mb_page_id id)
{
    return (mb_page){.id = id, .data = mb_memory_page(&pool->memory, frame), .frame = frame};
}

/* Whether `page` was filled by this pool and has not been cleared. Needs no lock. */
static inline bool mb_pool_is_handle(const mb_pool *pool, const mb_page *page)
{
    return MB_LIKELY(page->frame < pool->frame_count) &&
           MB_LIKELY(page->data == mb_memory_page(&pool->memory, page->frame));
}

/* Whether its page is still in that frame and pinned, which a stale copy's need not be. */
static inline bool mb_pool_holds_pin(const mb_pool *pool, const mb_page *page)
{
    return mb_pool_is_handle(pool, page) && MB_LIKELY(pool->frames[page->frame].id == page->id) &&
           MB_LIKELY(pool->frames[page->frame].pin_count > 0);
}

/* Says why `page` holds no pin, and returns MB_ERR_NOT_PINNED. */
mb_status mb_pool_fail_not_pinned(const mb_page *page);

static inline void mb_pool_tell_policy(mb_pool *pool, mb_frame_id frame, mb_frame_state state,
                                       mb_page_id id, unsigned flags)
{
    pool->state_changed(pool->policy_self, frame, state, id, flags);
}

static inline void mb_pool_tell_watchers(mb_pool *pool, mb_pool_event event)
{
    if (MB_UNLIKELY(pool->watch.active)) {
        mb_watch_event(pool, event);
    }
}

/* A hit on a resident page. */
static inline void mb_pool_add_pin(mb_pool *pool, mb_frame_id frame, mb_page_id id, unsigned flags)
{
    uint32_t *const pin_count = &pool->frames[frame].pin_count;
    pool->counters.hits++;
    if (MB_UNLIKELY(*pin_count > 0)) {
        *pin_count += *pin_count < UINT32_MAX;
        mb_pool_tell_policy(pool, frame, MB_FRAME_REPINNED, id, flags);
    } else {
        *pin_count = 1;
        pool->counters.pinned_frames++;
        mb_pool_tell_policy(pool, frame, MB_FRAME_PINNED, id, flags);
    }
}

static inline void mb_pool_drop_pin(mb_pool *pool, mb_frame_id frame, mb_unpin_mode mode)
{
    mb_frame *const state = &pool->frames[frame];
    state->dirty |= mode == MB_DIRTY;
    if (MB_LIKELY(--state->pin_count == 0)) {
        pool->counters.pinned_frames--;
        mb_pool_tell_policy(pool, frame, MB_FRAME_UNPINNED, state->id, 0);
    }
}

/* mb_pool_drop_pin for a pool that may be watched. */
static inline void mb_pool_release(mb_pool *pool, mb_frame_id frame, mb_unpin_mode mode)
{
    mb_pool_drop_pin(pool, frame, mode);
    mb_pool_tell_watchers(pool, (mb_pool_event){.kind = MB_EVENT_UNPIN,
                                                .page = pool->frames[frame].id,
                                                .frame = frame,
                                                .dirty = mode == MB_DIRTY});
}

/* Gives an empty frame its page, pinned once. `why` is MB_EVENT_MISS or MB_EVENT_PREFETCH. The
 * caller enters the page in the table when its bytes are there. */
static inline void mb_pool_occupy(mb_pool *pool, mb_frame_id frame, mb_page_id id, unsigned flags,
                                  mb_event_kind why)
{
    mb_frame *const state = &pool->frames[frame];
    assert(state->busy && !state->valid);
    state->id = id;
    state->pin_count = 1;
    state->dirty = (flags & MB_PIN_BLANK) != 0;
    state->valid = true;
    pool->counters.pinned_frames++;
    mb_pool_tell_policy(pool, frame, MB_FRAME_LOADED, id, flags);
    mb_pool_tell_watchers(pool,
                          (mb_pool_event){.kind = why, .page = id, .frame = frame, .flags = flags});
}

static inline void mb_pool_set_busy(mb_pool *pool, mb_frame_id frame, bool busy)
{
    assert(pool->frames[frame].busy != busy);
    pool->frames[frame].busy = busy;
    pool->busy_frames = busy ? pool->busy_frames + 1 : pool->busy_frames - 1;
    if (MB_UNLIKELY(pool->memory.guarded)) {
        mb_watch_guard(pool, frame);
    }
}

/* ---- pin.c ---- */

/* Where a miss gets the page's bytes. */
typedef enum mb_page_source {
    MB_FROM_DEVICE, /* unless the pin is MB_PIN_BLANK */
    MB_JUST_ALLOCATED
} mb_page_source;

/* mb_pool_pin for a caller who has entered the pool. */
mb_status mb_pool_pin_entered(mb_pool *pool, mb_page_id id, unsigned flags, mb_page_source source,
                              mb_page *page);

/* Asks the device whether the page exists. */
mb_status mb_pool_probe(mb_pool *pool, mb_page_id id);

/* ---- replace.c ---- */

/* Finds an empty frame for `incoming`, by eviction if it must, and returns it busy. A caller who
 * holds busy frames already must not let it wait, or two such callers could wait for each other. */
mb_status mb_pool_take_frame(mb_pool *pool, mb_page_id incoming, bool may_wait, mb_frame_id *frame);

/* Makes a busy frame, which is in neither the table nor the policy, free again. */
void mb_pool_return_frame(mb_pool *pool, mb_frame_id frame);

/* Announces that page `id` is gone for good. If it has a frame, that must be busy and out of the
 * table, and becomes free. */
void mb_pool_forget(mb_pool *pool, mb_page_id id, mb_frame_id frame);

/* ---- page_latch.c ---- */

/* MB_ERR_LOCKED if the calling thread holds the frame's exclusive latch. */
mb_status mb_pool_check_not_latched(const mb_pool *pool, mb_frame_id frame, mb_page_id id);

#endif
