/* The part of the lab's buffer manager that is handed out: its life cycle, inspection, and the way
 * to the device. */
#include "labs/buffer/pool.h"

#include "base/compiler.h"
#include "base/error.h"
#include "policy/text.h"

#include <inttypes.h>
#include <stdlib.h>

enum { PAGE_LIST_SIZE = 256 };

static void free_pool(mb_pool *pool)
{
    for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
        free(pool->frames[frame].data);
    }
    free(pool->frames);
    mb_page_table_release(&pool->table);
    mb_policy_destroy(pool->policy);
    free(pool);
}

/* Each frame's bytes are a block of their own, so that Valgrind sees a write past the end. */
static mb_status allocate_frames(mb_pool *pool, uint32_t count)
{
    pool->frames = calloc(count, sizeof *pool->frames);
    if (pool->frames == NULL) {
        return MB_FAIL_MEMORY("the frames");
    }
    pool->frame_count = count;
    for (mb_frame_id frame = 0; frame < count; frame++) {
        if (posix_memalign(&pool->frames[frame].data, MB_CACHE_LINE, pool->device->page_size) !=
            0) {
            return MB_FAIL_MEMORY("the frames");
        }
    }
    return mb_page_table_init(&pool->table, count);
}

/* The kit has no built-in policy, so the options must give the frames and a `policy_type`. */
mb_status mb_pool_create(mb_device *device, const mb_pool_options *options, mb_pool **pool)
{
    const uint32_t frames = options->frames;
    *pool = NULL;
    mb_pool *const made = calloc(1, sizeof *made);
    if (made == NULL) {
        return MB_FAIL_MEMORY("the pool");
    }
    made->device = device;
    mb_status status = mb_policy_create_custom(options->policy_type, options->policy_context,
                                               options->policy, frames, &made->policy);
    if (status == MB_OK) {
        status = allocate_frames(made, frames);
    }
    if (status != MB_OK) {
        free_pool(made);
        return status;
    }
    *pool = made;
    return MB_OK;
}

mb_status mb_pool_destroy(mb_pool *pool)
{
    if (pool == NULL) {
        return MB_OK;
    }
    mb_status status = mb_pool_flush_all(pool);
    char pinned[PAGE_LIST_SIZE] = "";
    for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
        if (pool->frames[frame].pin_count > 0) {
            mb_text_append(pinned, sizeof pinned, " %" PRIu64, pool->frames[frame].page);
        }
    }
    if (status != MB_OK && pool->device->abandon != NULL) {
        pool->device->abandon(pool->device->context);
    } else if (status == MB_OK && pinned[0] != '\0') {
        status = MB_FAIL(MB_ERR_PINNED, "these pages are still pinned:%s", pinned);
    }
    free_pool(pool);
    return status;
}

mb_status mb_pool_sync(mb_pool *pool)
{
    const mb_device *const device = pool->device;
    const mb_status status = mb_pool_flush_all(pool);
    return status == MB_OK && device->sync != NULL ? device->sync(device->context) : status;
}

/* ---- Looking inside ---- */

uint32_t mb_pool_frame_count(const mb_pool *pool)
{
    return pool->frame_count;
}

uint32_t mb_pool_page_size(const mb_pool *pool)
{
    return pool->device->page_size;
}

mb_frame_id mb_pool_find_frame(mb_pool *pool, mb_page_id id)
{
    return mb_page_table_find(&pool->table, id);
}

mb_status mb_pool_get_counters(mb_pool *pool, mb_pool_counters *counters)
{
    *counters = pool->counters;
    counters->pinned_frames = 0;
    for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
        counters->pinned_frames += pool->frames[frame].pin_count > 0;
    }
    counters->unpinned_frames = pool->frame_count - counters->pinned_frames;
    return MB_OK;
}

mb_status mb_pool_get_frame(mb_pool *pool, mb_frame_id frame, mb_frame_info *info)
{
    if (frame >= pool->frame_count) {
        return MB_FAIL(MB_ERR_ARGUMENT, "the pool has no mb_frame_id %u", frame);
    }
    const pool_frame *const state = &pool->frames[frame];
    *info = (mb_frame_info){.page = state->valid ? state->page : MB_NO_PAGE,
                            .pin_count = state->pin_count,
                            .dirty = state->dirty,
                            .valid = state->valid};
    return MB_OK;
}

/* ---- The device ---- */

mb_status pool_read(mb_pool *pool, mb_page_id id, void *data)
{
    return pool->device->read(pool->device->context, id, data);
}

mb_status pool_write(mb_pool *pool, mb_page_id id, const void *data)
{
    return pool->device->write(pool->device->context, id, data);
}

mb_status pool_probe(mb_pool *pool, mb_page_id id)
{
    return pool->device->probe != NULL ? pool->device->probe(pool->device->context, id) : MB_OK;
}

mb_status pool_allocate(mb_pool *pool, uint64_t count, mb_page_id *first)
{
    if (pool->device->allocate == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "the device cannot allocate pages");
    }
    return pool->device->allocate(pool->device->context, count, first);
}

mb_status pool_deallocate(mb_pool *pool, mb_page_id first, uint64_t count)
{
    if (pool->device->deallocate == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "the device cannot free pages");
    }
    return pool->device->deallocate(pool->device->context, first, count);
}
