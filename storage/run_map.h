/* A bitmap of used and free positions that finds the lowest free run of any length in logarithmic
 * time, however fragmented it is. It places both pages (the space map) and slots.
 *
 * A binary tree stands over the bitmap's words. Each node knows the free run at the start of its
 * range, the one at the end and the longest, which is enough to tell in which half a run lies.
 * Positions from `capacity` on count as free. A zeroed struct is an empty map. */
#ifndef STORAGE_RUN_MAP_H
#define STORAGE_RUN_MAP_H

#include <minibase/base.h>

#define MB_RUN_MAP_LIMIT (UINT32_C(1) << 31)

typedef struct mb_free_runs {
    uint32_t leading;
    uint32_t trailing;
    uint32_t longest;
} mb_free_runs;

typedef struct mb_run_map {
    uint64_t *words;    /* a set bit is a used position */
    mb_free_runs *tree; /* node 1 is the root, and node n has the children 2n and 2n + 1 */
    uint32_t capacity;  /* 0, or a power of two from 64 */
    uint32_t used;      /* the number of set bits */
} mb_run_map;

/* Makes room for the positions below `capacity`, which is at most MB_RUN_MAP_LIMIT. */
mb_status mb_run_map_reserve(mb_run_map *map, uint32_t capacity);
void mb_run_map_release(mb_run_map *map);

/* Loading sets bits in `words` directly, and then calls this before anything is searched. */
void mb_run_map_rebuild(mb_run_map *map);

/* The start of the lowest free run of `count` positions. It may reach beyond `capacity`. */
uint32_t mb_run_map_find(const mb_run_map *map, uint32_t count);

/* Marks a run that lies within `capacity`, and is at present wholly the other way. */
void mb_run_map_mark(mb_run_map *map, uint32_t first, uint32_t count, bool used);

/* Replaces the 64 positions of one word. */
void mb_run_map_put_word(mb_run_map *map, uint32_t word, uint64_t bits);

/* The lowest position from `from` and below `end` that is used, or free, as asked; else `end`.
 * `end` is at most `capacity`. */
uint32_t mb_run_map_scan(const mb_run_map *map, uint32_t from, uint32_t end, bool used);

/* One more than the highest used position. */
static inline uint32_t mb_run_map_end(const mb_run_map *map)
{
    return map->capacity == 0 ? 0 : map->capacity - map->tree[1].trailing;
}

static inline bool mb_run_map_is_used(const mb_run_map *map, uint64_t position)
{
    return position < map->capacity && (map->words[position / 64] >> position % 64 & 1) != 0;
}

#endif
