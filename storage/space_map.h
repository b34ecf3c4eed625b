/* The space map: one bit for each page, set while it is allocated. Bit i stands for page i + 1, as
 * does index i of the store's data area. Every page of the map is stored, up to the length of that
 * area. A zeroed struct is the map of an empty file. */
#ifndef STORAGE_SPACE_MAP_H
#define STORAGE_SPACE_MAP_H

#include "storage/cow/store.h"

#include <inttypes.h>
#include <minibase/storage.h>

typedef struct mb_space_map {
    mb_run_map allocated;
    mb_number_set changed_parts; /* the map's own pages that differ from the store's */
} mb_space_map;

mb_status mb_space_map_load(mb_space_map *map, mb_store *store);
mb_status mb_space_map_save(mb_space_map *map, mb_store *store);
void mb_space_map_release(mb_space_map *map);

/* Shortens the map, and the data area, to the highest id that is allocated. */
void mb_space_map_shrink(mb_space_map *map, mb_store *store);

/* After the store's rollback: reads the changed parts again, and tells which bits that flips. */
mb_status mb_space_map_roll_back(mb_space_map *map, mb_store *store, mb_changed_pages *changed,
                                 void *listener);

/* First fit. A free page is always a hole in the store, so a new one reads as zeros. */
mb_status mb_space_map_allocate(mb_space_map *map, mb_store *store, uint64_t count,
                                mb_page_id *first);
mb_status mb_space_map_free(mb_space_map *map, mb_store *store, mb_page_id first, uint64_t count);

/* Page 0 wraps round to a position that no map has. */
static inline bool mb_space_map_has(const mb_space_map *map, mb_page_id id)
{
    return mb_run_map_is_used(&map->allocated, id - 1);
}

/* The place of an allocated page in the store. */
static inline mb_place mb_place_of_page(mb_page_id id)
{
    return (mb_place){MB_AREA_DATA, 0, (uint32_t)(id - 1)};
}

static inline mb_status mb_fail_not_allocated(const mb_store *store, mb_page_id id)
{
    return MB_FAIL(MB_ERR_NOT_ALLOCATED, "%s: page %" PRIu64 " is not allocated", store->file.path,
                   id);
}

#endif
