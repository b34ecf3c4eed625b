/* The ghosts of the policy `adaptive`: the latest evictions, each with the page's two latest uses.
 *
 * There are several ghosts for each frame, so they must be small. mb_ghost_list takes up to 56
 * bytes for the id alone; a ghost here takes 36 in all. The ghosts lie in a ring in order of
 * eviction, which needs no links, and a new one overwrites the oldest. A page that returns leaves a
 * hole in the ring. A hash table finds a page, and its chains run through the ring. */
#ifndef POLICY_ADAPTIVE_GHOSTS_H
#define POLICY_ADAPTIVE_GHOSTS_H

#include <minibase/policy.h>

/* The parts of the pool, from which a page can be evicted. */
typedef enum mb_part { MB_PART_WINDOW, MB_PART_MAIN, MB_PART_SCAN, MB_PARTS } mb_part;

enum { MB_GHOST_NUMBER_BITS = 30, MB_MAX_RING_GHOSTS = 1 << MB_GHOST_NUMBER_BITS };

/* In a bucket or a chain, slots count from 1 and 0 is the end, so zeroed memory is an empty table.
 */
typedef struct mb_ring_ghost {
    mb_page_id page;
    uint64_t uses[2]; /* the latest first; uses[0] is 0 in a hole */
    uint32_t next;    /* in the same bucket */
    unsigned part : 2;
    unsigned number : MB_GHOST_NUMBER_BITS; /* among the departures from its part; it wraps */
} mb_ring_ghost;

typedef struct mb_ghost_ring {
    mb_ring_ghost *slots;
    uint32_t *buckets; /* one for each slot */
    uint32_t size;
    uint32_t oldest;               /* the index of the slot that is overwritten next */
    uint32_t count;                /* holes are not counted */
    uint32_t departures[MB_PARTS]; /* pages that have left each part; these wrap round */
} mb_ghost_ring;

/* What was remembered of a page. */
typedef struct mb_returned_ghost {
    uint64_t uses[2];
    mb_part part;
    uint32_t distance; /* how many pages have left that part since */
} mb_returned_ghost;

/* `size` is from 1 to MB_MAX_RING_GHOSTS. */
mb_status mb_ghost_ring_init(mb_ghost_ring *ring, uint32_t size);

/* Also safe on a zeroed ring, and after a failed init. */
void mb_ghost_ring_free(mb_ghost_ring *ring);

/* The page must be no ghost, and uses[0] must not be 0. */
void mb_ghost_ring_add(mb_ghost_ring *ring, mb_page_id page, mb_part part, const uint64_t uses[2]);

/* For a page that leaves `part` but stays in the pool. mb_ghost_ring_add counts the others. */
static inline void mb_ghost_ring_count_departure(mb_ghost_ring *ring, mb_part part)
{
    ring->departures[part]++;
}

/* If the page is a ghost, moves it to `*ghost` and returns true. */
bool mb_ghost_ring_take(mb_ghost_ring *ring, mb_page_id page, mb_returned_ghost *ghost);

/* Shows the ring under `name`, as an mb_ghost_lister must. */
void mb_ghost_ring_visit(const mb_ghost_ring *ring, const char *name, mb_ghost_visitor *visit,
                         void *context);

#endif
