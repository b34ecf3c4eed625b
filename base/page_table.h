/* A hash table from page id to slot, where the slots are the numbers below a fixed capacity and the
 * caller chooses which one a page gets. In a pool the slots are frames; in a policy they index its
 * records of evicted pages.
 *
 * Chains run through the slots themselves, so nothing is allocated after mb_page_table_init. There
 * are 2.5 to 5 buckets for each slot. A lookup is slowed most by a branch that the CPU guessed
 * wrong, and with so many, a hit nearly always ends at the first entry and a miss at an empty
 * bucket.
 *
 * The hash is the top bits of the id times a multiplier. The first multiplier is 2^64 / phi
 * ("Fibonacci hashing"), which spreads a run of neighbouring ids with next to no collisions. But
 * for any fixed multiplier, ids at some stride all share a bucket. So when a chain grows long, the
 * table draws a new multiplier at random and sorts its pages into the buckets again. */
#ifndef BASE_PAGE_TABLE_H
#define BASE_PAGE_TABLE_H

#include "base/compiler.h"

#include <minibase/base.h>

#define MB_NO_SLOT UINT32_MAX

typedef struct mb_page_table_entry {
    mb_page_id page; /* the latest page of this slot; removal leaves it as it is */
    uint32_t next;   /* the next slot of the same bucket, or MB_NO_SLOT */
    uint32_t bucket; /* so that removal need not hash again; it fills what would be padding */
} mb_page_table_entry;

typedef struct mb_page_table {
    uint32_t *buckets;            /* the first slot of each chain, or MB_NO_SLOT */
    mb_page_table_entry *entries; /* by slot */
    uint64_t multiplier;          /* odd */
    unsigned shift;               /* 64 - log2(number of buckets) */
} mb_page_table;

/* An assignment that is never torn, so that a thread-safe pool may search the table while it
 * changes (buffer/threads/hit.c). It needs no order, because that search checks what it finds. */
#define MB_PAGE_TABLE_SET(field, value) __atomic_store_n(&(field), (value), __ATOMIC_RELAXED)

mb_status mb_page_table_init(mb_page_table *table, uint32_t capacity);

/* Also safe on a zeroed table, and after a failed init. */
void mb_page_table_release(mb_page_table *table);

/* For mb_page_table_insert: changes the multiplier if the chain from `slot` is too long. */
void mb_page_table_limit_chain(mb_page_table *table, uint32_t slot);

static inline size_t mb_page_table_hash(const mb_page_table *table, mb_page_id page)
{
    return (size_t)((page * table->multiplier) >> table->shift);
}

/* The page's slot, or MB_NO_SLOT. */
static inline uint32_t mb_page_table_find(const mb_page_table *table, mb_page_id page)
{
    uint32_t slot = table->buckets[mb_page_table_hash(table, page)];
    while (MB_LIKELY(slot != MB_NO_SLOT) && MB_UNLIKELY(table->entries[slot].page != page)) {
        slot = table->entries[slot].next;
    }
    return slot;
}

/* Puts a slot at the front of its page's chain, and returns the slot that was there. */
static inline uint32_t mb_page_table_link(mb_page_table *table, mb_page_id page, uint32_t slot)
{
    const size_t bucket = mb_page_table_hash(table, page);
    mb_page_table_entry *const entry = &table->entries[slot];
    uint32_t *const first = &table->buckets[bucket];
    const uint32_t next = *first;
    entry->bucket = (uint32_t)bucket;
    MB_PAGE_TABLE_SET(entry->page, page);
    MB_PAGE_TABLE_SET(entry->next, next);
    MB_PAGE_TABLE_SET(*first, slot);
    return next;
}

/* Neither the page nor the slot may be in the table. */
static inline void mb_page_table_insert(mb_page_table *table, mb_page_id page, uint32_t slot)
{
    const uint32_t next = mb_page_table_link(table, page, slot);
    if (MB_UNLIKELY(next != MB_NO_SLOT) && table->entries[next].next != MB_NO_SLOT) {
        mb_page_table_limit_chain(table, slot);
    }
}

/* The slot must be in the table. */
static inline void mb_page_table_remove(mb_page_table *table, uint32_t slot)
{
    uint32_t *link = &table->buckets[table->entries[slot].bucket];
    while (MB_UNLIKELY(*link != slot)) {
        link = &table->entries[*link].next;
    }
    MB_PAGE_TABLE_SET(*link, table->entries[slot].next);
}

#endif
