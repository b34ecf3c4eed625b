/* Pinning and unpinning in a thread-safe pool. Each first tries without the lock. On any doubt it
 * takes the lock, where the answer is exact. */
#include "base/mutex.h"
#include "buffer/failures.h"
#include "buffer/general_pin.h"
#include "buffer/threads/sharing.h"

#include <inttypes.h>

/* For a field of the page table, which the holder of the lock may be changing. */
#define LOAD(field) __atomic_load_n(&(field), __ATOMIC_SEQ_CST)

enum {
    LONGEST_SEARCH = 32, /* a chain that changes under the search may lead it in a circle */
    TRY_LOCK_PERIOD = 64 /* entries between two tries for the lock, once a log is half full */
};

/* ---- This thread's log ---- */

/* The common case: the log is the thread's first choice, and is less than half full. */
static inline bool log_is_at_hand(mb_shared *shared, mb_hit_log **log)
{
    const size_t index = mb_hit_log_first_choice();
    *log = &shared->logs.logs[index];
    return MB_LIKELY(atomic_load(&shared->logs.owners[index]) == mb_thread_id() &&
                     mb_hit_log_length(*log) < MB_HIT_LOG_ENTRIES / 2 &&
                     !atomic_load(&shared->hits_take_lock));
}

/* The log, with room for an entry; or NULL if the thread must take the lock. It never waits: while
 * the lock is taken, the thread goes on into the second half of its log. */
static mb_hit_log *prepare_log(mb_pool *pool)
{
    mb_hit_log *const log = mb_hit_log_of_this_thread(&pool->shared->logs);
    if (log == NULL || atomic_load(&pool->shared->hits_take_lock)) {
        return NULL;
    }
    const uint32_t length = mb_hit_log_length(log);
    if (length >= MB_HIT_LOG_ENTRIES / 2 && length % TRY_LOCK_PERIOD == 0 &&
        mb_try_lock(&pool->shared->lock)) {
        mb_shared_replay_own(pool, log);
        mb_shared_unlock(pool);
    }
    return mb_hit_log_length(log) < MB_HIT_LOG_ENTRIES ? log : NULL;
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
    mb_prepare_to_write(pins);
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

static inline bool pin_without_lock(mb_pool *pool, mb_hit_log *log, mb_page_id id, unsigned flags,
                                    mb_page *page)
{
    const mb_frame_id frame = guess_frame(&pool->table, id);
    if (MB_UNLIKELY(frame == MB_NO_FRAME)) {
        return false;
    }
    /* The caller will read the page's header next. Let it come while we wait for the word. */
    const mb_page handle = mb_pool_handle(pool, frame, id);
    __builtin_prefetch(handle.data);
    if (MB_UNLIKELY(!add_pin_to_word(pool, frame, id))) {
        return false;
    }
    mb_hit_log_add(log, frame, flags);
    *page = handle;
    return true;
}

/* A likely miss probes before it takes the lock, which saves taking it once more. The answer holds
 * unless some page is freed before the miss has its claim. */
MB_NOINLINE static mb_status pin_slowly(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page)
{
    const bool is_missing = guess_frame(&pool->table, id) == MB_NO_FRAME;
    mb_hit_log *const log = is_missing ? NULL : prepare_log(pool);
    if (log != NULL && pin_without_lock(pool, log, id, flags, page)) {
        return MB_OK;
    }
    *page = MB_NO_PIN;
    const uint64_t frees = atomic_load(&pool->shared->frees);
    mb_status status = is_missing ? mb_pool_probe(pool, id) : MB_OK;
    if (status == MB_OK) {
        mb_shared_lock(pool);
        const bool exists = is_missing && !mb_shared_is_claimed(pool, id) &&
                            atomic_load(&pool->shared->frees) == frees;
        status =
            mb_shared_pin_locked(pool, id, flags, exists ? MB_PAGE_EXISTS : MB_PAGE_UNKNOWN, page);
        mb_shared_unlock(pool);
    }
    return status;
}

mb_status mb_shared_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page)
{
    mb_hit_log *log;
    return log_is_at_hand(pool->shared, &log) && pin_without_lock(pool, log, id, flags, page)
               ? MB_OK
               : pin_slowly(pool, id, flags, page);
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

static inline bool unpin_without_lock(mb_pool *pool, mb_hit_log *log, mb_page *page,
                                      mb_unpin_mode mode)
{
    if (MB_UNLIKELY((mode == MB_DIRTY && pool->read_only) || !mb_pool_is_handle(pool, page) ||
                    !drop_pin_from_word(pool, page))) {
        return false;
    }
    mb_hit_log_add(log, page->frame, MB_HIT_UNPIN + mode);
    *page = MB_NO_PIN;
    return true;
}

MB_NOINLINE static mb_status unpin_slowly(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    mb_hit_log *const log = prepare_log(pool);
    if (log != NULL && unpin_without_lock(pool, log, page, mode)) {
        return MB_OK;
    }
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
    mb_hit_log *log;
    return log_is_at_hand(pool->shared, &log) && unpin_without_lock(pool, log, page, mode)
               ? MB_OK
               : unpin_slowly(pool, page, mode);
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
