#include "base/frame_heap.h"
#include "base/random.h"
#include "tests/support/harness.h"

TEST(frame_heap, agrees_with_an_array)
{
    enum { FRAMES = 40 };
    uint64_t ranks[FRAMES] = {0}; /* key and tie as one number; 0 for no member */
    mb_frame_heap heap;
    CHECK_OK(mb_frame_heap_init(&heap, FRAMES));
    mb_random random = {1};
    for (uint64_t step = 1; step < 5000; step++) {
        const mb_frame_id frame = mb_random_below(&random, FRAMES);
        const uint64_t key = mb_random_below(&random, 8);
        if (key < 3) {
            ranks[frame] = 0;
            mb_frame_heap_remove(&heap, frame);
        } else {
            ranks[frame] = key << 32 | step;
            mb_frame_heap_put(&heap, frame, (mb_priority){key, step});
        }
        mb_frame_id first = MB_NO_FRAME;
        for (mb_frame_id each = 0; each < FRAMES; each++) {
            if (ranks[each] != 0 && (first == MB_NO_FRAME || ranks[each] < ranks[first])) {
                first = each;
            }
        }
        CHECK_EQUAL(mb_frame_heap_first(&heap), first);
        CHECK_EQUAL(mb_frame_heap_contains(&heap, frame), ranks[frame] != 0);
    }
    mb_frame_heap_release(&heap);
}
