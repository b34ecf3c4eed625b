#include "policy/frame_queues.h"

#include "base/error.h"

#include <stdio.h>
#include <stdlib.h>

mb_status mb_queues_init(mb_frame_queues *queues, unsigned count, uint32_t frames)
{
    *queues =
        (mb_frame_queues){.frames = calloc(frames, sizeof *queues->frames), .frame_count = frames};
    bool ready = queues->frames != NULL && mb_frame_ranks_init(&queues->ranks, frames) == MB_OK;
    for (unsigned queue = 0; ready && queue < count; queue++) {
        ready = mb_frame_list_init(&queues->queue[queue].in_order, frames) == MB_OK &&
                mb_frame_heap_init(&queues->queue[queue].out_of_order, frames) == MB_OK;
    }
    if (!ready) {
        mb_queues_release(queues);
        return MB_FAIL_MEMORY("queues of frames");
    }
    for (mb_frame_id frame = 0; frame < frames; frame++) {
        queues->frames[frame].queue = MB_NO_QUEUE;
    }
    return MB_OK;
}

void mb_queues_release(mb_frame_queues *queues)
{
    for (unsigned queue = 0; queue < MB_MAX_QUEUES; queue++) {
        mb_frame_list_release(&queues->queue[queue].in_order);
        mb_frame_heap_release(&queues->queue[queue].out_of_order);
    }
    free(queues->frames);
    mb_frame_ranks_release(&queues->ranks);
    *queues = (mb_frame_queues){0};
}

static inline void stop_waiting(mb_frame_queue *queue, mb_frame_id frame)
{
    if (mb_frame_list_contains(&queue->in_order, frame)) {
        mb_frame_list_unlink(&queue->in_order, frame);
    } else {
        mb_frame_heap_remove(&queue->out_of_order, frame);
    }
}

void mb_queues_bring_back(mb_frame_queues *queues, mb_frame_id frame)
{
    mb_queued_frame *const member = &queues->frames[frame];
    mb_frame_queue *const queue = &queues->queue[member->queue];
    const mb_frame_id newest = mb_frame_list_newest(&queue->in_order);
    member->aside = false;
    if (newest == MB_NO_FRAME || mb_queues_ticket(queues, newest) < member->ticket) {
        mb_frame_list_append(&queue->in_order, frame);
    } else {
        mb_frame_heap_put(&queue->out_of_order, frame, (mb_priority){.key = member->ticket});
    }
}

/* The queue is in the top bit, which no ticket reaches. */
static uint64_t rank_key(unsigned queue, uint64_t ticket)
{
    _Static_assert(MB_MAX_QUEUES == 2, "one bit names the queue");
    return (uint64_t)queue << 63 | ticket;
}

static void add_rank(const mb_frame_queues *queues, mb_frame_ranks *ranks, mb_frame_id frame)
{
    const mb_queued_frame *const member = &queues->frames[frame];
    if (member->queue != MB_NO_QUEUE) {
        mb_frame_ranks_add(ranks, frame, rank_key(member->queue, member->ticket), 1);
    }
}

MB_NOINLINE static void replace_rank(mb_frame_queues *queues, mb_frame_id frame)
{
    if (mb_frame_ranks_keep(&queues->ranks)) {
        mb_frame_ranks_remove(&queues->ranks, frame);
        add_rank(queues, &queues->ranks, frame);
    }
}

/* Every change of a frame's queue or ticket ends with this. */
static inline void update_rank(mb_frame_queues *queues, mb_frame_id frame)
{
    if (MB_UNLIKELY(queues->ranks.is_in_use)) {
        replace_rank(queues, frame);
    }
}

static inline void leave_queue(mb_frame_queues *queues, mb_frame_id frame)
{
    mb_queued_frame *const member = &queues->frames[frame];
    if (member->queue != MB_NO_QUEUE) {
        mb_frame_queue *const queue = &queues->queue[member->queue];
        member->queue = MB_NO_QUEUE;
        member->aside = false;
        queue->size--;
        stop_waiting(queue, frame);
    }
}

void mb_queues_remove(mb_frame_queues *queues, mb_frame_id frame)
{
    leave_queue(queues, frame);
    update_rank(queues, frame);
}

