/* A shared or exclusive latch for each frame. They know nothing of pages or of the pool's locks.
 *
 * A pthread_rwlock_t would do the job in 56 bytes a frame. These take 8, and can tell a thread
 * that it is about to wait for itself. */
#ifndef BUFFER_LATCH_H
#define BUFFER_LATCH_H

#include <minibase/base.h>

typedef struct mb_latches mb_latches;

typedef enum mb_latch_request {
    MB_LATCH_TO_READ, /* shared; lets a waiting writer go first, so that readers cannot starve it */
    MB_LATCH_TO_FLUSH, /* shared; does not, so it succeeds for a thread that is reading already */
    MB_LATCH_TO_WRITE  /* exclusive */
} mb_latch_request;

mb_status mb_latches_create(uint32_t frames, mb_latches **latches);
void mb_latches_destroy(mb_latches *latches);

bool mb_latch_try(mb_latches *latches, mb_frame_id frame, mb_latch_request request);

/* Waits as long as it takes. The thread must not hold the latch exclusively. */
void mb_latch_acquire(mb_latches *latches, mb_frame_id frame, mb_latch_request request);

/* False if the latch is not held, or is another thread's alone. */
bool mb_latch_release(mb_latches *latches, mb_frame_id frame);

/* Whether the calling thread holds it exclusively. */
bool mb_latch_is_mine(const mb_latches *latches, mb_frame_id frame);

#endif
