/* How threads share a pool.
 *
 * One mutex, *the pool's lock*, guards all that buffer/pool.h describes: the page table, the
 * frames, the counters and the policy. A miss takes it twice, briefly, and not while the device
 * works. A hit does not take it. Instead each frame has a *pin word*, which is atomic:
 *
 *      63                32   31   30              0
 *     +--------------------+------+-----------------+
 *     |       serial       | OPEN |      pins       |      serial: rises with every pin
 *     +--------------------+------+-----------------+
 *
 * A hit adds its pin to the word, and then notes the pin in its thread's log (hit_log.h). So does
 * an unpin. Later, under the lock, the log is *replayed*: the frames and the policy hear of those
 * pins, in their order. So the words are the truth, and the rest of the pool lags behind them.
 *
 * To take a page away, or to learn its exact pin count, a thread that holds the lock *closes* the
 * frame. That is one compare-and-swap, from the word that the pool expects, given what it has
 * heard, to the same word without OPEN. If it fails, some log holds news: replay, and think again.
 * If it succeeds, the pool has heard everything, and hits on this frame must now take the lock.
 * Then the code for one thread can be run on the frame. *Publishing* the result opens it again.
 *
 * While a thread is at the device without the lock:
 *   - each frame that it uses is *busy*, so that no one else evicts, writes or frees it;
 *   - each page that it brings in or takes out is *claimed*, so that whoever wants it waits.
 * A page that is in the table and is not claimed is in an open frame whenever the lock is free.
 *
 * No one waits for a latch or at the gate (update_gate.h) while holding the pool's lock.
 * Atomics have the default memory order unless a comment gives the reason for a weaker one. */
#ifndef BUFFER_THREADS_SHARING_H
#define BUFFER_THREADS_SHARING_H

#include "buffer/pool.h"
#include "buffer/threads/hit_log.h"
#include "buffer/threads/latch.h"
#include "buffer/threads/shared.h"
#include "buffer/threads/update_gate.h"

#include <pthread.h>
#include <stdatomic.h>

#define MB_WORD_PINS ((UINT64_C(1) << 31) - 1)
#define MB_WORD_OPEN (UINT64_C(1) << 31)
#define MB_WORD_SERIAL_ONE (UINT64_C(1) << 32)

/* Side by side, so that a pin and a latch fetch one cache line. */
typedef struct mb_frame_words {
    _Atomic uint64_t pins;
    mb_latch latch;
} mb_frame_words;

/* What the replay knows of a frame, beyond its mb_frame. */
typedef struct mb_frame_heard {
    uint32_t serial;       /* the word's, once every pin has been replayed */
    uint32_t early_unpins; /* replayed before their pins, which another thread made */
} mb_frame_heard;

/* A claim on a run of pages. It lives on its thread's stack. */
typedef struct mb_claim {
    mb_page_id first;
    uint64_t count;
    struct mb_claim *next;
} mb_claim;

typedef struct mb_shared {
    /* Read on every hit, and written seldom or never. */
    _Atomic bool hits_take_lock; /* the pool is watched, or a thread must catch up with the hits */
    mb_frame_words *words;
    mb_frame_heard *heard;
    bool *busy;
    mb_hit_logs logs;

    _Alignas(MB_CACHE_LINE) pthread_mutex_t lock;
    mb_claim *claims;
    const mb_hit_log *last_replayed; /* of the thread that last replayed its own */
    uint32_t victims_since_catch_up;
    uint32_t busy_frames;
    uint32_t sleepers;       /* on `progress` */
    pthread_cond_t progress; /* a claim has ended, or a frame has stopped being busy */

    /* Frees and rollbacks that have ended. It rises under the lock, and every miss reads it. */
    _Alignas(MB_CACHE_LINE) _Atomic uint64_t frees;

    _Alignas(MB_CACHE_LINE) mb_latch_waiters latch_waiters;
    _Alignas(MB_CACHE_LINE) mb_update_gate gate;
} mb_shared;

