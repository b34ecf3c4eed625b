#include "sim/trace/names.h"

#include "base/error.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

enum { FIRST_CAPACITY = 64, MAX_CAPACITY = 1 << 30 };

static uint32_t hash_of(const char *text, size_t length)
{
    return (uint32_t)XXH3_64bits(text, length);
}

static uint32_t slot_mask(const name_table *table)
{
    return table->capacity * 2 - 1;
}

uint32_t names_find(const name_table *table, const char *text, size_t length)
{
    if (table->count == 0) {
        return NAME_UNKNOWN;
    }
    const uint32_t hash = hash_of(text, length);
    for (uint32_t i = hash;; i++) {
        const name_slot slot = table->slots[i & slot_mask(table)];
        if (slot.number == NAME_UNKNOWN) {
            return NAME_UNKNOWN;
        }
        if (slot.hash == hash && strncmp(table->names[slot.number], text, length) == 0 &&
            table->names[slot.number][length] == '\0') {
            return slot.number;
        }
    }
}

static void place(name_table *table, name_slot slot)
{
    uint32_t i = slot.hash;
    while (table->slots[i & slot_mask(table)].number != NAME_UNKNOWN) {
        i++;
    }
    table->slots[i & slot_mask(table)] = slot;
}

static bool grow(name_table *table)
{
    if (table->capacity == MAX_CAPACITY) {
        return false;
    }
    const name_table old = *table;
    const size_t capacity = old.capacity == 0 ? FIRST_CAPACITY : (size_t)old.capacity * 2;
    name_slot *const slots = calloc(capacity * 2, sizeof *slots);
    char **const names = slots == NULL ? NULL : realloc(old.names, capacity * sizeof *names);
    if (names == NULL) {
        free(slots);
        return false;
    }
    for (size_t i = 0; i < capacity * 2; i++) {
        slots[i].number = NAME_UNKNOWN;
    }
    *table = (name_table){names, old.count, (uint32_t)capacity, slots};
    for (size_t i = 0; i < (size_t)old.capacity * 2; i++) {
        if (old.slots[i].number != NAME_UNKNOWN) {
            place(table, old.slots[i]);
        }
    }
    free(old.slots);
    return true;
}

mb_status names_add(name_table *table, const char *text, size_t length, uint32_t *number)
{
    char *const copy = table->count < table->capacity || grow(table) ? malloc(length + 1) : NULL;
    if (copy == NULL) {
        return MB_FAIL_MEMORY("the names in the trace");
    }
    memcpy(copy, text, length);
    copy[length] = '\0';
    *number = table->count++;
    table->names[*number] = copy;
    place(table, (name_slot){hash_of(text, length), *number});
    return MB_OK;
}

void names_release(name_table *table)
{
    for (uint32_t i = 0; i < table->count; i++) {
        free(table->names[i]);
    }
    free(table->names);
    free(table->slots);
}
