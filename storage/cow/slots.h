/* Which slots of the file may be written. A slot is one page long, and goes through these states:
 *
 *     free -> taken -> fresh -> kept -> retired -> expiring -> (held ->) free
 *
 *   taken     a write to it is under way
 *   fresh     holds a page that no header leads to; when the page moves on, it is free at once
 *   kept      holds a current page, and a header on disk may lead to it
 *   retired   its page has moved on, but the latest commit still needs it
 *   expiring  only older commits need it; it is free once the latest is known to be durable
 *   held      no commit needs it, but a snapshot of an older one may still read it
 *
 * Only free slots are handed out, so no write can harm what a crash would fall back on. */
#ifndef STORAGE_COW_SLOTS_H
#define STORAGE_COW_SLOTS_H

#include "storage/number_set.h"
#include "storage/run_map.h"

typedef struct mb_slots {
    mb_run_map in_use; /* every slot that is not free, and those of the headers */
    mb_number_set fresh;
    mb_number_set retired;
    mb_number_set expiring;
    mb_number_set held;
    uint32_t held_count;
    uint32_t written_end; /* the slots below this are in the file */
    uint32_t file_end;    /* the slots below this are in the file, or have been handed out */
} mb_slots;

#define MB_MAX_SLOTS MB_RUN_MAP_LIMIT

/* Makes room to keep track of the slots below `count`, or of all if there cannot be so many. */
mb_status mb_slots_reserve(mb_slots *slots, uint64_t count);
void mb_slots_release(mb_slots *slots);

/* The number of free slots within the file. */
static inline uint32_t mb_slots_free_count(const mb_slots *slots)
{
    return slots->file_end - slots->in_use.used;
}

/* While a file is opened: marks a slot as kept, and says false if it already was. Rebuild `in_use`
 * after the last. */
bool mb_slots_claim(mb_slots *slots, uint32_t slot);

/* Both take from 1 to `wanted` neighbouring slots and say how many, or 0 if there is no room left.
 * Both make the file longer rather than leave fewer than `spare` of its slots free. The first
 * prefers a long run, and the second the lowest slots. */
uint32_t mb_slots_take_run(mb_slots *slots, uint32_t wanted, uint32_t spare, uint32_t *first);
uint32_t mb_slots_take_lowest(mb_slots *slots, uint32_t wanted, uint32_t spare, uint32_t *first);

/* Taken slots become free after a failed write, and fresh after a good one. */
void mb_slots_give_back(mb_slots *slots, uint32_t first, uint32_t count);
void mb_slots_fill(mb_slots *slots, uint32_t slot);

/* The page in a fresh or kept slot has moved, or is gone. */
void mb_slots_vacate(mb_slots *slots, uint32_t slot);

/* A rollback has brought a page back to its retired or expiring slot, which is kept again. */
void mb_slots_revive(mb_slots *slots, uint32_t slot);

/* Before a header is written: fresh slots become kept, and retired ones expiring. */
void mb_slots_freeze(mb_slots *slots);

typedef bool mb_slot_test(const void *context, uint32_t slot);

/* Once that header is durable: expiring slots become held if `is_held` says so, and else free. */
void mb_slots_expire(mb_slots *slots, mb_slot_test *is_held, const void *context);

/* Held slots become free, unless `is_held` still says so. */
void mb_slots_review_held(mb_slots *slots, mb_slot_test *is_held, const void *context);

/* Every free slot of the file becomes expiring. */
mb_status mb_slots_expire_all_free(mb_slots *slots);

/* When changes are dropped: frees the fresh slots. */
void mb_slots_drop_fresh(mb_slots *slots);

#endif