/* ---- sharing.c: the lock, claims and busy frames ---- */

/* Taking the lock may replay the caller's own log. In a pool that one thread uses it always does,
 * so that pool behaves exactly as one that is not thread-safe. */
void mb_shared_lock(mb_pool *pool);
void mb_shared_unlock(mb_pool *pool);

/* Unlocks, sleeps until another thread has made progress, and locks again. */
void mb_shared_wait(mb_pool *pool);

void mb_shared_set_busy(mb_pool *pool, mb_frame_id frame, bool busy);
void mb_shared_claim(mb_pool *pool, mb_claim *claim, mb_page_id first, uint64_t count);
void mb_shared_unclaim(mb_pool *pool, const mb_claim *claim);
bool mb_shared_is_claimed(const mb_pool *pool, mb_page_id id);

/* Waits until the page is not claimed, and returns its frame or MB_NO_FRAME. */
mb_frame_id mb_shared_find(mb_pool *pool, mb_page_id id);

/* ---- catch_up.c: keeping the pool in step with the words. All need the lock. ---- */

/* Tells the frame and the policy of a pin that has been added to the word. */
void mb_shared_hear_pin(mb_pool *pool, mb_frame_id frame, unsigned flags);

/* Replays the calling thread's log. */
void mb_shared_replay_own(mb_pool *pool, mb_hit_log *log);

/* Replays all logs, and says whether there was anything in them. `round` counts the caller's tries,
 * from 0: if the hits keep ahead of it for several rounds, they are made to wait for the lock. */
bool mb_shared_catch_up(mb_pool *pool, unsigned round);

/* Call it before each search for a victim. Now and then it replays all logs. */
void mb_shared_catch_up_in_time(mb_pool *pool);

/* False if the frame has pins or unpins that the pool has not heard of. */
bool mb_shared_try_close(mb_pool *pool, mb_frame_id frame);

/* Catches up until the frame is closed. It keeps the lock all the while. */
void mb_shared_close(mb_pool *pool, mb_frame_id frame);

/* Sets the word of a closed frame from its mb_frame. It is then open if it holds a page. */
void mb_shared_publish(mb_pool *pool, mb_frame_id frame);

/* ---- hit.c ---- */

/* Whether `page` is a pin, by the word. Needs no lock. */
static inline bool mb_shared_holds_pin(const mb_pool *pool, const mb_page *page)
{
    return mb_pool_is_handle(pool, page) &&
           (atomic_load(&pool->shared->words[page->frame].pins) & MB_WORD_PINS) != 0 &&
           __atomic_load_n(&pool->table.entries[page->frame].page, __ATOMIC_SEQ_CST) == page->id;
}

/* What the caller knows of a page that it wants to pin. */
typedef enum mb_miss_kind { MB_PAGE_UNKNOWN, MB_PAGE_EXISTS, MB_PAGE_IS_NEW } mb_miss_kind;

/* mb_shared_pin for a caller who holds the lock. */
mb_status mb_shared_pin_locked(mb_pool *pool, mb_page_id id, unsigned flags, mb_miss_kind kind,
                               mb_page *page);

/* ---- shared_miss.c ---- */

/* Pins a page that is neither resident nor claimed. The caller holds the lock. */
mb_status mb_shared_load(mb_pool *pool, mb_page_id id, unsigned flags, mb_miss_kind kind,
                         mb_page *page);

/* ---- shared_flush.c ---- */

/* Evicts a dirty victim that is closed and busy. If it cannot be written, it comes back. */
mb_status mb_shared_write_back(mb_pool *pool, mb_frame_id victim);

/* ---- page_latch.c ---- */

/* MB_ERR_LOCKED if this thread holds any exclusive latch. It looks at every frame. */
mb_status mb_latch_check_no_exclusive(const mb_pool *pool);

/* Returns MB_ERR_LOCKED: this thread holds that latch already. */
mb_status mb_fail_own_latch(mb_page_id id, mb_latch_mode mode);

#endif
