#include "base/frame_heap.h"

#include "base/error.h"

#include <stdlib.h>

mb_status mb_frame_heap_init(mb_frame_heap *heap, uint32_t frames)
{
    *heap = (mb_frame_heap){
        .entries = calloc((size_t)frames + 1, sizeof *heap->entries),
        .places = calloc(frames, sizeof *heap->places),
    };
    if (heap->entries == NULL || heap->places == NULL) {
        mb_frame_heap_release(heap);
        return MB_FAIL_MEMORY("a heap of frames");
    }
    return MB_OK;
}

void mb_frame_heap_release(mb_frame_heap *heap)
{
    free(heap->entries);
    free(heap->places);
    *heap = (mb_frame_heap){0};
}

static bool comes_before(mb_priority a, mb_priority b)
{
    return a.key != b.key ? a.key < b.key : a.tie < b.tie;
}

static void store(mb_frame_heap *heap, uint32_t place, mb_frame_heap_entry entry)
{
    heap->entries[place] = entry;
    heap->places[entry.frame] = place;
}

/* Moves the hole at `place` up or down to where `entry` belongs, and fills it. */
static void settle(mb_frame_heap *heap, uint32_t place, mb_frame_heap_entry entry)
{
    const mb_frame_heap_entry *const entries = heap->entries;
    const uint32_t count = heap->count;
    while (place > 1 && comes_before(entry.priority, entries[place / 2].priority)) {
        store(heap, place, entries[place / 2]);
        place /= 2;
    }
    for (uint32_t child = 2 * place; child <= count; child = 2 * place) {
        if (child < count && comes_before(entries[child + 1].priority, entries[child].priority)) {
            child++;
        }
        if (!comes_before(entries[child].priority, entry.priority)) {
            break;
        }
        store(heap, place, entries[child]);
        place = child;
    }
    store(heap, place, entry);
}

void mb_frame_heap_put(mb_frame_heap *heap, mb_frame_id frame, mb_priority priority)
{
    const uint32_t place = heap->places[frame] != 0 ? heap->places[frame] : ++heap->count;
    settle(heap, place, (mb_frame_heap_entry){priority, frame});
}

void mb_frame_heap_remove(mb_frame_heap *heap, mb_frame_id frame)
{
    const uint32_t place = heap->places[frame];
    if (place == 0) {
        return;
    }
    heap->places[frame] = 0;
    const uint32_t last = heap->count--;
    if (place != last) {
        settle(heap, place, heap->entries[last]);
    }
}
