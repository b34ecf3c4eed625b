/* Pinning and unpinning with every check, in any kind of pool. pin.c has the common case. */
#ifndef BUFFER_GENERAL_PIN_H
#define BUFFER_GENERAL_PIN_H

#include <minibase/buffer.h>

/* The whole of mb_pool_pin and mb_pool_unpin, for any arguments. */
mb_status mb_general_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page);
mb_status mb_general_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode);

/* mb_pool_unpin for a page that no other thread is pinning or unpinning. */
mb_status mb_pool_give_up_pin(mb_pool *pool, mb_page *page, mb_unpin_mode mode);

/* mb_pool_mark_dirty for a frame that is pinned. */
mb_status mb_pool_mark_frame(mb_pool *pool, mb_frame_id frame);

#endif
