/* What a pool on a read-only device does when it is told of a change.
 *
 * The bytes in the frame have changed already, and can never be written. So the frame is
 * *withdrawn*: it leaves the page table and the policy, and the next pin of the page reads a fresh
 * copy into another frame. The pins that remain keep the withdrawn frame until they are given up,
 * and then it is free. */
#ifndef BUFFER_READ_ONLY_H
#define BUFFER_READ_ONLY_H

#include <minibase/buffer.h>

/* Returns MB_ERR_READ_ONLY. */
mb_status mb_fail_read_only(mb_page_id id);

/* Withdraws a pinned frame, if it is not withdrawn already. Returns MB_ERR_READ_ONLY. */
mb_status mb_read_only_withdraw(mb_pool *pool, mb_frame_id frame);

/* An unpin that is dirty, or of a withdrawn frame. It always gives up the pin. */
mb_status mb_read_only_unpin(mb_pool *pool, mb_frame_id frame, mb_unpin_mode mode);

#endif
