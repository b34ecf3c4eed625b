#include "storage/cow/page_map.h"

#include "base/compiler.h"
#include "base/error.h"

#include <assert.h>
#include <minibase/helpers.h>
#include <stdlib.h>
#include <string.h>

/* The locations are most of a disk's memory, so they grow by an eighth rather than double. */
static mb_status add_chunks(mb_map_level *row, size_t wanted)
{
    mb_chunk_list *const old = row->list;
    const size_t old_count = old != NULL ? old->count : 0;
    if (wanted <= old_count) {
        return MB_OK;
    }
    const size_t count = MB_MAX(wanted, old_count + old_count / 8);
    const uint64_t bytes = sizeof *old + count * sizeof(mb_map_chunk *) +
                           (uint64_t)(count - old_count) * sizeof(mb_map_chunk);
    mb_chunk_list *const list = bytes < SIZE_MAX ? malloc((size_t)bytes) : NULL;
    if (list == NULL) {
        return MB_FAIL_MEMORY("the page map of the database");
    }
    list->previous = old;
    list->count = count;
    mb_map_chunk *const new_chunks = (mb_map_chunk *)&list->chunks[count];
    for (size_t i = 0; i < count; i++) {
        list->chunks[i] = i < old_count ? old->chunks[i] : &new_chunks[i - old_count];
    }
    atomic_store_explicit(&row->list, list, memory_order_release);
    return MB_OK;
}

static mb_status reserve_level(const mb_page_map *map, mb_map_level *row, uint32_t count)
{
    const mb_status status = add_chunks(row, (count + MB_CHUNK_LOCATIONS - 1) / MB_CHUNK_LOCATIONS);
    return status == MB_OK
               ? mb_number_set_reserve(&row->changed_nodes, mb_page_map_nodes_for(map, count))
               : status;
}

/* Gives the height of a map of `pages`, and the length of each level; those above the root have 0.
 */
static unsigned measure(const mb_page_map *map, uint32_t pages, uint32_t counts[MB_MAP_LEVELS])
{
    memset(counts, 0, MB_MAP_LEVELS * sizeof *counts);
    unsigned height = 0;
    for (counts[0] = pages; counts[height] > 1; height++) {
        assert(height + 1 < MB_MAP_LEVELS);
        counts[height + 1] = mb_page_map_nodes_for(map, counts[height]);
    }
    return height;
}

unsigned mb_page_map_height_for(const mb_page_map *map, uint32_t pages)
{
    uint32_t counts[MB_MAP_LEVELS];
    return measure(map, pages, counts);
}

mb_status mb_page_map_grow(mb_page_map *map, uint32_t pages)
{
    if (pages <= map->levels[0].count) {
        return MB_OK;
    }
    uint32_t counts[MB_MAP_LEVELS];
    const unsigned height = measure(map, pages, counts);
    for (unsigned level = 0; level <= height; level++) {
        const mb_status status = reserve_level(map, &map->levels[level], counts[level]);
        if (status != MB_OK) {
            return status;
        }
    }

    const bool had_pages = map->levels[0].count > 0;
    for (unsigned level = 0; level <= height; level++) {
        map->levels[level].count = counts[level];
    }
    const unsigned old_height = map->height;
    map->height = height;
    if (had_pages) {
        mb_page_map_touch(map, old_height, 0); /* the old root may move from the header to a node */
    }
    return MB_OK;
}

void mb_page_map_shrink(mb_page_map *map, uint32_t pages)
{
    uint32_t counts[MB_MAP_LEVELS];
    const unsigned old_height = map->height;
    map->height = measure(map, pages, counts);
    map->new_nodes = 0;
    for (unsigned level = 0; level <= old_height; level++) {
        mb_map_level *const row = &map->levels[level];
        row->count = counts[level];
        row->filled = MB_MIN(row->filled, row->count);
        MB_FOR_EACH_NUMBER (node, &row->changed_nodes) {
            if (level >= map->height || node >= counts[level + 1]) {
                mb_number_set_remove(&row->changed_nodes, node);
            } else {
                map->new_nodes += mb_page_map_get(map, level + 1, node).slot == 0;
            }
        }
    }
}

void mb_page_map_release(mb_page_map *map)
{
    for (unsigned level = 0; level < MB_MAP_LEVELS; level++) {
        for (mb_chunk_list *list = map->levels[level].list, *previous; list; list = previous) {
            previous = list->previous;
            free(list);
        }
        mb_number_set_release(&map->levels[level].changed_nodes);
    }
}

/* `is_new`: the memory of this location has held nothing so far. */
static void store(const mb_chunk_list *list, uint32_t index, mb_location location, bool is_new)
{
    mb_map_chunk *const chunk = list->chunks[index / MB_CHUNK_LOCATIONS];
    const size_t at = index % MB_CHUNK_LOCATIONS;
    atomic_store_explicit(&chunk->locations[at].slot, location.slot, memory_order_relaxed);
    atomic_store_explicit(&chunk->locations[at].checksum, location.checksum, memory_order_relaxed);

    _Atomic uint64_t *const word = &chunk->stored[at / 64];
    const uint64_t bit = UINT64_C(1) << at % 64;
    const bool starts_word = is_new && bit == 1;
    const uint64_t old = starts_word ? 0 : *word;
    const uint64_t bits = location.slot != 0 ? old | bit : old & ~bit;
    if (bits != old || starts_word) { /* a needless store would take the line from the readers */
        atomic_store_explicit(word, bits, memory_order_relaxed);
    }
}

void mb_page_map_put(mb_page_map *map, unsigned level, uint32_t index, mb_location location)
{
    mb_map_level *const row = &map->levels[level];
    const mb_chunk_list *const list = row->list;
    const uint32_t filled = row->filled;
    assert(index < row->count);
    for (uint32_t hole = filled; hole < index; hole++) {
        store(list, hole, (mb_location){0}, true);
    }
    store(list, index, location, index >= filled);
    if (index >= filled) {
        atomic_store_explicit(&row->filled, index + 1, memory_order_release);
    }
}

void mb_page_map_touch(mb_page_map *map, unsigned level, uint32_t index)
{
    for (; level < map->height; level++) {
        index >>= __builtin_ctz(map->fanout);
        if (mb_number_set_has(&map->levels[level].changed_nodes, index)) {
            return;
        }
        mb_number_set_add(&map->levels[level].changed_nodes, index);
        map->new_nodes += mb_page_map_get(map, level + 1, index).slot == 0;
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
