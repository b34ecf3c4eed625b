/* Pages that go to the device, or come from it, in one call. */
#ifndef BUFFER_BATCH_H
#define BUFFER_BATCH_H

#include <minibase/buffer.h>

/* The most pages in one call to the device: 1 MiB of 4 KiB pages. */
enum { MB_BATCH_PAGES = 256 };

/* To start one, set only `count`: it is large, and most batches are small. */
typedef struct mb_batch {
    size_t count;
    mb_page_buffer pages[MB_BATCH_PAGES]; /* in rising order of id */
    mb_frame_id frames[MB_BATCH_PAGES];
} mb_batch;

/* Adds the page that `frame` holds. Its id must be higher than the others. */
void mb_batch_add(mb_batch *batch, const mb_pool *pool, mb_frame_id frame);

/* Whether the batch must be written before it takes another page. */
bool mb_batch_is_full(const mb_batch *batch, const mb_pool *pool);

/* Starts a batch with a dirty victim. With `batch_writes` it adds the dirty, unpinned pages of the
 * frames that follow the victim's. Unless `admit` is NULL, it is asked about each of those. */
void mb_batch_of_victim(mb_batch *batch, mb_pool *pool, mb_frame_id victim,
                        bool (*admit)(mb_pool *pool, mb_frame_id frame));

/* These call the device, and change nothing in the pool. */
mb_status mb_batch_write(const mb_batch *batch, const mb_pool *pool);
mb_status mb_batch_read(const mb_batch *batch, const mb_pool *pool);

/* Tells the counters and the watchers that page `index` of the batch has been flushed. */
void mb_batch_count_flush(const mb_batch *batch, mb_pool *pool, size_t index);

/* Unpins the pages of a batch that was prefetched or, if `reading` failed, forgets them. */
void mb_batch_end_prefetch(const mb_batch *batch, mb_pool *pool, mb_status reading);

/* Empties the batch, when the device is done with it. */
void mb_batch_clear(mb_batch *batch, const mb_pool *pool);

#endif