static inline void change_queue(mb_frame_queues *queues, unsigned queue, mb_frame_id frame)
{
    leave_queue(queues, frame);
    queues->frames[frame].queue = (uint8_t)queue;
    queues->queue[queue].size++;
}

void mb_queues_append(mb_frame_queues *queues, unsigned queue, mb_frame_id frame)
{
    change_queue(queues, queue, frame);
    queues->frames[frame].ticket = ++queues->last_ticket;
    mb_frame_list_append(&queues->queue[queue].in_order, frame);
    update_rank(queues, frame);
}

void mb_queues_transfer(mb_frame_queues *queues, unsigned queue, mb_frame_id frame)
{
    if (mb_queues_which(queues, frame) != queue) {
        change_queue(queues, queue, frame);
        mb_queues_bring_back(queues, frame);
        update_rank(queues, frame);
    }
}

static mb_frame_id oldest_waiting(const mb_frame_queues *queues, const mb_frame_queue *queue)
{
    const mb_frame_id in_list = mb_frame_list_oldest(&queue->in_order);
    const mb_frame_id in_heap = mb_frame_heap_first(&queue->out_of_order);
    if (in_list == MB_NO_FRAME || in_heap == MB_NO_FRAME) {
        return in_heap == MB_NO_FRAME ? in_list : in_heap;
    }
    return mb_queues_ticket(queues, in_list) < mb_queues_ticket(queues, in_heap) ? in_list
                                                                                 : in_heap;
}

mb_frame_id mb_queues_oldest(mb_frame_queues *queues, unsigned queue)
{
    for (;;) {
        const mb_frame_id frame = oldest_waiting(queues, &queues->queue[queue]);
        if (frame == MB_NO_FRAME || !queues->frames[frame].pinned) {
            return frame;
        }
        queues->frames[frame].aside = true;
        stop_waiting(&queues->queue[queue], frame);
    }
}

mb_frame_id mb_queues_oldest_preferring(mb_frame_queues *queues, unsigned queue)
{
    const mb_frame_id frame = mb_queues_oldest(queues, queue);
    return frame != MB_NO_FRAME ? frame : mb_queues_oldest(queues, 1 - queue);
}

static const mb_frame_ranks *get_ranks(const mb_frame_queues *queues)
{
    const bool is_filled = queues->ranks.is_in_use;
    mb_frame_ranks *const ranks = mb_frame_ranks_use(&queues->ranks);
    for (mb_frame_id frame = 0; !is_filled && frame < queues->frame_count; frame++) {
        add_rank(queues, ranks, frame);
    }
    return ranks;
}

/* How many members of `queue` have a ticket that is at most `ticket`. */
static uint32_t count_up_to(const mb_frame_queues *queues, unsigned queue, uint64_t ticket)
{
    const uint32_t in_earlier_queue = queue == 1 ? mb_queues_size(queues, 0) : 0;
    return mb_frame_ranks_count_below(get_ranks(queues), rank_key(queue, ticket + 1)) -
           in_earlier_queue;
}

uint32_t mb_queues_place(const mb_frame_queues *queues, unsigned queue, mb_frame_id frame)
{
    const uint64_t ticket = mb_queues_ticket(queues, frame);
    return queue == MB_ANY_QUEUE ? count_up_to(queues, 0, ticket) + count_up_to(queues, 1, ticket)
                                 : count_up_to(queues, queue, ticket);
}

mb_frame_id mb_queues_first_from(const mb_frame_queues *queues, uint64_t ticket)
{
    mb_frame_id first = MB_NO_FRAME;
    for (unsigned queue = 0; queue < MB_MAX_QUEUES; queue++) {
        const mb_frame_id frame =
            mb_frame_ranks_first_from(get_ranks(queues), rank_key(queue, ticket));
        if (frame != MB_NO_FRAME && mb_queues_which(queues, frame) == queue &&
            (first == MB_NO_FRAME ||
             mb_queues_ticket(queues, frame) < mb_queues_ticket(queues, first))) {
            first = frame;
        }
    }
    return first;
}

void mb_queues_describe(const mb_frame_queues *queues, const char *const names[], mb_frame_id frame,
                        char *text, size_t size)
{
    const unsigned queue = mb_queues_which(queues, frame);
    if (queue != MB_NO_QUEUE) {
        snprintf(text, size, "%s #%u", names[queue], mb_queues_place(queues, queue, frame));
    }
}
