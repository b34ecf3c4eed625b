/* Frames by priority: a binary heap that knows where each frame stands, so that any one can be
 * changed or removed in O(log frames). Nothing is allocated after mb_frame_heap_init.
 *
 * Places count from 1, so place p has the children 2p and 2p + 1, and 0 can mean absent. No entry
 * comes before its parent. */
#ifndef BASE_FRAME_HEAP_H
#define BASE_FRAME_HEAP_H

#include <minibase/base.h>

/* The smallest key comes first, and among equal keys the smallest tie. */
typedef struct mb_priority {
    uint64_t key;
    uint64_t tie;
} mb_priority;

typedef struct mb_frame_heap_entry {
    mb_priority priority;
    mb_frame_id frame;
} mb_frame_heap_entry;

typedef struct mb_frame_heap {
    mb_frame_heap_entry *entries; /* by place, from 1 to `count` */
    uint32_t *places;             /* by frame */
    uint32_t count;
} mb_frame_heap;

/* An empty heap for the frames below `frames`. */
mb_status mb_frame_heap_init(mb_frame_heap *heap, uint32_t frames);

/* Also safe on a zeroed heap, and after a failed init. */
void mb_frame_heap_release(mb_frame_heap *heap);

/* Adds the frame, or changes its priority if it is a member. */
void mb_frame_heap_put(mb_frame_heap *heap, mb_frame_id frame, mb_priority priority);

/* Removing a frame that is no member changes nothing. */
void mb_frame_heap_remove(mb_frame_heap *heap, mb_frame_id frame);

static inline bool mb_frame_heap_contains(const mb_frame_heap *heap, mb_frame_id frame)
{
    return heap->places[frame] != 0;
}

/* The member that comes first, or MB_NO_FRAME. */
static inline mb_frame_id mb_frame_heap_first(const mb_frame_heap *heap)
{
    return heap->count > 0 ? heap->entries[1].frame : MB_NO_FRAME;
}

#endif
