/* A set of small numbers that can grow, for remembering what changed. Going through it costs time
 * for its members only, which is why a sync costs nothing for the rest of the file.
 * A zeroed struct is an empty set without room. */
#ifndef STORAGE_NUMBER_SET_H
#define STORAGE_NUMBER_SET_H

#include "base/frame_set.h"

typedef struct mb_number_set {
    mb_frame_set members;
    uint32_t capacity; /* members are below this */
} mb_number_set;

#define MB_NO_NUMBER MB_NO_FRAME

/* Makes room for the numbers below `capacity`, which is at most 2^31. */
mb_status mb_number_set_reserve(mb_number_set *set, uint32_t capacity);
void mb_number_set_release(mb_number_set *set);

static inline void mb_number_set_add(mb_number_set *set, uint32_t number)
{
    mb_frame_set_add(&set->members, number);
}

static inline void mb_number_set_remove(mb_number_set *set, uint32_t number)
{
    mb_frame_set_remove(&set->members, number);
}

/* The numbers from 64 * `word` on, a bit for each. */
static inline uint64_t mb_number_set_word(const mb_number_set *set, uint32_t word)
{
    return set->members.levels[0][word];
}

static inline bool mb_number_set_has(const mb_number_set *set, uint32_t number)
{
    return (mb_number_set_word(set, number / 64) >> number % 64 & 1) != 0;
}

/* The lowest member that is at least `from`, or MB_NO_NUMBER. */
static inline uint32_t mb_number_set_next(const mb_number_set *set, uint32_t from)
{
    return from < set->capacity ? mb_frame_set_next(&set->members, from) : MB_NO_NUMBER;
}

/* Goes through the members in rising order. The body may remove `number`. */
#define MB_FOR_EACH_NUMBER(number, set)                                                            \
    for (uint32_t number = mb_number_set_next(set, 0); (number) != MB_NO_NUMBER;                   \
         (number) = mb_number_set_next(set, (number) + 1))

#endif
