/* Finds a page with room, by the free space that the page directory records.
 *
 * An entry at level 0 records the room on its record page. An entry above records at least the most
 * room below it, and is lowered when a search finds less. The entries are only advice: the page
 * itself is looked at before it is used. So they are written ahead of a change, and a change that
 * then fails need not take them back.
 *
 * Inserts go to the header's current page until one does not fit, and only then is that page's
 * entry brought up to date. Until the first delete or update the entries are not used, so new
 * records go to the last page, and the file is in the order of insertion.
 *
 * Each call takes one pin at a time besides the caller's. */
#ifndef HEAP_FREE_SPACE_H
#define HEAP_FREE_SPACE_H

#include "heap/heap_handle.h"

/* The room on one record page. */
typedef struct mb_heap_room {
    mb_page_id page;
    uint64_t number;
    uint32_t bytes;
} mb_heap_room;

/* What the room would be with `cell`, which fits, in place of the one in `slot`. */
mb_heap_room mb_heap_room_with(const mb_layer_file *file, const mb_pin *pin, uint32_t slot,
                               const mb_cell *cell);

mb_status mb_heap_announce_room(const mb_layer_file *file, mb_pin *header, mb_heap_room room);

/* Pins a page that has room for `cell`. If there is none it succeeds, and `target` is not held. */
mb_status mb_heap_find_room(const mb_layer_file *file, mb_pin *header, const mb_cell *cell,
                            mb_pin *target);

/* Gives up the order of insertion, when a delete or an update can no longer fail. */
void mb_heap_mark_unordered(mb_pin *header);

#endif
