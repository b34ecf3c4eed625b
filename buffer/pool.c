/* Making a pool, and the two ways to end one. */
#include "buffer/pool.h"

#include "base/aligned.h"
#include "base/error.h"
#include "buffer/failures.h"
#include "buffer/threads/shared.h"
#include "policy/instance.h"

#include <inttypes.h>

enum { DEFAULT_FRAMES = 1024 };
static const char default_policy[] = "clock";

/* Also takes a pool that is only partly made. */
static void free_pool(mb_pool *pool)
{
    mb_shared_destroy(pool);
    mb_watch_release(&pool->watch);
    mb_policy_destroy(pool->policy);
    mb_memory_release(&pool->memory);
    mb_frame_set_release(&pool->free_frames);
    mb_page_table_release(&pool->table);
    free(pool->frames);
    free(pool);
}

static mb_status make_policy(mb_pool *pool, const mb_pool_options *options)
{
    mb_status status;
    if (options->policy_type != NULL) {
        status = mb_policy_create_custom(options->policy_type, options->policy_context,
                                         options->policy, pool->frame_count, &pool->policy);
    } else {
        const char *const text = options->policy != NULL ? options->policy : default_policy;
        status = mb_policy_create(text, pool->frame_count, &pool->policy);
    }
    if (status == MB_OK) {
        pool->state_changed = pool->policy->type->state_changed;
        pool->pick_victim = pool->policy->type->pick_victim;
        pool->policy_self = pool->policy->self;
    }
    return status;
}

static mb_status make_frames(mb_pool *pool)
{
    mb_status status = mb_memory_init(&pool->memory, pool->frame_count, pool->device->page_size);
    if (status == MB_OK) {
        status = mb_page_table_init(&pool->table, pool->frame_count);
    }
    if (status == MB_OK) {
        status = mb_frame_set_init(&pool->free_frames, pool->frame_count);
    }
    if (status != MB_OK) {
        return status;
    }
    pool->frames = calloc(pool->frame_count, sizeof *pool->frames);
    if (pool->frames == NULL) {
        return MB_FAIL_MEMORY("the frames");
    }
    for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
        mb_frame_set_add(&pool->free_frames, frame);
    }
    return MB_OK;
}

static mb_status check_device(const mb_device *device)
{
    if (device->read == NULL || device->write == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a device needs `read` and `write`");
    }
    if ((device->allocate == NULL) != (device->deallocate == NULL)) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "a device has both `allocate` and `deallocate`, or neither");
    }
    return MB_OK;
}

void mb_pool_choose_path(mb_pool *pool)
{
    if (pool->shared == NULL) {
        pool->plain =
            !pool->watch.active && pool->latch_holders == NULL && pool->withdrawn_frames == 0;
    }
}

mb_status mb_pool_create(mb_device *device, const mb_pool_options *options, mb_pool **pool)
{
    if (pool != NULL) {
        *pool = NULL;
    }
    if (device == NULL || pool == NULL) {
        return MB_FAIL_NULL();
    }
    const mb_pool_options chosen = options != NULL ? *options : (mb_pool_options){0};
    if (chosen.frames > MB_MAX_FRAMES) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a pool has at most %" PRIu32 " frames, not %" PRIu32,
                       MB_MAX_FRAMES, chosen.frames);
    }
    mb_status status = check_device(device);
    if (status != MB_OK) {
        return status;
    }

    mb_pool *const made = mb_allocate_lines(sizeof *made);
    if (made == NULL) {
        return MB_FAIL_MEMORY("a pool");
    }
    made->device = device;
    made->read_only = device->read_only;
    made->batch_writes = chosen.batch_writes;
    made->frame_count = chosen.frames != 0 ? chosen.frames : DEFAULT_FRAMES;
    status = make_policy(made, &chosen);
    if (status == MB_OK) {
        status = make_frames(made);
    }
    if (status == MB_OK) {
        status = mb_shared_create(made, &chosen);
    }
    if (status == MB_OK) {
        status = mb_watch_init(made, chosen.check_clean_unpins);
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
    mb_shared_finish(pool);
    mb_status status = pool->update_depth == 0
                           ? mb_pool_write_dirty(pool)
                           : mb_fail_in_update("keep the changes of a pool that is destroyed");
    if (status == MB_OK && pool->counters.pinned_frames > 0) {
        status = mb_fail_leaked_pins(pool);
    }
    mb_pool_discard(pool);
    return status;
}

void mb_pool_discard(mb_pool *pool)
{
    if (pool == NULL) {
        return;
    }
    mb_shared_finish(pool);
    bool loses_changes = pool->update_depth > 0 && !pool->read_only;
    for (mb_frame_id frame = 0; frame < pool->frame_count; frame++) {
        loses_changes |= pool->frames[frame].dirty;
    }
    if (loses_changes && pool->device->abandon != NULL) {
        pool->device->abandon(pool->device->context);
    }
    free_pool(pool);
}
