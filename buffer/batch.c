#include "buffer/batch.h"

#include "buffer/pool.h"

void mb_batch_add(mb_batch *batch, const mb_pool *pool, mb_frame_id frame)
{
    assert(batch->count < MB_BATCH_PAGES);
    batch->pages[batch->count] =
        (mb_page_buffer){mb_pool_page_in(pool, frame), mb_memory_lend(&pool->memory, frame)};
    batch->frames[batch->count++] = frame;
}

/* An insertion sort, because qsort may allocate memory and a pin must not. */
static void add_in_order(mb_batch *batch, const mb_pool *pool, mb_frame_id frame)
{
    mb_batch_add(batch, pool, frame);
    size_t place = batch->count - 1;
    const mb_page_buffer page = batch->pages[place];
    for (; place > 0 && batch->pages[place - 1].id > page.id; place--) {
        batch->pages[place] = batch->pages[place - 1];
        batch->frames[place] = batch->frames[place - 1];
    }
    batch->pages[place] = page;
    batch->frames[place] = frame;
}

bool mb_batch_is_full(const mb_batch *batch, const mb_pool *pool)
{
    return batch->count == (pool->device->write_many != NULL ? MB_BATCH_PAGES : 1);
}

/* Frames are mostly filled in turn, so those after the victim's tend to hold the next victims. */
void mb_batch_of_victim(mb_batch *batch, mb_pool *pool, mb_frame_id victim,
                        bool (*admit)(mb_pool *pool, mb_frame_id frame))
{
    batch->count = 0;
    mb_batch_add(batch, pool, victim);
    const uint32_t reach = pool->batch_writes ? MB_MIN(pool->frame_count, MB_BATCH_PAGES) : 0;
    mb_frame_id frame = victim;
    for (uint32_t step = 1; step < reach && !mb_batch_is_full(batch, pool); step++) {
        frame = frame + 1 < pool->frame_count ? frame + 1 : 0;
        const mb_frame *const state = &pool->frames[frame];
        if (state->dirty && state->pin_count == 0 && (admit == NULL || admit(pool, frame))) {
            add_in_order(batch, pool, frame);
        }
    }
}

void mb_batch_clear(mb_batch *batch, const mb_pool *pool)
{
    for (size_t i = 0; i < batch->count; i++) {
        mb_memory_take_back(&pool->memory, batch->frames[i]);
    }
    batch->count = 0;
}

mb_status mb_batch_write(const mb_batch *batch, const mb_pool *pool)
{
    const mb_device *const device = pool->device;
    if (batch->count == 0) {
        return MB_OK;
    }
    return batch->count > 1
               ? device->write_many(device->context, batch->pages, batch->count)
               : device->write(device->context, batch->pages[0].id, batch->pages[0].data);
}

mb_status mb_batch_read(const mb_batch *batch, const mb_pool *pool)
{
    const mb_device *const device = pool->device;
    if (device->read_many != NULL && batch->count > 1) {
        return device->read_many(device->context, batch->pages, batch->count);
    }
    mb_status status = MB_OK;
    for (size_t i = 0; i < batch->count && status == MB_OK; i++) {
        status = device->read(device->context, batch->pages[i].id, batch->pages[i].data);
    }
    return status;
}

void mb_batch_count_flush(const mb_batch *batch, mb_pool *pool, size_t index)
{
    pool->counters.flushes++;
    mb_pool_tell_watchers(pool, MB_EVENT_FLUSH, batch->pages[index].id, batch->frames[index], 0);
}

void mb_batch_end_prefetch(const mb_batch *batch, mb_pool *pool, mb_status reading)
{
    for (size_t i = 0; i < batch->count; i++) {
        const mb_page_id id = batch->pages[i].id;
        const mb_frame_id frame = batch->frames[i];
        if (reading == MB_OK) {
            pool->counters.prefetches++;
            mb_pool_drop_pin(pool, frame, id, MB_CLEAN);
            mb_pool_tell_watchers(pool, MB_EVENT_UNPIN, id, frame, MB_CLEAN);
        } else {
            mb_pool_forget(pool, id, frame);
        }
    }
}
