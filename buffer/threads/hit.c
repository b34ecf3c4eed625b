/* Pinning and unpinning in a thread-safe pool. Each first tries without the lock. On any doubt it
 * takes the lock, where the answer is exact. */
#include "base/mutex.h"
#include "buffer/failures.h"
#include "buffer/threads/sharing.h"

#include <inttypes.h>

/* For a field of the page table, which the holder of the lock may be changing. */
#define LOAD(field) __atomic_load_n(&(field), __ATOMIC_SEQ_CST)

enum {
    LONGEST_SEARCH = 32, /* a chain that changes under the search may lead it in a circle */
    TRY_LOCK_PERIOD = 64 /* entries between two tries for the lock, once a log is half full */
};

/* Never waits: while the lock is taken, the thread goes on into the second half of its log. */
MB_NOINLINE static mb_hit_log *make_room(mb_pool *pool, mb_hit_log *log)
{
    if (mb_hit_log_length(log) % TRY_LOCK_PERIOD == 0 && mb_try_lock(&pool->shared->lock)) {
        mb_shared_replay(pool, log);
        mb_shared_unlock(pool);
    }
    return mb_hit_log_length(log) < MB_HIT_LOG_ENTRIES ? log : NULL;
}

/* This thread's log, with room for an entry; or NULL if it must take the lock. */
static inline mb_hit_log *usable_log(mb_pool *pool)
{
    mb_hit_log *const log = mb_hit_log_of_this_thread(&pool->shared->logs);
    if (MB_UNLIKELY(log == NULL) || MB_UNLIKELY(atomic_load(&pool->shared->hits_take_lock))) {
        return NULL;
    }
    return MB_LIKELY(mb_hit_log_length(log) < MB_HIT_LOG_ENTRIES / 2) ? log : make_room(pool, log);
}

/* ---- Pinning ---- */

/* mb_page_table_find without the lock. It may miss a page, or give a frame that it has left. */
static inline mb_frame_id guess_frame(const mb_page_table *table, mb_page_id id)
{
    mb_frame_id frame = LOAD(table->buckets[(id * LOAD(table->multiplier)) >> table->shift]);
    for (unsigned step = 0; step < LONGEST_SEARCH && frame != MB_NO_FRAME; step++) {
        if (MB_LIKELY(LOAD(table->entries[frame].page) == id)) {
            return frame;
        }
        frame = LOAD(table->entries[frame].next);
    }
    return MB_NO_FRAME;
}

/* A frame changes its page only while it is closed, and opens again with a new serial. So if the
 * word is the same after the look at the page as before, the pin is on the right page. */
static inline bool add_pin_to_word(mb_pool *pool, mb_frame_id frame, mb_page_id id)
{
    _Atomic uint64_t *const pins = &pool->shared->words[frame].pins;
    uint64_t word = atomic_load(pins);
    while (MB_LIKELY((word & MB_WORD_OPEN) != 0 && (word & MB_WORD_PINS) < MB_WORD_PINS &&
                     LOAD(pool->table.entries[frame].page) == id)) {
        if (MB_LIKELY(atomic_compare_exchange_weak(pins, &word, word + MB_WORD_SERIAL_ONE + 1))) {
            return true;
        }
    }
    return false;
}

mb_status mb_shared_pin_locked(mb_pool *pool, mb_page_id id, unsigned flags, mb_miss_kind kind,
                               mb_page *page)
{
    const mb_frame_id frame = mb_shared_find(pool, id);
    if (frame == MB_NO_FRAME) {
        return mb_shared_load(pool, id, flags, kind, page);
    }
    if (!add_pin_to_word(pool, frame, id)) {
        return MB_FAIL(MB_ERR_PINNED, "page %" PRIu64 " has %" PRIu64 " pins, and can take no more",
                       id, MB_WORD_PINS);
    }
    *page = mb_pool_handle(pool, frame, id);
    mb_shared_hear_pin(pool, frame, flags);
    mb_pool_tell_watchers(pool, MB_EVENT_HIT, id, frame, flags);
    return MB_OK;
}

