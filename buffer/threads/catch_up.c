/* Keeping the frames and the policy in step with the pin words. sharing.h has the idea. */
#include "buffer/threads/sharing.h"

#include <time.h>

enum { ROUNDS_BEFORE_LOCKING_HITS = 8, ROUNDS_BEFORE_NAP = 16, NAP_NANOSECONDS = 20000 };
enum { MOST_VICTIMS_BETWEEN_CATCH_UPS = 512 };

/* ---- Replaying ----
 *
 * A pin may be handed to another thread, whose log may be replayed first. An unpin that finds no
 * pin to give up is therefore kept until the pin arrives. */

static inline void hear_pin(mb_pool *pool, mb_frame_id frame, unsigned flags)
{
    mb_frame_heard *const heard = &pool->shared->heard[frame];
    const mb_page_id id = mb_pool_page_in(pool, frame);
    heard->serial++;
    mb_pool_add_pin(pool, frame, id, flags);
    if (MB_UNLIKELY(heard->early_unpins > 0)) {
        heard->early_unpins--;
        mb_pool_drop_pin(pool, frame, id, MB_CLEAN);
    }
}

static inline void hear_unpin(mb_pool *pool, mb_frame_id frame, mb_unpin_mode mode)
{
    if (MB_LIKELY(pool->frames[frame].pin_count > 0)) {
        mb_pool_drop_pin(pool, frame, mb_pool_page_in(pool, frame), mode);
    } else {
        pool->frames[frame].dirty |= mode == MB_DIRTY;
        pool->shared->heard[frame].early_unpins++;
    }
}

void mb_shared_hear_pin(mb_pool *pool, mb_frame_id frame, unsigned flags)
{
    hear_pin(pool, frame, flags);
}

static bool replay(mb_pool *pool, mb_hit_log *log)
{
    const uint32_t first = atomic_load(&log->replayed);
    const uint32_t end = atomic_load(&log->added);
    if (first == end) {
        return false;
    }
    const uint32_t *const entries = log->entries;
    for (uint32_t i = first; i != end; i++) {
        const uint32_t entry = entries[i % MB_HIT_LOG_ENTRIES];
        if ((entry & MB_HIT_UNPIN) != 0) {
            hear_unpin(pool, entry / MB_HIT_FRAME_ONE, (mb_unpin_mode)(entry & MB_HIT_DETAIL));
        } else {
            hear_pin(pool, entry / MB_HIT_FRAME_ONE, entry & MB_HIT_DETAIL);
        }
    }
    atomic_store(&log->replayed, end);
    return true;
}

void mb_shared_replay_own(mb_pool *pool, mb_hit_log *log)
{
    replay(pool, log);
    log->replays_put_off = 0;
    pool->shared->last_replayed = log;
}

bool mb_shared_catch_up(mb_pool *pool, unsigned round)
{
    mb_shared *const shared = pool->shared;
    if (round >= ROUNDS_BEFORE_LOCKING_HITS) {
        atomic_store(&shared->hits_take_lock, true);
    }
    /* By now some thread has lost its CPU between changing a word and logging that. It needs no
     * lock to finish. A signal may cut the nap short, which does no harm. */
    if (round >= ROUNDS_BEFORE_NAP) {
        (void)nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
    }
    shared->victims_since_catch_up = 0;
    bool news = false;
    for (size_t i = 0; i < MB_HIT_LOGS; i++) {
        if (atomic_load(&shared->logs.owners[i]) != 0) {
            news |= replay(pool, &shared->logs.logs[i]);
        }
    }
    return news;
}

/* A thread that is idle, or has ended, replays nothing. If its log holds unpins, the policy takes
 * those frames to be pinned and never proposes them, so nothing else would bring the news. */
void mb_shared_catch_up_in_time(mb_pool *pool)
{
    const uint32_t period = MB_MIN(pool->frame_count / 4, MOST_VICTIMS_BETWEEN_CATCH_UPS);
    if (++pool->shared->victims_since_catch_up > period) {
        mb_shared_catch_up(pool, 0);
    }
}

/* ---- Closing and publishing ---- */

static uint64_t expected_word(const mb_pool *pool, mb_frame_id frame)
{
    return pool->shared->heard[frame].serial * MB_WORD_SERIAL_ONE + pool->frames[frame].pin_count;
}

/* If the serials agree, every pin has been heard. If the counts agree too, so has every unpin. */
bool mb_shared_try_close(mb_pool *pool, mb_frame_id frame)
{
    const uint64_t closed = expected_word(pool, frame);
    uint64_t word = closed | MB_WORD_OPEN;
    return atomic_compare_exchange_strong(&pool->shared->words[frame].pins, &word, closed) ||
           (word & MB_WORD_OPEN) == 0;
}

void mb_shared_close(mb_pool *pool, mb_frame_id frame)
{
    for (unsigned round = 0; !mb_shared_try_close(pool, frame); round++) {
        mb_shared_catch_up(pool, round);
    }
}

/* The new serial fails the compare-and-swap of a hit that saw the frame before it was closed. */
void mb_shared_publish(mb_pool *pool, mb_frame_id frame)
{
    pool->shared->heard[frame].serial++;
    atomic_store(&pool->shared->words[frame].pins,
                 expected_word(pool, frame) | (pool->frames[frame].valid ? MB_WORD_OPEN : 0));
}
