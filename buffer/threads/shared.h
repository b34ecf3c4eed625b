/* Where the calls of a pool hand over to this folder. sharing.h explains how threads share it. */
#ifndef BUFFER_THREADS_SHARED_H
#define BUFFER_THREADS_SHARED_H

#include <minibase/buffer.h>

/* ---- For any pool. Without `thread_safe` these do little or nothing. ---- */

/* Makes what `thread_safe` and the checks of latches need, and frees it, also after a failure. */
mb_status mb_shared_create(mb_pool *pool, const mb_pool_options *options);
void mb_shared_destroy(mb_pool *pool);

/* Brings the pool up to date when no other thread uses it any more. */
void mb_shared_finish(mb_pool *pool);

/* Between these, the frames, the counters and the watchers are up to date and hold still. */
void mb_shared_enter(mb_pool *pool);
void mb_shared_leave(mb_pool *pool);

/* MB_ERR_LOCKED if `page` is the last pin of a page that is latched. */
mb_status mb_latch_check_last_pin(const mb_pool *pool, const mb_page *page);

/* With `check_clean_unpins`, MB_ERR_LOCKED if this thread holds a latch, which forbids `what`. */
mb_status mb_latch_check_none(mb_pool *pool, const char *what);

/* For a message: ", shared latch", ", exclusive latch" or "". */
const char *mb_latch_description(const mb_pool *pool, mb_frame_id frame);

/* ---- For a thread-safe pool: its form of each call. The arguments have been checked. ---- */

mb_status mb_shared_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page);
mb_status mb_shared_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode);
mb_status mb_shared_mark_dirty(mb_pool *pool, const mb_page *page);
mb_status mb_shared_new_page(mb_pool *pool, uint64_t count, mb_page *first);
mb_status mb_shared_free(mb_pool *pool, mb_page_id id, const mb_page *own_pin);
mb_status mb_shared_flush_page(mb_pool *pool, mb_page_id id);
mb_status mb_shared_flush_all(mb_pool *pool);
mb_status mb_shared_prefetch_run(mb_pool *pool, mb_page_id *next, mb_page_id end, unsigned flags);
mb_status mb_shared_begin_update(mb_pool *pool);
mb_status mb_shared_end_update(mb_pool *pool);
mb_status mb_shared_sync(mb_pool *pool);
mb_status mb_shared_rollback(mb_pool *pool);
mb_frame_id mb_shared_find_frame(mb_pool *pool, mb_page_id id);

#endif
