/* The inside of a pool, and the few changes of state from which every call is built. Read this file
 * first, then pin.c, miss.c, flush.c and allocate.c. doc/architecture.md draws a frame's states.
 *
 * These rules hold between any two calls:
 *   1. A frame that is `valid` holds a page, and `table` maps that page to it.
 *   2. A frame that is neither valid nor pinned is in `free_frames`.
 *   3. A frame is `dirty` from the moment the pool is told of a change until the page has been
 *      written. So no failure loses a change.
 *   4. The policy has heard of every pin and of every last unpin, so it never has to propose a
 *      pinned frame.
 *
 * A thread-safe pool has `shared` set, and each call then hands over to buffer/threads/. */
#ifndef BUFFER_POOL_H
#define BUFFER_POOL_H

#include "base/compiler.h"
#include "base/frame_set.h"
#include "base/page_table.h"
#include "buffer/memory.h"
#include "buffer/watch.h"

#include <assert.h>
#include <minibase/buffer.h>

/* What an mb_page holds when it holds no pin. */
#define MB_NO_PIN ((mb_page){.id = MB_NO_PAGE, .data = NULL, .frame = MB_NO_FRAME})

/* The page's id is in the page table, and its bytes are in `memory`. */
typedef struct mb_frame {
    _Alignas(8) uint32_t pin_count; /* stops at UINT32_MAX rather than wrap to 0 */
    bool dirty;                     /* differs from the page on the device */
    bool valid;                     /* holds a page */
} mb_frame;

struct mb_pool {
    /* Read on every hit, and written seldom or never. */
    bool plain; /* pin and unpin may take their shortest path; see mb_pool_choose_path */
    bool read_only;
    bool batch_writes;
    uint32_t frame_count;
    mb_page_table table; /* from page to frame */
    mb_frame *frames;
    mb_memory memory;
    mb_device *device;
    mb_policy *policy;
    void (*state_changed)(void *, mb_frame_id, mb_frame_state, mb_page_id, unsigned);
    mb_frame_id (*pick_victim)(void *, mb_page_id);
    void *policy_self;                /* these three are copies from `policy` */
    struct mb_shared *shared;         /* NULL unless the pool is thread-safe */
    struct mb_holders *latch_holders; /* NULL without `check_clean_unpins` */
    mb_watch watch;

    /* Written often, and so kept on other cache lines. */
    _Alignas(MB_CACHE_LINE) mb_pool_counters counters; /* all but `unpinned_frames` */
    mb_frame_set free_frames;
    uint32_t withdrawn_frames; /* see read_only.h */
    uint32_t update_depth;     /* calls of mb_pool_begin_update that have not ended */
};

/* The page that a frame holds or, if it is not valid, that it held last. */
static inline mb_page_id mb_pool_page_in(const mb_pool *pool, mb_frame_id frame)
{
    return pool->table.entries[frame].page;
}

static inline mb_page mb_pool_handle(const mb_pool *pool, mb_frame_id frame, mb_page_id id)
{
    return (mb_page){.id = id, .data = mb_memory_page(&pool->memory, frame), .frame = frame};
}

/* Whether `page` was filled by this pool and has not been cleared. */
static inline bool mb_pool_is_handle(const mb_pool *pool, const mb_page *page)
{
    return MB_LIKELY(page->frame < pool->frame_count) &&
           MB_LIKELY(page->data == mb_memory_page(&pool->memory, page->frame));
}

/* Whether its page is still in that frame and pinned, which a stale copy's need not be. */
static inline bool mb_pool_holds_pin(const mb_pool *pool, const mb_page *page)
{
    return mb_pool_is_handle(pool, page) &&
           MB_LIKELY(mb_pool_page_in(pool, page->frame) == page->id) &&
           MB_LIKELY(pool->frames[page->frame].pin_count > 0);
}

static inline void mb_pool_tell_policy(mb_pool *pool, mb_frame_id frame, mb_frame_state state,
                                       mb_page_id id, unsigned flags)
{
    pool->state_changed(pool->policy_self, frame, state, id, flags);
}

/* `detail` is the flags of a pin, or the mb_unpin_mode of an unpin or an eviction. */
static inline void mb_pool_tell_watchers(mb_pool *pool, mb_event_kind kind, mb_page_id id,
                                         mb_frame_id frame, unsigned detail)
{
    if (MB_UNLIKELY(pool->watch.active)) {
        mb_watch_event(pool, kind, id, frame, detail);
    }
}

/* ---- A frame's changes of state ---- */

