#include "storage/cow/slots.h"

#include "base/compiler.h"

/* To keep a run in one piece, the file may grow while its holes are at most this share of what is
 * in use. Beyond that runs are split to fill the holes, so the file's size stays bounded. */
enum { HOLES_TOLERATED_ONE_IN = 4 };

mb_status mb_slots_reserve(mb_slots *slots, uint64_t count)
{
    const uint32_t capacity = (uint32_t)MB_MIN(count, MB_MAX_SLOTS);
    mb_number_set *const sets[] = {&slots->fresh, &slots->retired, &slots->expiring};
    for (size_t i = 0; i < MB_COUNT_OF(sets); i++) {
        const mb_status status = mb_number_set_reserve(sets[i], capacity);
        if (status != MB_OK) {
            return status;
        }
    }
    /* Last, because its capacity is taken to be that of all four. */
    return mb_run_map_reserve(&slots->in_use, capacity);
}

void mb_slots_release(mb_slots *slots)
{
    mb_run_map_release(&slots->in_use);
    mb_number_set_release(&slots->fresh);
    mb_number_set_release(&slots->retired);
    mb_number_set_release(&slots->expiring);
}

bool mb_slots_claim(mb_slots *slots, uint32_t slot)
{
    const bool was_free = !mb_run_map_is_used(&slots->in_use, slot);
    slots->in_use.words[slot / 64] |= UINT64_C(1) << slot % 64;
    return was_free;
}

/* The lowest slots are taken first: overwriting is cheaper than growing, and holes that are filled
 * in order flush in order. */
uint32_t mb_slots_take(mb_slots *slots, uint32_t wanted, uint32_t *first)
{
    mb_run_map *const in_use = &slots->in_use;
    const uint32_t holes = slots->file_end - in_use->used;
    const bool may_grow = holes <= in_use->used / HOLES_TOLERATED_ONE_IN;
    const uint32_t limit = may_grow ? in_use->capacity : MB_MIN(slots->file_end, in_use->capacity);
    for (uint32_t count = wanted; count > 0; count /= 2) {
        *first = mb_run_map_find(in_use, count);
        if (*first + count <= limit) {
            mb_run_map_mark(in_use, *first, count, true);
            slots->file_end = MB_MAX(slots->file_end, *first + count);
            return count;
        }
    }
    return 0;
}

void mb_slots_give_back(mb_slots *slots, uint32_t first, uint32_t count)
{
    mb_run_map_mark(&slots->in_use, first, count, false);
}

void mb_slots_fill(mb_slots *slots, uint32_t slot)
{
    mb_number_set_add(&slots->fresh, slot);
}

void mb_slots_vacate(mb_slots *slots, uint32_t slot)
{
    if (mb_number_set_has(&slots->fresh, slot)) {
        mb_number_set_remove(&slots->fresh, slot);
        mb_slots_give_back(slots, slot, 1);
    } else {
        mb_number_set_add(&slots->retired, slot);
    }
}

void mb_slots_revive(mb_slots *slots, uint32_t slot)
{
    mb_number_set_remove(&slots->retired, slot);
    mb_number_set_remove(&slots->expiring, slot);
}

void mb_slots_freeze(mb_slots *slots)
{
    MB_FOR_EACH_NUMBER (slot, &slots->fresh) {
        mb_number_set_remove(&slots->fresh, slot);
    }
    MB_FOR_EACH_NUMBER (slot, &slots->retired) {
        mb_number_set_remove(&slots->retired, slot);
        mb_number_set_add(&slots->expiring, slot);
    }
}

/* Empties the set, and frees its slots a run at a time. */
static void free_all(mb_slots *slots, mb_number_set *set)
{
    MB_FOR_EACH_NUMBER (first, set) {
        uint32_t end = first;
        for (; end < set->capacity && mb_number_set_has(set, end); end++) {
            mb_number_set_remove(set, end);
        }
        mb_slots_give_back(slots, first, end - first);
    }
}

void mb_slots_expire(mb_slots *slots)
{
    free_all(slots, &slots->expiring);
}

void mb_slots_drop_fresh(mb_slots *slots)
{
    free_all(slots, &slots->fresh);
}
