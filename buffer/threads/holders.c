#include "buffer/threads/holders.h"

#include "base/error.h"

#include <stdlib.h>

mb_status mb_holders_add(mb_holders *holders, mb_frame_id frame, mb_latch_mode mode)
{
    if (holders->count == holders->capacity) {
        const size_t capacity = 2 * holders->capacity + 16;
        mb_holder *const list = realloc(holders->list, capacity * sizeof *list);
        if (list == NULL) {
            return MB_FAIL_MEMORY("the list of threads' latches and updates");
        }
        holders->list = list;
        holders->capacity = capacity;
    }
    holders->list[holders->count++] = (mb_holder){pthread_self(), frame, mode};
    return MB_OK;
}

mb_holder *mb_holders_find_mine(const mb_holders *holders, mb_frame_id frame)
{
    const pthread_t self = pthread_self();
    for (size_t i = holders->count; i-- > 0;) {
        mb_holder *const holder = &holders->list[i];
        if (pthread_equal(holder->thread, self) &&
            (frame == MB_NO_FRAME || holder->frame == frame)) {
            return holder;
        }
    }
    return NULL;
}

bool mb_holders_remove_mine(mb_holders *holders, mb_frame_id frame)
{
    mb_holder *const holder = mb_holders_find_mine(holders, frame);
    if (holder != NULL) {
        *holder = holders->list[--holders->count];
    }
    return holder != NULL;
}
