/* Writing dirty pages without evicting them.
 *
 * With threads, a page is written under its shared latch, so never half changed. A flusher that
 * holds latches and busy frames never waits: it writes what it has gathered first. */
#include "base/error.h"
#include "buffer/pool.h"
#include "buffer/sharing.h"

#include <stdlib.h>

typedef struct flush {
    mb_pool *pool;
    mb_status status; /* the last failure */
    size_t count;     /* pages gathered, and not yet written */
    mb_page_buffer pages[MB_POOL_BATCH];
    mb_frame_id frames[MB_POOL_BATCH];
} flush;

typedef enum gather_result {
    GATHERED, /* or there was nothing to write */
    WAIT_FOR_DEVICE,
    WAIT_FOR_LATCH
} gather_result;

static void release_latch(const mb_pool *pool, mb_frame_id frame)
{
    if (pool->sharing != NULL) {
        mb_latch_release(pool->sharing->latches, frame);
    }
}

static void write_gathered(flush *self)
{
    mb_pool *const pool = self->pool;
    const mb_device *const device = pool->device;
    if (self->count == 0) {
        return;
    }
    mb_pool_leave(pool);
    const mb_status status =
        self->count > 1 ? device->write_many(device->context, self->pages, self->count)
                        : device->write(device->context, self->pages[0].id, self->pages[0].data);
    mb_pool_enter(pool);

    for (size_t i = 0; i < self->count; i++) {
        const mb_frame_id frame = self->frames[i];
        if (status == MB_OK) {
            pool->counters.flushes++;
            mb_pool_tell_watchers(
                pool,
                (mb_pool_event){.kind = MB_EVENT_FLUSH, .page = self->pages[i].id, .frame = frame});
        } else {
            pool->frames[frame].dirty = true;
            self->status = status;
        }
        mb_pool_set_busy(pool, frame, false);
        release_latch(pool, frame);
    }
    self->count = 0;
    mb_pool_wake(pool);
}

/* Another thread's write of the page counts only when it has ended: a sync must include it. */
static gather_result gather(flush *self, mb_page_id id, mb_frame_id frame)
{
    mb_pool *const pool = self->pool;
    if (frame == MB_NO_FRAME) {
        return mb_pool_is_claimed(pool, id) ? WAIT_FOR_DEVICE : GATHERED;
    }
    mb_frame *const state = &pool->frames[frame];
    if (state->busy) {
        return WAIT_FOR_DEVICE;
    }
    if (!state->dirty) {
        return GATHERED;
    }
    if (pool->sharing != NULL && !mb_latch_try(pool->sharing->latches, frame, MB_LATCH_TO_FLUSH)) {
        return WAIT_FOR_LATCH;
    }
    state->dirty = false; /* now, so that a change announced during the write is not wiped out */
    mb_pool_set_busy(pool, frame, true);
    self->pages[self->count] = (mb_page_buffer){id, mb_memory_page(&pool->memory, frame)};
    self->frames[self->count++] = frame;
    return GATHERED;
}

/* Holds the latch until the next try, so that a stream of writers cannot keep the flush out. The
 * frame may have another page by then. */
static gather_result gather_after_latch(flush *self, mb_page_id id, mb_frame_id latched)
{
    mb_pool *const pool = self->pool;
    const mb_status status = mb_pool_check_not_latched(pool, latched, id);
    if (status != MB_OK) {
        self->status = status;
        return GATHERED;
    }
    mb_pool_leave(pool);
    mb_latch_acquire(pool->sharing->latches, latched, MB_LATCH_TO_FLUSH);
    mb_pool_enter(pool);
    const gather_result result = gather(self, id, mb_page_table_find(&pool->table, id));
    release_latch(pool, latched);
    return result;
}

static void flush_one(flush *self, mb_page_id id)
{
    mb_pool *const pool = self->pool;
    gather_result result;
    do {
        const mb_frame_id frame = mb_page_table_find(&pool->table, id);
        result = gather(self, id, frame);
        if (result != GATHERED && self->count > 0) {
            write_gathered(self);
        } else if (result == WAIT_FOR_DEVICE) {
            mb_pool_wait(pool);
        } else if (result == WAIT_FOR_LATCH) {
            result = gather_after_latch(self, id, frame);
        }
    } while (result != GATHERED);

    if (self->count == MB_POOL_BATCH || pool->device->write_many == NULL) {
        write_gathered(self);
    }
}

/* The pages must be in rising order. */
static mb_status flush_pages(mb_pool *pool, const mb_page_id *ids, size_t count)
{
    flush self; /* not cleared as a whole: it is large, and most flushes are small */
    self.pool = pool;
    self.status = MB_OK;
    self.count = 0;
    for (size_t i = 0; i < count; i++) {
        flush_one(&self, ids[i]);
    }
    write_gathered(&self);
    return self.status;
}

mb_status mb_pool_flush_page(mb_pool *pool, mb_page_id id)
{
    if (pool == NULL) {
        return MB_FAIL_NULL();
    }
    mb_pool_enter(pool);
    const bool resident = mb_page_table_find(&pool->table, id) != MB_NO_FRAME;
    mb_status status = resident ? MB_OK : mb_pool_probe(pool, id);
    if (status == MB_OK) {
        status = flush_pages(pool, &id, 1);
    }
    mb_pool_leave(pool);
    return status;
}

static int compare_ids(const void *left, const void *right)
{
    const mb_page_id a = *(const mb_page_id *)left;
    const mb_page_id b = *(const mb_page_id *)right;
    return (a > b) - (a < b);
}

/* Flushes the frames from `first` to before `end`, for which `ids` has room. */
static mb_status flush_frames(mb_pool *pool, mb_frame_id first, mb_frame_id end, mb_page_id *ids)
{
    size_t count = 0;
    for (const mb_frame *state = &pool->frames[first]; state < &pool->frames[end]; state++) {
        if (state->valid && (state->dirty || state->busy)) {
            ids[count++] = state->id;
        }
    }
    qsort(ids, count, sizeof *ids, compare_ids);
    return flush_pages(pool, ids, count);
}

mb_status mb_pool_flush_all(mb_pool *pool)
{
    if (pool == NULL) {
        return MB_FAIL_NULL();
    }
    /* Sorting all pages at once puts the most neighbours together. But lack of memory must not keep
     * a page from the device, so without it we sort a few frames at a time. */
    mb_page_id few[MB_POOL_BATCH];
    const uint32_t frames = pool->frame_count;
    mb_page_id *const all = frames > MB_POOL_BATCH ? malloc(frames * sizeof *all) : NULL;
    const uint32_t step = all != NULL ? frames : MB_POOL_BATCH;

    mb_status result = MB_OK;
    mb_pool_enter(pool);
    for (mb_frame_id first = 0; first < frames; first += step) {
        const mb_status status =
            flush_frames(pool, first, MB_MIN(first + step, frames), all != NULL ? all : few);
        result = status != MB_OK ? status : result;
    }
    mb_pool_leave(pool);
    free(all);
    return result;
}

mb_status mb_pool_sync(mb_pool *pool)
{
    if (pool == NULL) {
        return MB_FAIL_NULL();
    }
    const mb_status status = mb_pool_flush_all(pool);
    if (status != MB_OK || pool->device->sync == NULL) {
        return status;
    }
    return pool->device->sync(pool->device->context);
}
