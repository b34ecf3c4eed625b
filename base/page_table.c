#include "base/page_table.h"

#include "base/error.h"

#include <stdlib.h>
#include <string.h>

mb_status mb_page_table_init(mb_page_table *table, uint32_t capacity)
{
    unsigned bits = 1;
    while (bits < 32 && (UINT64_C(2) << bits) <= UINT64_C(7) * capacity) {
        bits++;
    }
    const uint64_t bucket_count = UINT64_C(1) << bits;
    *table = (mb_page_table){.shift = 64 - bits};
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