/* An empty frame gets a page, pinned once. `why` is MB_EVENT_MISS or MB_EVENT_PREFETCH. */
static inline void mb_pool_occupy(mb_pool *pool, mb_frame_id frame, mb_page_id id, unsigned flags,
                                  mb_event_kind why)
{
    assert(!pool->frames[frame].valid);
    pool->frames[frame] =
        (mb_frame){.pin_count = 1, .dirty = (flags & MB_PIN_BLANK) != 0, .valid = true};
    pool->counters.pinned_frames++;
    mb_page_table_insert(&pool->table, id, frame);
    mb_pool_tell_policy(pool, frame, MB_FRAME_LOADED, id, flags);
    mb_pool_tell_watchers(pool, why, id, frame, flags);
}

/* A hit. */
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

/* An unpin. */
static inline void mb_pool_drop_pin(mb_pool *pool, mb_frame_id frame, mb_page_id id,
                                    mb_unpin_mode mode)
{
    mb_frame *const state = &pool->frames[frame];
    if (mode == MB_DIRTY) {
        state->dirty = true;
    }
    if (MB_LIKELY(--state->pin_count == 0)) {
        pool->counters.pinned_frames--;
        mb_pool_tell_policy(pool, frame, MB_FRAME_UNPINNED, id, 0);
    }
}

/* An eviction: the page leaves, and the frame is empty. `mode` says if it had to be written. */
static inline void mb_pool_vacate(mb_pool *pool, mb_frame_id frame, mb_unpin_mode mode)
{
    const mb_page_id id = mb_pool_page_in(pool, frame);
    mb_pool_tell_watchers(pool, MB_EVENT_EVICT, id, frame, mode);
    mb_page_table_remove(&pool->table, frame);
    pool->frames[frame] = (mb_frame){0};
    mb_pool_tell_policy(pool, frame, MB_FRAME_EVICTED, id, 0);
}

/* Page `id` is gone for good. Its frame, unless that is MB_NO_FRAME, becomes free. */
void mb_pool_forget(mb_pool *pool, mb_page_id id, mb_frame_id frame);

/* ---- Steps that several files need ---- */

/* Sets `plain`, after a change to anything that it depends on. */
void mb_pool_choose_path(mb_pool *pool);

/* Asks the device whether the page exists. */
static inline mb_status mb_pool_probe(const mb_pool *pool, mb_page_id id)
{
    const mb_device *const device = pool->device;
    if (MB_UNLIKELY(id == MB_NO_PAGE)) {
        return MB_FAIL(MB_ERR_NOT_ALLOCATED, "MB_NO_PAGE is not a page");
    }
    return device->probe != NULL ? device->probe(device->context, id) : MB_OK;
}

/* Pins a page that is not resident. It `is_new` if it has just been allocated, and so is zeros. */
mb_status mb_pool_load(mb_pool *pool, mb_page_id id, unsigned flags, bool is_new, mb_page *page);

/* Finds an empty frame for page `incoming`, by eviction if it must. */
mb_status mb_pool_take_frame(mb_pool *pool, mb_page_id incoming, mb_frame_id *frame);

/* Writes a dirty victim and, with `batch_writes`, other dirty pages in the same call. */
mb_status mb_pool_write_back(mb_pool *pool, mb_frame_id victim);

/* Whether the policy may propose this frame. */
static inline bool mb_pool_can_evict(const mb_pool *pool, mb_frame_id frame)
{
    return frame < pool->frame_count && pool->frames[frame].pin_count == 0 &&
           pool->frames[frame].valid;
}

/* Takes the lowest free frame. There must be one. */
mb_frame_id mb_pool_take_free_frame(mb_pool *pool);

/* Calls `visit` for the frame of each resident page from `first` to `first + count - 1`. */
void mb_pool_visit_run(mb_pool *pool, mb_page_id first, uint64_t count,
                       void (*visit)(mb_pool *pool, mb_frame_id frame));

/* Forgets the page in this frame, unless it is pinned. */
void mb_pool_forget_unpinned(mb_pool *pool, mb_frame_id frame);

/* Whether the page in `frame`, which may be MB_NO_FRAME, has no pin but `own_pin`, if that. */
mb_status mb_pool_check_can_free(const mb_pool *pool, mb_frame_id frame, const mb_page *own_pin);

/* Calls `flush` with the ids of all dirty pages, in rising order, and returns its last failure.
 * Unless `also` is NULL, it adds the page of each frame for which `also[frame]` is set. */
typedef mb_status mb_flush_pages(mb_pool *pool, const mb_page_id *ids, size_t count);
mb_status mb_pool_list_dirty(mb_pool *pool, const bool *also, mb_flush_pages *flush);

/* mb_pool_flush_all for a pool that no other thread uses. */
mb_status mb_pool_write_dirty(mb_pool *pool);

/* mb_pool_rollback for a pool that no other thread uses. */
mb_status mb_pool_return_to_sync(mb_pool *pool);

#endif
