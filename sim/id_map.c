/* Open addressing with linear probing. At least a quarter of the slots are always empty. */
#include "sim/id_map.h"

#include "base/error.h"
#include "base/platform.h"
#include "base/random.h"

#include <stdlib.h>

enum { FIRST_CAPACITY = 64 };

typedef struct sim_id_map_slot {
    uint64_t key; /* the page's id plus one, so that 0 marks an empty slot */
    uint64_t value;
} slot;

void sim_id_map_release(sim_id_map *map)
{
    free(map->slots);
    *map = (sim_id_map){0};
}

/* The slot that has the key, or the empty one where it would go. */
static slot *probe(const sim_id_map *map, uint64_t key)
{
    const size_t mask = map->capacity - 1;
    size_t index = mb_random_next(&(mb_random){key}) & mask;
    while (map->slots[index].key != key && map->slots[index].key != 0) {
        index = (index + 1) & mask;
    }
    return &map->slots[index];
}

static mb_status grow(sim_id_map *map)
{
    sim_id_map larger = {.capacity = map->capacity == 0 ? FIRST_CAPACITY : 2 * map->capacity,
                         .count = map->count};
    /* The system would grant more than it has, and kill us when we used it. */
    const bool fits = larger.capacity <= mb_os_memory_size() / 2 / sizeof(slot);
    larger.slots = fits ? calloc(larger.capacity, sizeof(slot)) : NULL;
    if (larger.slots == NULL) {
        return MB_FAIL(MB_ERR_NO_MEMORY, "out of memory after %zu distinct pages", map->count);
    }
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->slots[i].key != 0) {
            *probe(&larger, map->slots[i].key) = map->slots[i];
        }
    }
    free(map->slots);
    *map = larger;
    return MB_OK;
}

uint64_t *sim_id_map_find(const sim_id_map *map, mb_page_id page)
{
    slot *const found = map->capacity == 0 ? NULL : probe(map, page + 1);
    return found == NULL || found->key == 0 ? NULL : &found->value;
}

mb_status sim_id_map_enter(sim_id_map *map, mb_page_id page, uint64_t **value)
{
    if (map->count >= map->capacity / 4 * 3) {
        const mb_status status = grow(map);
        if (status != MB_OK) {
            return status;
        }
    }
    slot *const found = probe(map, page + 1);
    if (found->key == 0) {
        found->key = page + 1;
        map->count++;
    }
    *value = &found->value;
    return MB_OK;
}
