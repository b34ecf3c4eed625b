#include "base/page_table.h"

#include "base/error.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

/* Among random ids, about one insertion in 10^11 makes a chain that is longer. */
enum { LONGEST_CHAIN = 10 };

mb_status mb_page_table_init(mb_page_table *table, uint32_t capacity)
{
    unsigned bits = 1;
    while (bits < 32 && (UINT64_C(2) << bits) <= UINT64_C(5) * capacity) {
        bits++;
    }
    const uint64_t bucket_count = UINT64_C(1) << bits;
    *table = (mb_page_table){.multiplier = UINT64_C(0x9E3779B97F4A7C15), .shift = 64 - bits};
    if (bucket_count <= SIZE_MAX / sizeof *table->buckets) {
        table->buckets = malloc((size_t)bucket_count * sizeof *table->buckets);
        table->entries = calloc(capacity > 0 ? capacity : 1, sizeof *table->entries);
    }
    if (table->buckets == NULL || table->entries == NULL) {
        mb_page_table_release(table);
        return MB_FAIL_MEMORY("a page table");
    }
    memset(table->buckets, 0xFF, (size_t)bucket_count * sizeof *table->buckets); /* MB_NO_SLOT */
    return MB_OK;
}

void mb_page_table_release(mb_page_table *table)
{
    free(table->buckets);
    free(table->entries);
    *table = (mb_page_table){0};
}

/* Empties the buckets, and returns all their slots as one chain. */
static uint32_t unlink_all(mb_page_table *table)
{
    uint32_t all = MB_NO_SLOT;
    for (uint64_t bucket = 0; bucket < UINT64_C(1) << (64 - table->shift); bucket++) {
        while (table->buckets[bucket] != MB_NO_SLOT) {
            const uint32_t slot = table->buckets[bucket];
            mb_page_table_remove(table, slot);
            MB_PAGE_TABLE_SET(table->entries[slot].next, all);
            all = slot;
        }
    }
    return all;
}

void mb_page_table_limit_chain(mb_page_table *table, uint32_t slot)
{
    for (unsigned length = 0; length <= LONGEST_CHAIN; length++) {
        if (slot == MB_NO_SLOT) {
            return;
        }
        slot = table->entries[slot].next;
    }
    /* The system places memory anew for each run, so no input can be made for this seed. */
    mb_random random = {table->multiplier ^ (uintptr_t)table->buckets};
    MB_PAGE_TABLE_SET(table->multiplier, mb_random_next(&random) | 1);
    for (slot = unlink_all(table); slot != MB_NO_SLOT;) {
        const uint32_t next = table->entries[slot].next;
        mb_page_table_link(table, table->entries[slot].page, slot);
        slot = next;
    }
}
