/* Simplified 2Q. At its last unpin, a frame in neither queue goes to the front of A1, and a frame
 * in either goes to the front of Am. A frame stays in its queue, and counts toward its size, while
 * it is pinned. The victim is the unpinned frame nearest the tail of A1, if A1 holds at least half
 * the frames (rounded down) or Am is empty; else that of Am. If that queue has none, the other is
 * used.
 *
 * Source: Johnson and Shasha, "2Q: A Low Overhead High Performance Buffer Management Replacement
 * Algorithm", VLDB 1994, as Berkeley's course CS186 sets it. */
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/frame_list.h"
#include "policy/text.h"

#include <stdio.h>
#include <stdlib.h>

typedef enum queue_id { NEITHER, A1, AM } queue_id;

static const char *const names[] = {[NEITHER] = "new", [A1] = "A1", [AM] = "Am"};

/* A pinned frame's place does not matter, because its last unpin will move it. So a list holds only
 * the unpinned members of a queue, and no search passes a pinned one. */
typedef struct two_queue_policy {
    mb_frame_list unpinned[AM + 1]; /* the tail is the oldest; that for NEITHER is not used */
    uint32_t sizes[AM + 1];         /* pinned members included */
    uint32_t threshold;
    uint8_t queue_of[]; /* a queue_id for each frame */
} two_queue_policy;

static void destroy(void *self)
{
    two_queue_policy *const queues = self;
    mb_frame_list_release(&queues->unpinned[A1]);
    mb_frame_list_release(&queues->unpinned[AM]);
    free(queues);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    two_queue_policy *const queues = calloc(1, sizeof *queues + setup->frames);
    if (queues == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    if (mb_frame_list_init(&queues->unpinned[A1], setup->frames) != MB_OK ||
        mb_frame_list_init(&queues->unpinned[AM], setup->frames) != MB_OK) {
        destroy(queues);
        return MB_ERR_NO_MEMORY;
    }
    queues->sizes[NEITHER] = setup->frames;
    queues->threshold = setup->frames / 2;
    *self = queues;
    return MB_OK;
}

static void move(two_queue_policy *queues, mb_frame_id frame, queue_id queue)
{
    queues->sizes[queues->queue_of[frame]]--;
    queues->sizes[queue]++;
    queues->queue_of[frame] = (uint8_t)queue;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, MB_UNUSED unsigned flags)
{
    two_queue_policy *const queues = self;
    if (frame == MB_NO_FRAME) {
        return;
    }
    const queue_id queue = queues->queue_of[frame];
    if (state == MB_FRAME_UNPINNED) {
        const queue_id next = queue == NEITHER ? A1 : AM;
        move(queues, frame, next);
        mb_frame_list_append(&queues->unpinned[next], frame);
    } else if (queue != NEITHER) {
        mb_frame_list_remove(&queues->unpinned[queue], frame);
        if (mb_frame_is_emptied(frame, state)) {
            move(queues, frame, NEITHER);
        }
    }
}

static queue_id preferred_queue(const two_queue_policy *queues)
{
    return queues->sizes[A1] >= queues->threshold || queues->sizes[AM] == 0 ? A1 : AM;
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    const two_queue_policy *const queues = self;
    const queue_id first = preferred_queue(queues);
    const mb_frame_id victim = mb_frame_list_oldest(&queues->unpinned[first]);
    return victim != MB_NO_FRAME ? victim
                                 : mb_frame_list_oldest(&queues->unpinned[first == A1 ? AM : A1]);
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const two_queue_policy *const queues = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "A1=%u Am=%u", queues->sizes[A1], queues->sizes[AM]);
        return;
    }
    const queue_id queue = queues->queue_of[frame];
    snprintf(text, size, "%s", names[queue]);
    if (queue != NEITHER && mb_frame_list_contains(&queues->unpinned[queue], frame)) {
        mb_text_append(text, size, " #%u",
                       mb_frame_list_place_from_oldest(&queues->unpinned[queue], frame));
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const two_queue_policy *const queues = self;
    snprintf(text, size, "A1 holds %u, %s B/2=%u", queues->sizes[A1],
             queues->sizes[A1] >= queues->threshold ? "at least" : "less than", queues->threshold);
    const queue_id queue = queues->queue_of[victim];
    const queue_id wanted = queues->sizes[A1] >= queues->threshold ? A1 : AM;
    mb_text_append_choice(text, size, names[wanted], names[queue]);
}

const mb_policy_type mb_two_queue_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "2q",
    .summary = "simplified 2Q: pages used once wait in A1, pages used again in Am",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
