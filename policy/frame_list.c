#include "policy/frame_list.h"

#include "base/error.h"

#include <stdlib.h>

mb_status mb_frame_list_init(mb_frame_list *list, uint32_t frames)
{
    *list =
        (mb_frame_list){.links = calloc((size_t)frames + 1, sizeof *list->links), .anchor = frames};
    if (list->links == NULL) {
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
    free(list->ranks);
    *list = (mb_frame_list){0};
}

/* The ranks of all members, or NULL. They only repeat what the links say, so to build them does
 * not change the list. An append does not tell them: the frames that they lack are the newest. */
static const mb_frame_ranks *update_ranks(const mb_frame_list *list)
{
    if (list->ranks == NULL) {
        ((mb_frame_list *)list)->ranks = mb_frame_ranks_create(list->anchor);
    }
    mb_frame_ranks *const ranks = list->ranks;
    if (ranks == NULL) {
        return NULL;
    }
    mb_frame_id frame = list->links[list->anchor].older;
    while (frame != list->anchor && !mb_frame_ranks_contains(ranks, frame)) {
        frame = list->links[frame].older;
    }
    uint64_t key = frame != list->anchor ? mb_frame_ranks_key(ranks, frame) : 0;
    while ((frame = list->links[frame].newer) != list->anchor) {
        mb_frame_ranks_add(ranks, frame, ++key);
    }
    mb_frame_ranks_note_use(ranks);
    return ranks;
}

uint32_t mb_frame_list_place_from_oldest(const mb_frame_list *list, mb_frame_id frame)
{
    const mb_frame_ranks *const ranks = update_ranks(list);
    if (ranks != NULL) {
        return 1 + mb_frame_ranks_count_below(ranks, mb_frame_ranks_key(ranks, frame));
    }
    uint32_t place = 0;
    for (; frame != list->anchor; frame = list->links[frame].older) {
        place++;
    }
    return place;
}

uint32_t mb_frame_list_place_from_newest(const mb_frame_list *list, mb_frame_id frame)
{
    const uint32_t count = mb_frame_list_place_from_oldest(list, mb_frame_list_newest(list));
    return 1 + count - mb_frame_list_place_from_oldest(list, frame);
}
