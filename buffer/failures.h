/* The pool's longer error messages. Each mb_fail_ function sets the text and returns the status. */
#ifndef BUFFER_FAILURES_H
#define BUFFER_FAILURES_H

#include <minibase/buffer.h>

/* MB_ERR_NOT_PINNED: says why `page` holds no pin. */
mb_status mb_fail_not_pinned(const mb_page *page);

/* MB_ERR_PINNED: a page with `pin_count` pins cannot be freed. */
mb_status mb_fail_free_pinned(mb_page_id id, uint32_t pin_count);

/* MB_ERR_PINNED, with a list of the pages that are pinned and of their latches. */
mb_status mb_fail_leaked_pins(const mb_pool *pool);
mb_status mb_fail_roll_back_pinned(const mb_pool *pool);

/* MB_ERR_POOL_FULL or MB_ERR_POLICY: the policy's `victim` cannot be evicted. */
mb_status mb_fail_victim(const mb_pool *pool, mb_frame_id victim, mb_page_id incoming);

/* MB_ERR_LOCKED: `what` cannot be done between mb_pool_begin_update and mb_pool_end_update. */
mb_status mb_fail_in_update(const char *what);

/* MB_ERR_ARGUMENT: mb_pool_end_update has nothing to end. */
mb_status mb_fail_no_update(void);

/* Adds to the device's message that it was a victim, page `id`, that could not be written. */
mb_status mb_fail_write_back(mb_status status, mb_page_id id);

/* Frees a run that was allocated for a pin that then failed. It keeps that failure's message. */
void mb_pool_give_back(const mb_pool *pool, mb_page_id first, uint64_t count);

#endif
