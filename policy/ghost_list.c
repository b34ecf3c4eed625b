#include "policy/ghost_list.h"

#include "base/error.h"

#include <stdlib.h>

mb_status mb_ghosts_init(mb_ghost_list *ghosts, uint32_t limit)
{
    const uint32_t room = limit + 1;
    *ghosts = (mb_ghost_list){.spare = calloc(room, sizeof *ghosts->spare), .limit = limit};
    if (ghosts->spare == NULL || mb_page_table_init(&ghosts->slots, room) != MB_OK ||
        mb_frame_list_init(&ghosts->order, room) != MB_OK) {
        mb_ghosts_release(ghosts);
        return MB_FAIL_MEMORY("a list of evicted pages");
    }
    for (uint32_t slot = 0; slot < room; slot++) {
        ghosts->spare[slot] = slot;
    }
    return MB_OK;
}

void mb_ghosts_release(mb_ghost_list *ghosts)
{
    mb_page_table_release(&ghosts->slots);
    mb_frame_list_release(&ghosts->order);
    free(ghosts->spare);
    *ghosts = (mb_ghost_list){0};
}

static void vacate(mb_ghost_list *ghosts, uint32_t slot)
{
    mb_page_table_remove(&ghosts->slots, slot);
    mb_frame_list_unlink(&ghosts->order, slot);
    ghosts->spare[--ghosts->count] = slot;
}

uint32_t mb_ghosts_add(mb_ghost_list *ghosts, mb_page_id page)
{
    mb_ghosts_trim(ghosts, ghosts->limit);
    const uint32_t slot = ghosts->spare[ghosts->count++];
    mb_page_table_insert(&ghosts->slots, page, slot);
    mb_frame_list_append(&ghosts->order, slot);
    return slot;
}

bool mb_ghosts_remove(mb_ghost_list *ghosts, mb_page_id page)
{
    const uint32_t slot = mb_ghosts_find(ghosts, page);
    if (slot != MB_NO_SLOT) {
        vacate(ghosts, slot);
    }
    return slot != MB_NO_SLOT;
}

bool mb_ghosts_take(mb_ghost_list *ghosts, mb_page_id page)
{
    const bool was_ghost = mb_ghosts_remove(ghosts, page);
    mb_ghosts_trim(ghosts, ghosts->limit);
    return was_ghost;
}

void mb_ghosts_trim(mb_ghost_list *ghosts, uint32_t count)
{
    while (ghosts->count > count) {
        vacate(ghosts, mb_frame_list_oldest(&ghosts->order));
    }
}

void mb_ghosts_visit(const mb_ghost_list *ghosts, const char *name, mb_ghost_visitor *visit,
                     void *context)
{
    visit(context, name, MB_NO_PAGE);
    const mb_frame_list *const order = &ghosts->order;
    for (uint32_t slot = order->links[order->anchor].newer; slot != order->anchor;
         slot = order->links[slot].newer) {
        visit(context, name, ghosts->slots.entries[slot].page);
    }
}
