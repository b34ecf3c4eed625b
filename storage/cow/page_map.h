/* Where each page of one area lies, and what its checksum is.
 *
 * Level 0 has a location for each page. A level is stored in nodes, each one page long, and the
 * level above has a location for each of those nodes. The top level has one location, the root,
 * which the header holds. So every checksum is vouched for by another, up to the header's own, and
 * a changed page costs one node on each level. All levels are kept in memory.
 *
 * One thread at a time may change a map, and any number may call mb_page_map_get meanwhile, without
 * a lock. For this a level is kept in chunks, which never move once they are allocated. */
#ifndef STORAGE_COW_PAGE_MAP_H
#define STORAGE_COW_PAGE_MAP_H

#include "storage/number_set.h"

#include <stdatomic.h>

/* Slot 0 is a hole: a page or node that is not stored and reads as zeros. Its checksum is 0. */
typedef struct mb_location {
    uint64_t slot;
    uint64_t checksum;
} mb_location;

enum {
    MB_LOCATION_SIZE = 16, /* in the file */
    MB_MAP_LEVELS = 7,     /* enough for MB_MAX_PAGES of the smallest size */
    MB_CHUNK_LOCATIONS = 256
};

typedef struct mb_map_chunk {
    struct {
        _Atomic uint64_t slot;
        _Atomic uint64_t checksum;
    } locations[MB_CHUNK_LOCATIONS];
} mb_map_chunk;

/* The list of a level's chunks. Growing allocates a longer list, with the new chunks behind it. */
typedef struct mb_chunk_list {
    struct mb_chunk_list *previous; /* it owns the older chunks */
    size_t count;
    mb_map_chunk *chunks[];
} mb_chunk_list;

typedef struct mb_map_level {
    mb_chunk_list *_Atomic list;
    _Atomic uint32_t filled; /* from here on all are holes, and their memory may hold anything */
    uint32_t count;
    mb_number_set changed_nodes; /* the nodes that hold this level and differ from the file */
} mb_map_level;

/* A zeroed struct with `fanout` set is the map of no pages. */
typedef struct mb_page_map {
    mb_map_level levels[MB_MAP_LEVELS];
    unsigned height;    /* the level of the root */
    uint32_t fanout;    /* locations in a node */
    uint32_t new_nodes; /* changed nodes that have no slot yet */
} mb_page_map;

/* Extends the map to `pages`, if it has fewer; the new ones are holes. All memory that later calls
 * need is taken here. */
mb_status mb_page_map_grow(mb_page_map *map, uint32_t pages);
void mb_page_map_release(mb_page_map *map);

/* Shortens the map to `pages`. Every location that this takes away must be a hole. */
void mb_page_map_shrink(mb_page_map *map, uint32_t pages);

/* The level of the root in a map of `pages`. */
unsigned mb_page_map_height_for(const mb_page_map *map, uint32_t pages);

/* How many nodes hold this many locations. */
static inline uint32_t mb_page_map_nodes_for(const mb_page_map *map, uint32_t locations)
{
    return (locations + map->fanout - 1) >> __builtin_ctz(map->fanout);
}

/* During a change, the result may join the slot of one location to the checksum of another. */
static inline mb_location mb_page_map_get(const mb_page_map *map, unsigned level, uint64_t index)
{
    const mb_map_level *const row = &map->levels[level];
    if (index >= atomic_load_explicit(&row->filled, memory_order_acquire)) {
        return (mb_location){0};
    }
    const mb_chunk_list *const list = atomic_load_explicit(&row->list, memory_order_acquire);
    const mb_map_chunk *const chunk = list->chunks[index / MB_CHUNK_LOCATIONS];
    const size_t at = index % MB_CHUNK_LOCATIONS;
    return (mb_location){
        .slot = atomic_load_explicit(&chunk->locations[at].slot, memory_order_relaxed),
        .checksum = atomic_load_explicit(&chunk->locations[at].checksum, memory_order_relaxed)};
}

/* Records a location. */
void mb_page_map_put(mb_page_map *map, unsigned level, uint32_t index, mb_location location);

/* Notes that the node which holds this location differs from the file's, as do all above it. */
void mb_page_map_touch(mb_page_map *map, unsigned level, uint32_t index);

/* Fills `page` with a node of `level`, and says false if it holds only holes. */
bool mb_page_map_encode(const mb_page_map *map, unsigned level, uint32_t node, uint8_t *page);

mb_location mb_location_decode(const uint8_t *bytes);
void mb_location_encode(uint8_t *bytes, mb_location location);

#endif
