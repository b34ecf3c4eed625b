#include "storage/number_set.h"

#include "base/error.h"

mb_status mb_number_set_reserve(mb_number_set *set, uint32_t capacity)
{
    if (capacity <= set->capacity) {
        return MB_OK;
    }
    mb_number_set larger = {.capacity = 64};
    while (larger.capacity < capacity) {
        larger.capacity *= 2;
    }
    if (mb_frame_set_init(&larger.members, larger.capacity) != MB_OK) {
        return MB_FAIL_MEMORY("the record of changes to the database");
    }
    MB_FOR_EACH_NUMBER (number, set) {
        mb_number_set_add(&larger, number);
    }
    mb_number_set_release(set);
    *set = larger;
    return MB_OK;
}

void mb_number_set_release(mb_number_set *set)
{
    mb_frame_set_release(&set->members);
    *set = (mb_number_set){0};
}
