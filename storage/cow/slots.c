#include "storage/cow/slots.h"

#include "base/compiler.h"

/* To keep a run in one piece, the file may grow while its free slots are at most this share of
 * those in use. Beyond that, runs are split to fill the gaps, so the file's size stays bounded. */
enum { FREE_TOLERATED_ONE_IN = 4 };

mb_status mb_slots_reserve(mb_slots *slots, uint64_t count)
{
    const uint32_t capacity = (uint32_t)MB_MIN(count, MB_MAX_SLOTS);
    mb_number_set *const sets[] = {&slots->fresh, &slots->retired, &slots->expiring, &slots->held};
    for (size_t i = 0; i < MB_COUNT_OF(sets); i++) {
        const mb_status status = mb_number_set_reserve(sets[i], capacity);
        if (status != MB_OK) {
            return status;
        }
    }
    /* Last, because its capacity is taken to be that of all five. */
    return mb_run_map_reserve(&slots->in_use, capacity);
}

void mb_slots_release(mb_slots *slots)
{
    mb_run_map_release(&slots->in_use);
    mb_number_set_release(&slots->fresh);
    mb_number_set_release(&slots->retired);
    mb_number_set_release(&slots->expiring);
    mb_number_set_release(&slots->held);
}

bool mb_slots_claim(mb_slots *slots, uint32_t slot)
{
    const bool was_free = !mb_run_map_is_used(&slots->in_use, slot);
    slots->in_use.words[slot / 64] |= UINT64_C(1) << slot % 64;
    return was_free;
}

/* How many of the file's free slots may be taken. */
static uint32_t surplus(const mb_slots *slots, uint32_t spare)
{
    return mb_slots_free_count(slots) - MB_MIN(spare, mb_slots_free_count(slots));
}

/* Takes as much of the free run at `first` as there is memory for. */
static uint32_t take_at(mb_slots *slots, uint32_t first, uint32_t count)
{
    if (first >= slots->in_use.capacity) {
        return 0;
    }
    count = MB_MIN(count, slots->in_use.capacity - first);
    mb_run_map_mark(&slots->in_use, first, count, true);
    slots->file_end = MB_MAX(slots->file_end, first + count);
    return count;
}

/* Low slots are taken first: overwriting is cheaper than growing, and gaps that are filled in order
 * reach the disk in order. */
uint32_t mb_slots_take_run(mb_slots *slots, uint32_t wanted, uint32_t spare, uint32_t *first)
{
    const mb_run_map *const in_use = &slots->in_use;
    const uint32_t usable = surplus(slots, spare);
    if (usable == 0) {
        *first = slots->file_end;
        return take_at(slots, *first, wanted);
    }
    if (usable <= in_use->used / FREE_TOLERATED_ONE_IN) {
        *first = mb_run_map_find(in_use, wanted);
        if (MB_MIN(wanted, slots->file_end - *first) > usable) {
            *first = slots->file_end;
        }
        if ((uint64_t)*first + wanted <= in_use->capacity) {
            return take_at(slots, *first, wanted);
        }
    }
    for (uint32_t count = MB_MIN(wanted, usable); count > 0; count /= 2) {
        *first = mb_run_map_find(in_use, count);
        if (*first + count <= MB_MIN(slots->file_end, in_use->capacity)) {
            return take_at(slots, *first, count);
        }
    }
    return 0;
}

uint32_t mb_slots_take_lowest(mb_slots *slots, uint32_t wanted, uint32_t spare, uint32_t *first)
{
    const uint32_t usable = surplus(slots, spare);
    if (usable == 0) {
        *first = slots->file_end;
        return take_at(slots, *first, 1);
    }
    *first = mb_run_map_find(&slots->in_use, 1);
    const uint32_t end = MB_MIN(*first + MB_MIN(wanted, usable), slots->in_use.capacity);
    return take_at(slots, *first, mb_run_map_scan(&slots->in_use, *first, end, true) - *first);
}

static void set_free(mb_slots *slots, uint32_t first, uint32_t count)
{
    mb_run_map_mark(&slots->in_use, first, count, false);
}

/* A write that failed has not made the file longer, so its slots must not count as free ones. */
void mb_slots_give_back(mb_slots *slots, uint32_t first, uint32_t count)
{
    set_free(slots, first, count);
    slots->file_end = MB_MAX(slots->written_end, mb_run_map_end(&slots->in_use));
}

void mb_slots_fill(mb_slots *slots, uint32_t slot)
{
    mb_number_set_add(&slots->fresh, slot);
    slots->written_end = MB_MAX(slots->written_end, slot + 1);
}

void mb_slots_vacate(mb_slots *slots, uint32_t slot)
{
    if (mb_number_set_has(&slots->fresh, slot)) {
        mb_number_set_remove(&slots->fresh, slot);
        set_free(slots, slot, 1);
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

/* Frees the members that are not held, a run at a time, and says how many. */
static uint32_t free_unless(mb_slots *slots, mb_number_set *set, mb_slot_test *is_held,
                            const void *context)
{
    const uint32_t used = slots->in_use.used;
    MB_FOR_EACH_NUMBER (first, set) {
        uint32_t end = first;
        for (; end < set->capacity && mb_number_set_has(set, end) && !is_held(context, end);
             end++) {
            mb_number_set_remove(set, end);
        }
        if (end > first) {
            set_free(slots, first, end - first);
        }
    }
    return used - slots->in_use.used;
}

void mb_slots_expire(mb_slots *slots, mb_slot_test *is_held, const void *context)
{
    free_unless(slots, &slots->expiring, is_held, context);
    MB_FOR_EACH_NUMBER (slot, &slots->expiring) {
        mb_number_set_remove(&slots->expiring, slot);
        mb_number_set_add(&slots->held, slot);
        slots->held_count++;
    }
}

void mb_slots_review_held(mb_slots *slots, mb_slot_test *is_held, const void *context)
{
    slots->held_count -= free_unless(slots, &slots->held, is_held, context);
}

mb_status mb_slots_expire_all_free(mb_slots *slots)
{
    const mb_status status = mb_slots_reserve(slots, slots->file_end);
    if (status != MB_OK) {
        return status;
    }
    for (uint32_t slot = 0; slot < slots->file_end; slot++) {
        if (mb_slots_claim(slots, slot)) {
            mb_number_set_add(&slots->expiring, slot);
        }
    }
    mb_run_map_rebuild(&slots->in_use);
    return MB_OK;
}

static bool is_never_held(const void *context, uint32_t slot)
{
    (void)context, (void)slot;
    return false;
}

void mb_slots_drop_fresh(mb_slots *slots)
{
    free_unless(slots, &slots->fresh, is_never_held, NULL);
}
