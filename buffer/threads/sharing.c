/* Making a pool thread-safe; its lock, its claims and its busy frames. */
#include "buffer/threads/sharing.h"

#include "base/aligned.h"
#include "base/error.h"
#include "base/mutex.h"

static mb_status init_monitors(mb_shared *shared)
{
    mb_status status = mb_monitor_init(&shared->lock, &shared->progress);
    if (status != MB_OK) {
        return status;
    }
    mb_latch_waiters *const waiters = &shared->latch_waiters;
    status = mb_monitor_init(&waiters->mutex, &waiters->unlatched);
    if (status == MB_OK) {
        status = mb_monitor_init(&shared->gate.mutex, &shared->gate.changed);
        if (status == MB_OK) {
            return MB_OK;
        }
        mb_monitor_release(&waiters->mutex, &waiters->unlatched);
    }
    mb_monitor_release(&shared->lock, &shared->progress);
    return status;
}

mb_status mb_shared_create(mb_pool *pool, const mb_pool_options *options)
{
    if (options->check_clean_unpins) {
        pool->latch_holders = calloc(1, sizeof *pool->latch_holders);
        if (pool->latch_holders == NULL) {
            return MB_FAIL_MEMORY("the list of latches");
        }
    }
    if (!options->thread_safe) {
        return MB_OK;
    }
    mb_shared *const shared = mb_allocate_lines(sizeof *shared);
    const mb_status status =
        shared != NULL ? init_monitors(shared) : MB_FAIL_MEMORY("the pool's locks");
    if (status != MB_OK) {
        free(shared);
        return status;
    }
    pool->shared = shared;         /* from here on, mb_shared_destroy undoes whatever was done */
    shared->hits_take_lock = true; /* until the first unlock has looked for watchers */
    shared->words = calloc(pool->frame_count, sizeof *shared->words);
    shared->heard = calloc(pool->frame_count, sizeof *shared->heard);
    shared->busy = calloc(pool->frame_count, sizeof *shared->busy);
    shared->logs.entries = malloc(MB_HIT_LOGS * sizeof *shared->logs.entries);
    if (shared->words == NULL || shared->heard == NULL || shared->busy == NULL ||
        shared->logs.entries == NULL) {
        return MB_FAIL_MEMORY("what threads need to share the pool");
    }
    return MB_OK;
}

void mb_shared_destroy(mb_pool *pool)
{
    if (pool->latch_holders != NULL) {
        free(pool->latch_holders->list);
        free(pool->latch_holders);
    }
    mb_shared *const shared = pool->shared;
    if (shared != NULL) {
        mb_monitor_release(&shared->lock, &shared->progress);
        mb_monitor_release(&shared->latch_waiters.mutex, &shared->latch_waiters.unlatched);
        mb_monitor_release(&shared->gate.mutex, &shared->gate.changed);
        free(shared->gate.updaters.list);
        free(shared->logs.entries);
        free(shared->busy);
        free(shared->heard);
        free(shared->words);
        free(shared);
    }
}

void mb_shared_finish(mb_pool *pool)
{
    if (pool->shared != NULL) {
        mb_shared_catch_up(pool, 0);
        pool->update_depth = pool->shared->gate.open_updates;
    }
}

/* ---- The lock ---- */

/* A replay by another thread than the last one pulls the frames and the policy over from that
 * thread's CPU, which costs a good part of a miss. So it is put off for a while. The policy then
 * takes the pages of a few misses to be still pinned: for each thread, 1/32 of the pool at most. */
void mb_shared_lock(mb_pool *pool)
{
    mb_shared *const shared = pool->shared;
    mb_hit_log *const log = mb_hit_log_of_this_thread(&shared->logs);
    mb_lock_spinning(&shared->lock);
    if (log != NULL && (shared->last_replayed == log || shared->last_replayed == NULL ||
                        ++log->replays_put_off > pool->frame_count / 16)) {
        mb_shared_replay_own(pool, log);
    }
}

/* Every hit reads the flag, so it is written only when it changes. */
static void let_hits_go_on(mb_pool *pool)
{
    if (atomic_load(&pool->shared->hits_take_lock) != pool->watch.active) {
        atomic_store(&pool->shared->hits_take_lock, pool->watch.active);
    }
}

void mb_shared_unlock(mb_pool *pool)
{
    let_hits_go_on(pool);
    mb_unlock(&pool->shared->lock);
}

void mb_shared_wait(mb_pool *pool)
{
    mb_shared *const shared = pool->shared;
    let_hits_go_on(pool);
    shared->sleepers++;
    mb_wait(&shared->progress, &shared->lock);
    shared->sleepers--;
}

static void wake_sleepers(mb_shared *shared)
{
    if (shared->sleepers > 0) {
        mb_wake_all(&shared->progress);
    }
}

void mb_shared_enter(mb_pool *pool)
{
    if (pool->shared != NULL) {
        mb_shared_lock(pool);
        mb_shared_catch_up(pool, 0);
    }
}

void mb_shared_leave(mb_pool *pool)
{
    if (pool->shared != NULL) {
        mb_shared_unlock(pool);
    }
}

/* ---- Busy frames and claims ---- */

void mb_shared_set_busy(mb_pool *pool, mb_frame_id frame, bool busy)
{
    mb_shared *const shared = pool->shared;
    assert(shared->busy[frame] != busy);
    shared->busy[frame] = busy;
    if (busy) {
        shared->busy_frames++;
    } else {
        shared->busy_frames--;
        wake_sleepers(shared);
    }
}

void mb_shared_claim(mb_pool *pool, mb_claim *claim, mb_page_id first, uint64_t count)
{
    *claim = (mb_claim){.first = first, .count = count, .next = pool->shared->claims};
    pool->shared->claims = claim;
}

void mb_shared_unclaim(mb_pool *pool, const mb_claim *claim)
{
    mb_claim **link = &pool->shared->claims;
    while (*link != claim) {
        link = &(*link)->next;
    }
    *link = claim->next;
    wake_sleepers(pool->shared);
}

bool mb_shared_is_claimed(const mb_pool *pool, mb_page_id id)
{
    const mb_claim *claim = pool->shared->claims;
    while (claim != NULL && id - claim->first >= claim->count) {
        claim = claim->next;
    }
    return claim != NULL;
}

mb_frame_id mb_shared_find(mb_pool *pool, mb_page_id id)
{
    while (mb_shared_is_claimed(pool, id)) {
        mb_shared_wait(pool);
    }
    return mb_page_table_find(&pool->table, id);
}

mb_frame_id mb_shared_find_frame(mb_pool *pool, mb_page_id id)
{
    mb_shared_lock(pool);
    const mb_frame_id frame = mb_shared_find(pool, id);
    mb_shared_unlock(pool);
    return frame;
}