/* A likely miss probes before it takes the lock, which saves taking it once more. If the page is
 * freed in between, the read fails. A blank pin has no read, so it must probe under its claim. */
MB_NOINLINE static mb_status pin_with_lock(mb_pool *pool, mb_page_id id, unsigned flags,
                                           mb_page *page)
{
    *page = MB_NO_PIN;
    const bool probes = (flags & MB_PIN_BLANK) == 0 && guess_frame(&pool->table, id) == MB_NO_FRAME;
    mb_status status = probes ? mb_pool_probe(pool, id) : MB_OK;
    if (status == MB_OK) {
        mb_shared_lock(pool);
        status =
            mb_shared_pin_locked(pool, id, flags, probes ? MB_PAGE_EXISTS : MB_PAGE_UNKNOWN, page);
        mb_shared_unlock(pool);
    }
    return status;
}

mb_status mb_shared_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page)
{
    mb_hit_log *const log = usable_log(pool);
    const mb_frame_id frame = guess_frame(&pool->table, id);
    if (MB_UNLIKELY(log == NULL || frame == MB_NO_FRAME || !add_pin_to_word(pool, frame, id))) {
        return pin_with_lock(pool, id, flags, page);
    }
    mb_hit_log_add(log, frame, flags);
    *page = mb_pool_handle(pool, frame, id);
    return MB_OK;
}

/* ---- Unpinning ---- */

/* False unless the frame is open, the page is pinned, and a latch would keep a pin. */
static inline bool drop_pin_from_word(mb_pool *pool, const mb_page *page)
{
    mb_frame_words *const words = &pool->shared->words[page->frame];
    uint64_t word = atomic_load(&words->pins);
    while (MB_LIKELY((word & MB_WORD_OPEN) != 0 &&
                     (word & MB_WORD_PINS) > (mb_latch_is_held(&words->latch) ? 1 : 0) &&
                     LOAD(pool->table.entries[page->frame].page) == page->id)) {
        if (MB_LIKELY(atomic_compare_exchange_weak(&words->pins, &word, word - 1))) {
            return true;
        }
    }
    return false;
}

/* Closes the frame of a pin. False, and it does nothing, if `page` is no pin. A frame that is
 * closed already is withdrawn, or else its page is being freed through a copy of `page`. */
static bool close_pinned(mb_pool *pool, const mb_page *page)
{
    if (!mb_shared_holds_pin(pool, page)) {
        return false;
    }
    if ((atomic_load(&pool->shared->words[page->frame].pins) & MB_WORD_OPEN) == 0) {
        return !pool->frames[page->frame].valid;
    }
    mb_shared_close(pool, page->frame);
    return true;
}

MB_NOINLINE static mb_status unpin_with_lock(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    const mb_frame_id frame = page->frame;
    mb_shared_lock(pool);
    const bool closed = close_pinned(pool, page);
    const mb_status status =
        closed ? mb_pool_give_up_pin(pool, page, mode) : mb_fail_not_pinned(page);
    if (closed) {
        mb_shared_publish(pool, frame);
    }
    mb_shared_unlock(pool);
    return status;
}

mb_status mb_shared_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    mb_hit_log *const log = usable_log(pool);
    if (MB_UNLIKELY(log == NULL || (mode == MB_DIRTY && pool->read_only) ||
                    !mb_pool_is_handle(pool, page) || !drop_pin_from_word(pool, page))) {
        return unpin_with_lock(pool, page, mode);
    }
    mb_hit_log_add(log, page->frame, MB_HIT_UNPIN + mode);
    *page = MB_NO_PIN;
    return MB_OK;
}

mb_status mb_shared_mark_dirty(mb_pool *pool, const mb_page *page)
{
    mb_shared_lock(pool);
    const bool pinned =
        pool->read_only ? close_pinned(pool, page) : mb_shared_holds_pin(pool, page);
    const mb_status status =
        pinned ? mb_pool_mark_frame(pool, page->frame) : mb_fail_not_pinned(page);
    if (pinned && pool->read_only) {
        mb_shared_publish(pool, page->frame);
    }
    mb_shared_unlock(pool);
    return status;
}
