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
    _Atomic uint64_t stored[MB_CHUNK_LOCATIONS / 64]; /* a bit for each location that is no hole */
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

/* The chunk that holds a location, or NULL if it lies where all are holes. */
static inline const mb_map_chunk *mb_page_map_chunk(const mb_map_level *row, uint64_t index)
{
    if (index >= atomic_load_explicit(&row->filled, memory_order_acquire)) {
        return NULL;
    }
    return atomic_load_explicit(&row->list, memory_order_acquire)
        ->chunks[index / MB_CHUNK_LOCATIONS];
}

/* During a change, the result may join the slot of one location to the checksum of another. */
static inline mb_location mb_page_map_get(const mb_page_map *map, unsigned level, uint64_t index)
{
    const mb_map_chunk *const chunk = mb_page_map_chunk(&map->levels[level], index);
    const size_t at = index % MB_CHUNK_LOCATIONS;
    if (chunk == NULL) {
        return (mb_location){0};
    }
    return (mb_location){
        .slot = atomic_load_explicit(&chunk->locations[at].slot, memory_order_relaxed),
        .checksum = atomic_load_explicit(&chunk->locations[at].checksum, memory_order_relaxed)};
}

/* Whether a page has a slot. A pool asks this just before it makes room and reads the page. The
 * bit is likely to be in the processor's cache. The location is not, and is fetched meanwhile. */
static inline bool mb_page_map_is_stored(const mb_page_map *map, uint64_t index)
{
    const mb_map_chunk *const chunk = mb_page_map_chunk(&map->levels[0], index);
    const size_t at = index % MB_CHUNK_LOCATIONS;
    if (chunk == NULL) {
        return false;
    }
    __builtin_prefetch(&chunk->locations[at]);
    return (atomic_load_explicit(&chunk->stored[at / 64], memory_order_relaxed) >> at % 64 & 1) !=
           0;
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
