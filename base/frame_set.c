#include "base/frame_set.h"

#include "base/error.h"

#include <stdlib.h>

enum { WORD_BITS = 64 };

static uint64_t bit_of(uint32_t index)
{
    return UINT64_C(1) << (index % WORD_BITS);
}

static uint32_t lowest_bit(uint64_t word)
{
    return (uint32_t)__builtin_ctzll(word);
}

mb_status mb_frame_set_init(mb_frame_set *set, uint32_t frames)
{
    /* Each level has room for one bit more than it needs, so a search may start just past the end.
     */
    size_t starts[MB_FRAME_SET_LEVELS];
    size_t total = 0;
    size_t words = frames;
    *set = (mb_frame_set){0};
    do {
        words = words / WORD_BITS + 1;
        starts[set->level_count++] = total;
        total += words;
    } while (words > 1);

    uint64_t *const memory = calloc(total, sizeof *memory);
    if (memory == NULL) {
        return MB_FAIL_MEMORY("a set of frames");
    }
    set->levels[0] = memory;
    for (unsigned level = 1; level < set->level_count; level++) {
        set->levels[level] = memory + starts[level];
    }
    return MB_OK;
}

void mb_frame_set_release(mb_frame_set *set)
{
    free(set->levels[0]);
    *set = (mb_frame_set){0};
}

void mb_frame_set_add(mb_frame_set *set, mb_frame_id frame)
{
    uint32_t index = frame;
    for (unsigned level = 0; level < set->level_count; level++, index /= WORD_BITS) {
        uint64_t *const word = &set->levels[level][index / WORD_BITS];
        const bool was_empty = *word == 0;
        *word |= bit_of(index);
        if (!was_empty) {
            return;
        }
    }
}

void mb_frame_set_remove(mb_frame_set *set, mb_frame_id frame)
{
    uint32_t index = frame;
    for (unsigned level = 0; level < set->level_count; level++, index /= WORD_BITS) {
        uint64_t *const word = &set->levels[level][index / WORD_BITS];
        *word &= ~bit_of(index);
        if (*word != 0) {
            return;
        }
    }
}

mb_frame_id mb_frame_set_next(const mb_frame_set *set, mb_frame_id from)
{
    /* Climb until a word has a bit at or after the position, then follow the lowest bits down. */
    uint32_t index = from;
    for (unsigned level = 0; level < set->level_count; level++) {
        const uint64_t rest = set->levels[level][index / WORD_BITS] >> (index % WORD_BITS);
        if (rest != 0) {
            index += lowest_bit(rest);
            while (level-- > 0) {
                index = index * WORD_BITS + lowest_bit(set->levels[level][index]);
            }
            return index;
        }
        index = index / WORD_BITS + 1;
    }
    return MB_NO_FRAME;
}
