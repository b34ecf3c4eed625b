/* A list of which thread holds what: latches, or open updates. It is short, so it is searched from
 * end to end. Its user guards it with a lock. */
#ifndef BUFFER_THREADS_HOLDERS_H
#define BUFFER_THREADS_HOLDERS_H

#include <minibase/buffer.h>
#include <pthread.h>

typedef struct mb_holder {
    pthread_t thread;
    mb_frame_id frame; /* MB_NO_FRAME for an update */
    mb_latch_mode mode;
} mb_holder;

/* It starts zeroed, and ends with free(list). */
typedef struct mb_holders {
    mb_holder *list;
    size_t count;
    size_t capacity;
} mb_holders;

/* Adds an entry for the calling thread. */
mb_status mb_holders_add(mb_holders *holders, mb_frame_id frame, mb_latch_mode mode);

/* The calling thread's entry for `frame` or, for MB_NO_FRAME, any of its entries. Else NULL. */
mb_holder *mb_holders_find_mine(const mb_holders *holders, mb_frame_id frame);

/* Removes the entry that mb_holders_find_mine gives. False if there is none. */
bool mb_holders_remove_mine(mb_holders *holders, mb_frame_id frame);

#endif
