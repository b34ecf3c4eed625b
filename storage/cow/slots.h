/* Which slots of the file may be written. A slot is one page long, and goes through these states:
 *
 *     free -> taken -> fresh -> kept -> retired -> expiring -> free
 *
 *   taken     a write to it is under way
 *   fresh     holds a page that no header leads to; when the page moves on, it is free at once
 *   kept      holds a current page, and a header on disk may lead to it
 *   retired   its page has moved on, but the latest commit still needs it
 *   expiring  only older commits need it; it is free once the latest is known to be durable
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
    uint32_t file_end; /* the slots below this are in the file, or have been handed out */
} mb_slots;

#define MB_MAX_SLOTS MB_RUN_MAP_LIMIT

/* Makes room to keep track of the slots below `count`, or of all if there cannot be so many. */
mb_status mb_slots_reserve(mb_slots *slots, uint64_t count);
void mb_slots_release(mb_slots *slots);

/* While a file is opened: marks a slot as kept, and says false if it already was. Rebuild `in_use`
 * after the last. */
bool mb_slots_claim(mb_slots *slots, uint32_t slot);

/* Takes from 1 to `wanted` neighbouring slots and says how many, or 0 if there is no room left. */
uint32_t mb_slots_take(mb_slots *slots, uint32_t wanted, uint32_t *first);

/* Taken slots become free after a failed write, and fresh after a good one. */
void mb_slots_give_back(mb_slots *slots, uint32_t first, uint32_t count);
void mb_slots_fill(mb_slots *slots, uint32_t slot);

/* The page in a fresh or kept slot has moved, or is gone. */
void mb_slots_vacate(mb_slots *slots, uint32_t slot);

/* A rollback has brought a page back to its retired or expiring slot, which is kept again. */
void mb_slots_revive(mb_slots *slots, uint32_t slot);

/* Before a header is written: fresh slots become kept, and retired ones expiring. */
void mb_slots_freeze(mb_slots *slots);

/* Once that header is durable: expiring slots become free. */
void mb_slots_expire(mb_slots *slots);

/* When changes are dropped: frees the fresh slots. */
void mb_slots_drop_fresh(mb_slots *slots);

#endif
