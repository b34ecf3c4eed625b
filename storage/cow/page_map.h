/* Where each page of one area lies, and what its checksum is.
 *
 * Level 0 has a location for each page. A level is stored in nodes, each one page long, and the
 * level above has a location for each of those nodes. The top level has one location, the root,
 * which the header holds. So every checksum is vouched for by another, up to the header's own, and
 * a changed page costs one node on each level. All levels are kept in memory. */
#ifndef STORAGE_COW_PAGE_MAP_H
#define STORAGE_COW_PAGE_MAP_H

#include "storage/number_set.h"

/* Slot 0 is a hole: a page or node that is not stored and reads as zeros. Its checksum is 0. */
typedef struct mb_location {
    uint64_t slot;
    uint64_t checksum;
} mb_location;

enum {
    MB_LOCATION_SIZE = 16, /* in the file */
    MB_MAP_LEVELS = 7      /* enough for MB_MAX_PAGES of the smallest size */
};

typedef struct mb_map_level {
    mb_location *locations;
    uint32_t count;
    uint32_t capacity;
    uint32_t filled; /* from here on all are holes, and their memory has not been touched */
    mb_number_set changed_nodes; /* the nodes that hold this level and differ from the file */
} mb_map_level;

/* A zeroed struct with `fanout` set is the map of no pages. */
typedef struct mb_page_map {
    mb_map_level levels[MB_MAP_LEVELS];
    unsigned height; /* the level of the root */
    uint32_t fanout; /* locations in a node */
} mb_page_map;

/* Extends the map to `pages`, if it has fewer; the new ones are holes. All memory that later calls
 * need is taken here. */
mb_status mb_page_map_grow(mb_page_map *map, uint32_t pages);
void mb_page_map_release(mb_page_map *map);

static inline mb_location mb_page_map_get(const mb_page_map *map, unsigned level, uint32_t index)
{
    const mb_map_level *const row = &map->levels[level];
    return index < row->filled ? row->locations[index] : (mb_location){0};
}

/* Records a location as the file has it. */
void mb_page_map_load(mb_page_map *map, unsigned level, uint32_t index, mb_location location);

/* Records a new location, so the node that holds it has changed. */
void mb_page_map_set(mb_page_map *map, unsigned level, uint32_t index, mb_location location);

/* Fills `page` with a node of `level`, and says false if it holds only holes. */
bool mb_page_map_encode(const mb_page_map *map, unsigned level, uint32_t node, uint8_t *page);

mb_location mb_location_decode(const uint8_t *bytes);
void mb_location_encode(uint8_t *bytes, mb_location location);

#endif
