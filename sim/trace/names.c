#include "sim/trace/names.h"

#include "base/error.h"

#include <stdlib.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

enum { MAX_NAMES = 1 << 30 };

/* Leaves in `key` where the name is, or where it would go. */
static uint32_t search(const name_table *table, const text_word *name, uint64_t *key)
{
    for (*key = XXH3_64bits(name->text, name->length) / 2;; ++*key) {
        const uint64_t *const number = sim_id_map_find(&table->numbers, *key);
        if (number == NULL) {
            return NAME_UNKNOWN;
        }
        const char *const known = table->names[*number];
        if (strncmp(known, name->text, name->length) == 0 && known[name->length] == '\0') {
            return (uint32_t)*number;
        }
    }
}

uint32_t names_find(const name_table *table, const text_word *name)
{
    uint64_t key;
    return search(table, name, &key);
}

mb_status names_add(name_table *table, const text_word *name, uint32_t *number)
{
    const size_t count = table->count;
    if ((count & (count - 1)) == 0) { /* the array is full at 0 and at each power of two */
        char **const names =
            count < MAX_NAMES ? realloc(table->names, (2 * count + 1) * sizeof *names) : NULL;
        if (names == NULL) {
            return MB_FAIL_MEMORY("the names in the trace");
        }
        table->names = names;
    }
    char *const copy = strndup(name->text, name->length);
    uint64_t key;
    uint64_t *entry;
    search(table, name, &key);
    if (copy == NULL || sim_id_map_enter(&table->numbers, key, &entry) != MB_OK) {
        free(copy);
        return MB_FAIL_MEMORY("the names in the trace");
    }
    *entry = *number = table->count++;
    table->names[count] = copy;
    return MB_OK;
}

void names_free(name_table *table)
{
    for (uint32_t i = 0; i < table->count; i++) {
        free(table->names[i]);
    }
    free(table->names);
    sim_id_map_release(&table->numbers);
}
