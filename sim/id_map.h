/* A hash table from page id to a number. Unlike a pool's page table it grows, because nobody knows
 * how many pages a trace has. Pages are never removed. */
#ifndef SIM_ID_MAP_H
#define SIM_ID_MAP_H

#include <minibase/base.h>

/* A zeroed map is empty. */
typedef struct sim_id_map {
    struct sim_id_map_slot *slots;
    size_t capacity; /* 0 or a power of two */
    size_t count;
} sim_id_map;

void sim_id_map_release(sim_id_map *map);

/* Where the page's number is, or NULL. Such an address lasts until a page is added. */
uint64_t *sim_id_map_find(const sim_id_map *map, mb_page_id page);

/* The same, but a page that is not there is added, with the number 0. */
mb_status sim_id_map_enter(sim_id_map *map, mb_page_id page, uint64_t **value);

/* The page's number, or 0. */
static inline uint64_t sim_id_map_get(const sim_id_map *map, mb_page_id page)
{
    const uint64_t *const value = sim_id_map_find(map, page);
    return value == NULL ? 0 : *value;
}

#endif
