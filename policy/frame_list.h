/* Frames in the order in which they were appended: a ring of doubly linked frame numbers.
 *
 * One link more than there are frames closes the ring, between the newest and the oldest, so no
 * operation has a special case at either end. A frame that is no member links to itself. */
#ifndef POLICY_FRAME_LIST_H
#define POLICY_FRAME_LIST_H

#include "base/compiler.h"
#include "base/frame_ranks.h"

typedef struct mb_frame_link {
    mb_frame_id older;
    mb_frame_id newer;
} mb_frame_link;

typedef struct mb_frame_list {
    mb_frame_link *links; /* by frame */
    mb_frame_id anchor;   /* the link that closes the ring */
    mb_frame_ranks ranks; /* of the milestones (frame_list.c), while places are being asked for */
} mb_frame_list;

/* An empty list for the frames below `frames`. */
mb_status mb_frame_list_init(mb_frame_list *list, uint32_t frames);

/* Also safe on a zeroed list, and after a failed init. */
void mb_frame_list_release(mb_frame_list *list);

/* A member's place, from 1 for the oldest or for the newest. They are only for describing the
 * list: while they are in use, they and each change of the list cost O(log frames). */
uint32_t mb_frame_list_place_from_oldest(const mb_frame_list *list, mb_frame_id frame);
uint32_t mb_frame_list_place_from_newest(const mb_frame_list *list, mb_frame_id frame);

static inline bool mb_frame_list_contains(const mb_frame_list *list, mb_frame_id frame)
{
    return list->links[frame].newer != frame;
}

/* MB_NO_FRAME if the list is empty. */
static inline mb_frame_id mb_frame_list_oldest(const mb_frame_list *list)
{
    const mb_frame_id frame = list->links[list->anchor].newer;
    return frame != list->anchor ? frame : MB_NO_FRAME;
}

/* MB_NO_FRAME if the list is empty. */
static inline mb_frame_id mb_frame_list_newest(const mb_frame_list *list)
{
    const mb_frame_id frame = list->links[list->anchor].older;
    return frame != list->anchor ? frame : MB_NO_FRAME;
}

/* Makes `frame`, which must be no member, the newest. */
static inline void mb_frame_list_append(mb_frame_list *list, mb_frame_id frame)
{
    mb_frame_link *const links = list->links;
    const mb_frame_id anchor = list->anchor;
    const mb_frame_id newest = links[anchor].older;
    links[frame].older = newest;
    links[newest].newer = frame;
    links[frame].newer = anchor;
    links[anchor].older = frame;
}

/* A quicker mb_frame_list_remove, only for a list whose places are never asked for. */
static inline void mb_frame_list_unlink(mb_frame_list *list, mb_frame_id frame)
{
    mb_frame_link *const links = list->links;
    const mb_frame_link link = links[frame];
    links[link.older].newer = link.newer;
    links[link.newer].older = link.older;
    links[frame] = (mb_frame_link){frame, frame};
}

/* The rare part of mb_frame_list_remove. */
void mb_frame_list_remove_ranked(mb_frame_list *list, mb_frame_id frame);

/* Removing a frame that is no member changes nothing. */
static inline void mb_frame_list_remove(mb_frame_list *list, mb_frame_id frame)
{
    if (MB_UNLIKELY(list->ranks.is_in_use)) {
        mb_frame_list_remove_ranked(list, frame);
    } else {
        mb_frame_list_unlink(list, frame);
    }
}

#endif
