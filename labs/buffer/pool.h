/* What the lab's buffer manager is made of. pool.c creates it, looks into it and destroys it;
 * buffer_manager.c, which is the student's, does all the rest.
 *
 * Between calls:
 *   - A frame is valid exactly when the page table maps its page to it.
 *   - A frame that is not valid is free: it is not pinned and not dirty.
 *   - A valid frame that is not dirty holds the same bytes as the device.
 *   - The policy has heard of every change of a frame's state, in order. */
#ifndef LABS_BUFFER_POOL_H
#define LABS_BUFFER_POOL_H

#include "base/page_table.h"

#include <minibase/buffer.h>

typedef struct pool_frame {
    mb_page_id page; /* meaningful only while `valid` */
    uint32_t pin_count;
    bool dirty;
    bool valid;
    void *data; /* one page of bytes; the address never changes */
} pool_frame;

struct mb_pool {
    mb_device *device; /* borrowed */
    mb_policy *policy;
    uint32_t frame_count;
    pool_frame *frames;
    mb_page_table table;       /* from page to frame: its slots are frame numbers */
    mb_pool_counters counters; /* the two counts of frames are worked out when asked for */
};

/* The device, with what the table of functions may leave out filled in. Each returns MB_OK, or an
 * error whose message is already set. pool_probe says whether a page is allocated. */
mb_status pool_read(mb_pool *pool, mb_page_id id, void *data);
mb_status pool_write(mb_pool *pool, mb_page_id id, const void *data);
mb_status pool_probe(mb_pool *pool, mb_page_id id);
mb_status pool_allocate(mb_pool *pool, uint64_t count, mb_page_id *first);
mb_status pool_deallocate(mb_pool *pool, mb_page_id first, uint64_t count);

#endif
