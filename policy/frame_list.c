#include "policy/frame_list.h"

#include "base/error.h"

#include <stdlib.h>

mb_status mb_frame_list_init(mb_frame_list *list, uint32_t frames)
{
    *list = (mb_frame_list){calloc((size_t)frames + 1, sizeof *list->links), frames};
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
    *list = (mb_frame_list){0};
}

uint32_t mb_frame_list_place_from_oldest(const mb_frame_list *list, mb_frame_id frame)
{
    uint32_t place = 0;
    for (; frame != list->anchor; frame = list->links[frame].older) {
        place++;
    }
    return place;
}

uint32_t mb_frame_list_place_from_newest(const mb_frame_list *list, mb_frame_id frame)
{
    uint32_t place = 0;
    for (; frame != list->anchor; frame = list->links[frame].newer) {
        place++;
    }
    return place;
}
