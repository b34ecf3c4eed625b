/* To find a member's place, we count from the nearest milestone instead of from the end.
 *
 * One frame of each block of 16 frame numbers is a milestone. Which one is chosen by a hash, so a
 * milestone is about 16 steps away in whatever order the frames stand. Only milestones are in the
 * tree of ranks, under the number of their block, which keeps the tree at 2 bytes for each frame.
 * Each counts itself and the members between it and the next older milestone.
 *
 * An append does not tell the tree. So the newest milestones may be missing from it, until the next
 * question adds them. */
#include "policy/frame_list.h"

#include "base/error.h"

#include <stdlib.h>

enum { BLOCK = 16 };

mb_status mb_frame_list_init(mb_frame_list *list, uint32_t frames)
{
    *list =
        (mb_frame_list){.links = calloc((size_t)frames + 1, sizeof *list->links), .anchor = frames};
    if (list->links == NULL || mb_frame_ranks_init(&list->ranks, frames / BLOCK + 1) != MB_OK) {
        mb_frame_list_release(list);
        return MB_FAIL_MEMORY("a list of frames");
    }
    for (mb_frame_id frame = 0; frame <= frames; frame++) {
        list->links[frame] = (mb_frame_link){frame, frame};
    }
    return MB_OK;
}

void mb_frame_list_release(mb_frame_list *list)
{
    free(list->links);
    mb_frame_ranks_release(&list->ranks);
    *list = (mb_frame_list){0};
}

static bool is_milestone(mb_frame_id frame)
{
    return mb_random_below(&(mb_random){frame / BLOCK}, BLOCK) == frame % BLOCK;
}

static bool is_ranked(const mb_frame_list *list, mb_frame_id frame)
{
    return frame != list->anchor && is_milestone(frame) &&
           mb_frame_ranks_contains(&list->ranks, frame / BLOCK);
}

/* The key of a ranked milestone, or 0 for the anchor. */
static uint64_t key_of(const mb_frame_list *list, mb_frame_id milestone)
{
    return milestone != list->anchor ? mb_frame_ranks_key(&list->ranks, milestone / BLOCK) : 0;
}

/* Walks from `frame` toward the oldest, up to a ranked milestone or the anchor. */
static mb_frame_id find_ranked(const mb_frame_list *list, mb_frame_id frame, uint32_t *steps)
{
    for (*steps = 0; frame != list->anchor && !is_ranked(list, frame); ++*steps) {
        frame = list->links[frame].older;
    }
    return frame;
}

static void rank_new_milestones(const mb_frame_list *list)
{
    mb_frame_ranks *const ranks = mb_frame_ranks_use(&list->ranks);
    uint32_t steps;
    mb_frame_id frame = find_ranked(list, list->links[list->anchor].older, &steps);
    uint64_t key = key_of(list, frame);
    for (uint32_t count = 1; steps > 0; steps--, count++) {
        frame = list->links[frame].newer;
        if (is_milestone(frame)) {
            mb_frame_ranks_add(ranks, frame / BLOCK, ++key, count);
            count = 0;
        }
    }
}

void mb_frame_list_remove_ranked(mb_frame_list *list, mb_frame_id frame)
{
    mb_frame_ranks *const ranks = &list->ranks;
    if (mb_frame_ranks_keep(ranks) && mb_frame_list_contains(list, frame)) {
        /* The next newer milestone counts one member less. If the frame is a milestone itself, it
         * also takes over those that the frame counted. */
        const uint32_t taken_over =
            is_milestone(frame) ? mb_frame_ranks_remove(ranks, frame / BLOCK) : 0;
        mb_frame_id next = list->links[frame].newer;
        while (next != list->anchor && !is_milestone(next)) {
            next = list->links[next].newer;
        }
        if (is_ranked(list, next)) {
            const uint64_t key = key_of(list, next);
            const uint32_t count = mb_frame_ranks_remove(ranks, next / BLOCK);
            mb_frame_ranks_add(ranks, next / BLOCK, key, count + taken_over - 1);
        }
    }
    mb_frame_list_unlink(list, frame);
}

uint32_t mb_frame_list_place_from_oldest(const mb_frame_list *list, mb_frame_id frame)
{
    rank_new_milestones(list);
    uint32_t steps;
    const mb_frame_id milestone = find_ranked(list, frame, &steps);
    return mb_frame_ranks_count_below(&list->ranks, key_of(list, milestone) + 1) + steps;
}

uint32_t mb_frame_list_place_from_newest(const mb_frame_list *list, mb_frame_id frame)
{
    const uint32_t count = mb_frame_list_place_from_oldest(list, mb_frame_list_newest(list));
    return 1 + count - mb_frame_list_place_from_oldest(list, frame);
}
