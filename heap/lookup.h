/* From a record's id to its bytes.
 *
 * An id names the record's home slot for life. When the record outgrows that page, its bytes move
 * and the home slot forwards to them. When they move again the home slot is rewritten, so no record
 * is more than one step from home. */
#ifndef HEAP_LOOKUP_H
#define HEAP_LOOKUP_H

#include "heap/heap_handle.h"

/* A slot, the pin on its page, and what it holds. */
typedef struct mb_heap_place {
    mb_pin pin;
    uint32_t slot;
    mb_cell cell;
} mb_heap_place;

/* These hold no pin after a failure. */

/* Finds the home slot: a SLOT_RECORD or a SLOT_FORWARD. MB_ERR_NOT_FOUND: no record has this id. */
mb_status mb_heap_pin_home(const mb_layer_file *file, mb_record_id id, mb_heap_place *home);

/* Finds the SLOT_MOVED to which `home`, a SLOT_FORWARD, leads. */
mb_status mb_heap_pin_moved(const mb_layer_file *file, const mb_heap_place *home, unsigned flags,
                            mb_heap_place *moved);

/* Fills in `place->cell` from a slot below the slot count. */
static inline mb_status mb_heap_read_cell(const mb_layer_file *file, mb_heap_place *place)
{
    if (!mb_record_page_read(mb_heap_records(file, &place->pin), place->slot, &place->cell)) {
        return MB_FAIL_PAGE(file, place->pin.page.id, "has a malformed slot");
    }
    return MB_OK;
}

#endif
