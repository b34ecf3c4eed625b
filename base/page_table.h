/* A hash table from page id to slot, where the slots are the numbers below a fixed capacity and the
 * caller chooses which one a page gets. In a pool the slots are frames; in a policy they index its
 * records of evicted pages.
 *
 * Chains run through the slots themselves, so nothing is allocated after mb_page_table_init. There
 * are 3.5 to 7 buckets for each slot. A lookup is slowed most by a branch that the CPU guessed
 * wrong, and with so many, a hit nearly always ends at the first entry and a miss at an empty
 * bucket. */
#ifndef BASE_PAGE_TABLE_H
#define BASE_PAGE_TABLE_H

#include "base/compiler.h"

#include <minibase/base.h>

#define MB_NO_SLOT UINT32_MAX

typedef struct mb_page_table_entry {
    mb_page_id page; /* meaningful only while the slot is in a chain */
    uint32_t next;   /* the next slot of the same bucket, or MB_NO_SLOT */
    uint32_t bucket; /* so that removal need not hash again; it fills what would be padding */
} mb_page_table_entry;

typedef struct mb_page_table {
    uint32_t *buckets;            /* the first slot of each chain, or MB_NO_SLOT */
    mb_page_table_entry *entries; /* by slot */
    unsigned shift;               /* 64 - log2(number of buckets) */
} mb_page_table;

mb_status mb_page_table_init(mb_page_table *table, uint32_t capacity);

/* Also safe on a zeroed table, and after a failed init. */
void mb_page_table_release(mb_page_table *table);

/* Fibonacci hashing: the top bits of a product with 2^64 / phi. A run of neighbouring ids, the
 * commonest set of pages, spreads evenly with next to no collisions. */
static inline uint32_t mb_page_table_hash(const mb_page_table *table, mb_page_id page)
{
    return (uint32_t)((page * UINT64_C(0x9E3779B97F4A7C15)) >> table->shift);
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

/* Neither the page nor the slot may be in the table. */
static inline void mb_page_table_insert(mb_page_table *table, mb_page_id page, uint32_t slot)
{
    const uint32_t bucket = mb_page_table_hash(table, page);
    table->entries[slot] = (mb_page_table_entry){page, table->buckets[bucket], bucket};
    table->buckets[bucket] = slot;
}

/* The slot must be in the table. */
static inline void mb_page_table_remove(mb_page_table *table, uint32_t slot)
{
    uint32_t *link = &table->buckets[table->entries[slot].bucket];
    while (MB_UNLIKELY(*link != slot)) {
        link = &table->entries[*link].next;
    }
    *link = table->entries[slot].next;
}

#endif
