#include "tests/policy/model.h"

#include <string.h>

bool model_is_released(const model *state, mb_page_id page)
{
    return page != MB_NO_PAGE && state->pages[page].frame != MB_NO_FRAME &&
           state->pages[page].pin_count == 0;
}

bool model_is_hit(model_event event)
{
    return event.state == MB_FRAME_PINNED || event.state == MB_FRAME_REPINNED;
}

bool model_is_departure(model_event event)
{
    return event.state == MB_FRAME_EVICTED || event.state == MB_FRAME_FREE;
}

mb_page_id model_smallest(const model *state, uint64_t (*rank)(const model *, const model_page *))
{
    mb_page_id best = MB_NO_PAGE;
    uint64_t best_rank = UINT64_MAX;
    for (mb_frame_id frame = 0; frame < state->frames; frame++) {
        const mb_page_id page = state->resident[frame];
        if (model_is_released(state, page) && rank(state, &state->pages[page]) < best_rank) {
            best = page;
            best_rank = rank(state, &state->pages[page]);
        }
    }
    return best;
}

mb_page_id model_oldest(const model *state, const sequence *first, const sequence *second)
{
    for (uint32_t index = 0; index < first->count + second->count; index++) {
        const mb_page_id page =
            index < first->count ? first->pages[index] : second->pages[index - first->count];
        if (model_is_released(state, page)) {
            return page;
        }
    }
    return MB_NO_PAGE;
}

static uint32_t index_of(const sequence *list, mb_page_id page)
{
    uint32_t index = 0;
    while (index < list->count && list->pages[index] != page) {
        index++;
    }
    return index;
}

bool sequence_has(const sequence *list, mb_page_id page)
{
    return index_of(list, page) < list->count;
}

bool sequence_remove(sequence *list, mb_page_id page)
{
    const uint32_t index = index_of(list, page);
    if (index == list->count) {
        return false;
    }
    list->count--;
    memmove(&list->pages[index], &list->pages[index + 1], (list->count - index) * sizeof page);
    return true;
}

void sequence_append(sequence *list, mb_page_id page)
{
    sequence_remove(list, page);
    list->pages[list->count++] = page;
}

void sequence_trim(sequence *list, uint64_t count)
{
    while (list->count > count) {
        sequence_remove(list, list->pages[0]);
    }
}
