/* A set of frames that finds its next member quickly, however sparse it is.
 *
 * Level 0 has a bit for each frame. Each level above has a bit for each word of the one below, set
 * if that word is not zero, and the top level is one word. Every call costs O(log64 frames). */
#ifndef BASE_FRAME_SET_H
#define BASE_FRAME_SET_H

#include <minibase/base.h>

enum { MB_FRAME_SET_LEVELS = 6 }; /* 64^6 covers every mb_frame_id */

typedef struct mb_frame_set {
    uint64_t *levels[MB_FRAME_SET_LEVELS]; /* parts of one allocation, which starts at level 0 */
    unsigned level_count;
} mb_frame_set;

/* An empty set for the frames below `frames`. */
mb_status mb_frame_set_init(mb_frame_set *set, uint32_t frames);

/* Also safe on a zeroed set, and after a failed init. */
void mb_frame_set_release(mb_frame_set *set);

/* Adding a member, or removing a frame that is none, changes nothing. */
void mb_frame_set_add(mb_frame_set *set, mb_frame_id frame);
void mb_frame_set_remove(mb_frame_set *set, mb_frame_id frame);

/* The lowest member that is at least `from`, or MB_NO_FRAME. `from` is at most `frames`. */
mb_frame_id mb_frame_set_next(const mb_frame_set *set, mb_frame_id from);

static inline bool mb_frame_set_is_empty(const mb_frame_set *set)
{
    return set->levels[set->level_count - 1][0] == 0;
}

#endif
