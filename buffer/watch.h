/* Everything that watches a pool: observers, memory checkers, and the check of clean unpins. A pool
 * that has none of them pays one test of `active`, and on a hit not even that. */
#ifndef BUFFER_WATCH_H
#define BUFFER_WATCH_H

#include <minibase/buffer.h>

typedef struct mb_watch_observer {
    mb_observer *tell;
    void *context;
} mb_watch_observer;

typedef struct mb_watch {
    bool active;
    size_t observer_count;
    mb_watch_observer observers[MB_MAX_OBSERVERS];

    /* Only with `check_clean_unpins`, for each frame: */
    uint8_t *copies;  /* the page as it was when first pinned, or last flushed */
    bool *may_differ; /* the pool has been told of a change since */
} mb_watch;

/* Call it when the pool's memory is in place. */
mb_status mb_watch_init(mb_pool *pool, bool check_clean_unpins);
void mb_watch_release(mb_watch *watch);

/* Call it after the frame's state has changed; but before an eviction. */
void mb_watch_event(mb_pool *pool, mb_event_kind kind, mb_page_id id, mb_frame_id frame,
                    unsigned detail);

/* Before a clean unpin. MB_ERR_UNMARKED_CHANGE if it is the last, and would hide a change. */
mb_status mb_watch_check_clean(const mb_pool *pool, mb_frame_id frame);

#endif
