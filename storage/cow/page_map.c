#include "storage/cow/page_map.h"

#include "base/bytes.h"
#include "base/compiler.h"
#include "base/error.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static uint32_t nodes_for(const mb_page_map *map, uint32_t locations)
{
    return (locations + map->fanout - 1) / map->fanout;
}

/* The locations are most of a disk's memory, so they grow by an eighth rather than double. */
static mb_status reserve_level(const mb_page_map *map, mb_map_level *row, uint32_t count)
{
    if (count > row->capacity) {
        const uint32_t capacity = MB_MAX(count, row->capacity + row->capacity / 8 + 16);
        size_t bytes;
        const bool overflows = __builtin_mul_overflow(capacity, sizeof(mb_location), &bytes);
        mb_location *const locations = overflows ? NULL : realloc(row->locations, bytes);
        if (locations == NULL) {
            return MB_FAIL_MEMORY("the page map of the database");
        }
        row->locations = locations;
        row->capacity = capacity;
    }
    return mb_number_set_reserve(&row->changed_nodes, nodes_for(map, count));
}

mb_status mb_page_map_grow(mb_page_map *map, uint32_t pages)
{
    if (pages <= map->levels[0].count) {
        return MB_OK;
    }
    uint32_t counts[MB_MAP_LEVELS] = {pages};
    unsigned height = 0;
    for (; counts[height] > 1; height++) {
        assert(height + 1 < MB_MAP_LEVELS);
        counts[height + 1] = nodes_for(map, counts[height]);
    }
    for (unsigned level = 0; level <= height; level++) {
        const mb_status status = reserve_level(map, &map->levels[level], counts[level]);
        if (status != MB_OK) {
            return status;
        }
    }

    for (unsigned level = 0; level <= height; level++) {
        map->levels[level].count = counts[level];
    }
    if (height > map->height && mb_page_map_get(map, map->height, 0).slot != 0) {
        /* The old root moves from the header into a node. */
        mb_number_set_add(&map->levels[map->height].changed_nodes, 0);
    }
    map->height = height;
    return MB_OK;
}

void mb_page_map_release(mb_page_map *map)
{
    for (unsigned level = 0; level < MB_MAP_LEVELS; level++) {
        free(map->levels[level].locations);
        mb_number_set_release(&map->levels[level].changed_nodes);
    }
}

void mb_page_map_load(mb_page_map *map, unsigned level, uint32_t index, mb_location location)
{
    mb_map_level *const row = &map->levels[level];
    assert(index < row->count);
    for (; row->filled <= index; row->filled++) {
        row->locations[row->filled] = (mb_location){0};
    }
    row->locations[index] = location;
}

void mb_page_map_set(mb_page_map *map, unsigned level, uint32_t index, mb_location location)
{
    mb_page_map_load(map, level, index, location);
    if (level < map->height) {
        mb_number_set_add(&map->levels[level].changed_nodes, index / map->fanout);
    }
}

bool mb_page_map_encode(const mb_page_map *map, unsigned level, uint32_t node, uint8_t *page)
{
    bool any_stored = false;
    for (uint32_t i = 0; i < map->fanout; i++) {
        const mb_location location = mb_page_map_get(map, level, node * map->fanout + i);
        mb_location_encode(page + (size_t)i * MB_LOCATION_SIZE, location);
        any_stored |= location.slot != 0;
    }
    return any_stored;
}

mb_location mb_location_decode(const uint8_t *bytes)
{
    return (mb_location){.slot = mb_load64(bytes), .checksum = mb_load64(bytes + 8)};
}

void mb_location_encode(uint8_t *bytes, mb_location location)
{
    mb_store64(bytes, location.slot);
    mb_store64(bytes + 8, location.checksum);
}
