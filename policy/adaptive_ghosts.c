#include "policy/adaptive_ghosts.h"

#include "base/error.h"
#include "base/random.h"

#include <stdlib.h>

enum { NUMBER_MASK = MB_MAX_RING_GHOSTS - 1 };

mb_status mb_ghost_ring_init(mb_ghost_ring *ring, uint32_t size)
{
    *ring = (mb_ghost_ring){.slots = calloc(size, sizeof *ring->slots),
                            .buckets = calloc(size, sizeof *ring->buckets),
                            .size = size};
    if (ring->slots == NULL || ring->buckets == NULL) {
        mb_ghost_ring_free(ring);
        return MB_FAIL_MEMORY("a ring of evicted pages");
    }
    return MB_OK;
}

void mb_ghost_ring_free(mb_ghost_ring *ring)
{
    free(ring->slots);
    free(ring->buckets);
    *ring = (mb_ghost_ring){0};
}

/* The hash is a fraction of 2^32, which is scaled to the number of buckets. One multiplication
 * would be cheaper, but for any multiplier there is a stride at which all ids share a bucket. */
static inline uint32_t *bucket_of(const mb_ghost_ring *ring, mb_page_id page)
{
    const uint64_t fraction = mb_random_next(&(mb_random){page}) >> 32;
    return &ring->buckets[(fraction * ring->size) >> 32];
}

/* Takes the page out of its chain, and returns its slot. NULL if it is no ghost. */
static inline mb_ring_ghost *unchain(mb_ghost_ring *ring, mb_page_id page)
{
    for (uint32_t *link = bucket_of(ring, page); *link != 0;) {
        mb_ring_ghost *const slot = &ring->slots[*link - 1];
        if (slot->page == page) {
            *link = slot->next;
            ring->count--;
            return slot;
        }
        link = &slot->next;
    }
    return NULL;
}

void mb_ghost_ring_add(mb_ghost_ring *ring, mb_page_id page, mb_part part, const uint64_t uses[2])
{
    mb_ring_ghost *const slot = &ring->slots[ring->oldest];
    if (slot->uses[0] != 0) {
        unchain(ring, slot->page);
    }
    uint32_t *const bucket = bucket_of(ring, page);
    *slot = (mb_ring_ghost){.page = page,
                            .uses = {uses[0], uses[1]},
                            .next = *bucket,
                            .part = part & 3U,
                            .number = ++ring->departures[part] & NUMBER_MASK};
    *bucket = ring->oldest + 1;
    ring->oldest = *bucket < ring->size ? *bucket : 0;
    ring->count++;
}

bool mb_ghost_ring_take(mb_ghost_ring *ring, mb_page_id page, mb_returned_ghost *ghost)
{
    mb_ring_ghost *const slot = unchain(ring, page);
    if (slot == NULL) {
        return false;
    }
    *ghost = (mb_returned_ghost){
        .uses = {slot->uses[0], slot->uses[1]},
        .part = (mb_part)slot->part,
        .distance = (ring->departures[slot->part] - slot->number) & NUMBER_MASK,
    };
    slot->uses[0] = 0;
    return true;
}

void mb_ghost_ring_visit(const mb_ghost_ring *ring, const char *name, mb_ghost_visitor *visit,
                         void *context)
{
    visit(context, name, MB_NO_PAGE);
    for (uint32_t age = 0; age < ring->size; age++) {
        const mb_ring_ghost *const slot = &ring->slots[(ring->oldest + age) % ring->size];
        if (slot->uses[0] != 0) {
            visit(context, name, slot->page);
        }
    }
}
