#include "buffer/watch.h"

#include "base/error.h"
#include "buffer/pool.h"
#include "buffer/threads/shared.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Watchers must hear of each pin as it happens, so they close the short cuts. */
static void choose_paths(mb_pool *pool)
{
    mb_watch *const watch = &pool->watch;
    watch->active = watch->observer_count > 0 || watch->copies != NULL || pool->memory.uses != NULL;
    mb_pool_choose_path(pool);
}

mb_status mb_watch_init(mb_pool *pool, bool check_clean_unpins)
{
    mb_watch *const watch = &pool->watch;
    if (check_clean_unpins && pool->memory.page_size > 0) {
        watch->copies = calloc(pool->frame_count, pool->memory.page_size);
        watch->may_differ = calloc(pool->frame_count, sizeof *watch->may_differ);
        if (watch->copies == NULL || watch->may_differ == NULL) {
            return MB_FAIL_MEMORY("the copies that check_clean_unpins keeps");
        }
    }
    choose_paths(pool);
    return MB_OK;
}

void mb_watch_release(mb_watch *watch)
{
    free(watch->copies);
    free(watch->may_differ);
}

static uint8_t *copy_of(const mb_pool *pool, mb_frame_id frame)
{
    return pool->watch.copies + (size_t)frame * pool->memory.page_size;
}

static void track_changes(mb_pool *pool, const mb_pool_event *event)
{
    const mb_frame *const state = &pool->frames[event->frame];
    bool *const may_differ = &pool->watch.may_differ[event->frame];
    const bool is_pin = event->kind == MB_EVENT_HIT || event->kind == MB_EVENT_MISS;
    if ((is_pin && state->pin_count == 1) || event->kind == MB_EVENT_FLUSH) {
        memcpy(copy_of(pool, event->frame), mb_memory_page(&pool->memory, event->frame),
               pool->memory.page_size);
        /* A blank miss is a change announced in advance. So is, with threads, a mark that was made
         * while the flush was under way. */
        *may_differ = event->kind != MB_EVENT_HIT && state->dirty;
    } else if (event->kind == MB_EVENT_MARK_DIRTY || event->dirty) {
        *may_differ = true;
    }
}

void mb_watch_event(mb_pool *pool, mb_event_kind kind, mb_page_id id, mb_frame_id frame,
                    unsigned detail)
{
    const mb_watch *const watch = &pool->watch;
    const bool has_mode = kind == MB_EVENT_UNPIN || kind == MB_EVENT_EVICT;
    const mb_pool_event event = {.kind = kind,
                                 .page = id,
                                 .frame = frame,
                                 .flags = has_mode ? 0 : detail,
                                 .dirty = has_mode && detail == MB_DIRTY};
    if (frame != MB_NO_FRAME && pool->memory.uses != NULL) {
        mb_memory_set_use(&pool->memory, frame, MB_USED_BY_PIN, pool->frames[frame].pin_count > 0);
    }
    if (frame != MB_NO_FRAME && watch->copies != NULL) {
        track_changes(pool, &event);
    }
    for (size_t i = 0; i < watch->observer_count; i++) {
        watch->observers[i].tell(watch->observers[i].context, &event);
    }
}

mb_status mb_watch_check_clean(const mb_pool *pool, mb_frame_id frame)
{
    /* While other pins remain, the change may be theirs, and still to be announced. */
    if (pool->watch.copies == NULL || pool->frames[frame].pin_count > 1 ||
        !pool->frames[frame].valid || pool->watch.may_differ[frame]) {
        return MB_OK;
    }
    const uint8_t *const before = copy_of(pool, frame);
    const uint8_t *const after = mb_memory_page(&pool->memory, frame);
    if (memcmp(before, after, pool->memory.page_size) == 0) {
        return MB_OK;
    }
    size_t offset = 0;
    while (before[offset] == after[offset]) {
        offset++;
    }
    return MB_FAIL(MB_ERR_UNMARKED_CHANGE,
                   "page %" PRIu64 " was changed, first at byte %zu, and then unpinned with "
                   "MB_CLEAN; unpin it with MB_DIRTY",
                   mb_pool_page_in(pool, frame), offset);
}

mb_status mb_pool_add_observer(mb_pool *pool, mb_observer *observer, void *context)
{
    if (pool == NULL || observer == NULL) {
        return MB_FAIL_NULL();
    }
    mb_watch *const watch = &pool->watch;
    mb_shared_enter(pool);
    const bool has_room = watch->observer_count < MB_MAX_OBSERVERS;
    if (has_room) {
        watch->observers[watch->observer_count++] = (mb_watch_observer){observer, context};
        choose_paths(pool);
    }
    mb_shared_leave(pool);
    return has_room
               ? MB_OK
               : MB_FAIL(MB_ERR_NO_SPACE, "a pool takes at most %d observers", MB_MAX_OBSERVERS);
}

mb_status mb_pool_remove_observer(mb_pool *pool, mb_observer *observer, void *context)
{
    if (pool == NULL || observer == NULL) {
        return MB_FAIL_NULL();
    }
    mb_watch *const watch = &pool->watch;
    bool found = false;
    mb_shared_enter(pool);
    for (size_t i = 0; i < watch->observer_count && !found; i++) {
        mb_watch_observer *const entry = &watch->observers[i];
        found = entry->tell == observer && entry->context == context;
        if (found) {
            watch->observer_count--;
            memmove(entry, entry + 1, (watch->observer_count - i) * sizeof *entry);
            choose_paths(pool);
        }
    }
    mb_shared_leave(pool);
    return found ? MB_OK : MB_FAIL(MB_ERR_NOT_FOUND, "the pool has no such observer");
}
