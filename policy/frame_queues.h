/* Queues in which a frame keeps its place while it is pinned, and which find their oldest unpinned
 * frame without passing the same pinned ones again and again. A frame is in at most one of them.
 *
 * A frame takes a ticket when it joins, and a queue's order is that of the tickets. Most members
 * wait in a list, and cost O(1). A search that finds a pinned frame at the front sets it aside. On
 * its last unpin that frame is too old for the end of the list, so it waits in a heap, at O(log B).
 * The oldest member is therefore at the front of the list or on top of the heap. */
#ifndef POLICY_FRAME_QUEUES_H
#define POLICY_FRAME_QUEUES_H

#include "base/frame_heap.h"
#include "policy/frame_list.h"

#include <minibase/policy.h>

enum { MB_MAX_QUEUES = 2, MB_NO_QUEUE = MB_MAX_QUEUES, MB_ANY_QUEUE };

typedef struct mb_queued_frame {
    uint64_t ticket;
    uint8_t queue; /* MB_NO_QUEUE while the frame is empty */
    bool pinned;
    bool aside; /* a member, but in neither list nor heap; only while pinned */
} mb_queued_frame;

typedef struct mb_frame_queue {
    mb_frame_list in_order;     /* tickets rise from its oldest to its newest */
    mb_frame_heap out_of_order; /* by ticket */
    uint32_t size;              /* all members, pinned or not */
} mb_frame_queue;

typedef struct mb_frame_queues {
    mb_frame_queue queue[MB_MAX_QUEUES];
    mb_queued_frame *frames;
    uint32_t frame_count;
    uint64_t last_ticket;
    mb_frame_ranks ranks; /* by queue, then by ticket; in use while places are being asked for */
} mb_frame_queues;

/* Makes `count` empty queues, numbered from 0. */
mb_status mb_queues_init(mb_frame_queues *queues, unsigned count, uint32_t frames);

/* Also safe on zeroed queues, and after a failed init. */
void mb_queues_release(mb_frame_queues *queues);

/* Makes the frame the newest of `queue`, taking it out of any that it is in. */
void mb_queues_append(mb_frame_queues *queues, unsigned queue, mb_frame_id frame);

/* Moves a member to `queue` with the ticket that it has. */
void mb_queues_transfer(mb_frame_queues *queues, unsigned queue, mb_frame_id frame);

/* Removing a frame that is in no queue changes nothing. */
void mb_queues_remove(mb_frame_queues *queues, mb_frame_id frame);

/* The oldest unpinned frame of `queue`, or MB_NO_FRAME. */
mb_frame_id mb_queues_oldest(mb_frame_queues *queues, unsigned queue);

/* The same for one of two queues; if it has none, that of the other. */
mb_frame_id mb_queues_oldest_preferring(mb_frame_queues *queues, unsigned queue);

/* The next three are only for describing the queues: while they are in use, they and each change
 * of the queues cost O(log B). */

/* A member's place in `queue`, or in MB_ANY_QUEUE, from 1 for the oldest. */
uint32_t mb_queues_place(const mb_frame_queues *queues, unsigned queue, mb_frame_id frame);

/* The oldest member of any queue, pinned or not, whose ticket is at least `ticket`; or
 * MB_NO_FRAME. */
mb_frame_id mb_queues_first_from(const mb_frame_queues *queues, uint64_t ticket);

/* Writes the name of the frame's queue and its place there, such as "T1 #3". */
void mb_queues_describe(const mb_frame_queues *queues, const char *const names[], mb_frame_id frame,
                        char *text, size_t size);

/* The rare part of mb_queues_follow_pins. */
void mb_queues_bring_back(mb_frame_queues *queues, mb_frame_id frame);

/* Pass every event here first, so that the queues know which frames are pinned. */
static inline void mb_queues_follow_pins(mb_frame_queues *queues, mb_frame_id frame,
                                         mb_frame_state state)
{
    if (state == MB_FRAME_LOADED || state == MB_FRAME_PINNED) {
        queues->frames[frame].pinned = true;
    } else if (state == MB_FRAME_UNPINNED) {
        queues->frames[frame].pinned = false;
        if (queues->frames[frame].aside) {
            mb_queues_bring_back(queues, frame);
        }
    }
}

static inline unsigned mb_queues_which(const mb_frame_queues *queues, mb_frame_id frame)
{
    return queues->frames[frame].queue;
}

static inline uint32_t mb_queues_size(const mb_frame_queues *queues, unsigned queue)
{
    return queues->queue[queue].size;
}

static inline uint64_t mb_queues_ticket(const mb_frame_queues *queues, mb_frame_id frame)
{
    return queues->frames[frame].ticket;
}

#endif
