/* Ghosts: the ids of evicted pages, oldest first, each of which can be found in O(1).
 *
 * A miss evicts before it loads, but a rule looks for the incoming page among the ghosts as they
 * were before that eviction. So the list has room for one ghost past its limit, and the policy
 * trims it once the page is loaded. */
#ifndef POLICY_GHOST_LIST_H
#define POLICY_GHOST_LIST_H

#include "base/page_table.h"
#include "policy/frame_list.h"

#include <minibase/policy.h>

typedef struct mb_ghost_list {
    mb_page_table slots; /* where each ghost is; the slots are 0 to `limit` */
    mb_frame_list order; /* of the slots in use */
    uint32_t *spare;     /* from index `count` on, the slots that are not in use */
    uint32_t count;
    uint32_t limit;
} mb_ghost_list;

mb_status mb_ghosts_init(mb_ghost_list *ghosts, uint32_t limit);

/* Also safe on a zeroed list, and after a failed init. */
void mb_ghosts_release(mb_ghost_list *ghosts);

/* Makes `page`, which must be no ghost, the newest; if there is no room the oldest goes. Returns
 * its slot, by which the caller may keep more about it. */
uint32_t mb_ghosts_add(mb_ghost_list *ghosts, mb_page_id page);

/* Forgets the page, and says whether it was a ghost. */
bool mb_ghosts_remove(mb_ghost_list *ghosts, mb_page_id page);

/* The same for a page that has been loaded; then the list is trimmed to its limit. */
bool mb_ghosts_take(mb_ghost_list *ghosts, mb_page_id page);

/* Forgets the oldest until at most `count` remain. */
void mb_ghosts_trim(mb_ghost_list *ghosts, uint32_t count);

/* Shows the list under `name`, as an mb_ghost_lister must. */
void mb_ghosts_visit(const mb_ghost_list *ghosts, const char *name, mb_ghost_visitor *visit,
                     void *context);

/* The page's slot, or MB_NO_SLOT. */
static inline uint32_t mb_ghosts_find(const mb_ghost_list *ghosts, mb_page_id page)
{
    return mb_page_table_find(&ghosts->slots, page);
}

/* Of the built-in policies that keep ghosts. registry.c says which belongs to which. */
mb_ghost_lister mb_adaptive_ghosts;
mb_ghost_lister mb_arc_ghosts;
mb_ghost_lister mb_lirs_ghosts;
mb_ghost_lister mb_s3_fifo_ghosts;
mb_ghost_lister mb_two_queue_full_ghosts;

#endif
