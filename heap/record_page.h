/* The slotted page: slots grow up from the front, and their cells down from the end.
 *
 *     | header | slot 0 | slot 1 | slot 2 |    gap    | cell 2 | cell 1 | cell 0 |
 *
 * Invariants:
 *   - Cells lie in the order of their slots, with nothing between them. So all free space is in the
 *     gap, and a slot can be checked against its neighbour alone.
 *   - A free slot has a cell of no bytes. The last slot is never free.
 *
 * Nothing here fails. A caller checks the page with mb_record_page_is_sound, and each slot that it
 * uses with mb_record_page_read; after that no call leaves the page, whatever else is on it. */
#ifndef HEAP_RECORD_PAGE_H
#define HEAP_RECORD_PAGE_H

#include "heap/format.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct mb_record_page {
    uint8_t *bytes;
    uint32_t size;
} mb_record_page;

/* What a slot holds. A zeroed one is that of a free slot. */
typedef struct mb_cell {
    heap_slot_kind kind;
    uint32_t serial;
    const uint8_t *data;
    uint32_t length;
} mb_cell;

/* The bytes that the cell takes up, with its padding. */
static inline uint32_t mb_cell_span(const mb_cell *cell)
{
    return cell->kind == SLOT_FREE ? 0 : MB_MAX(cell->length, (uint32_t)FORWARD_SIZE);
}

static inline uint32_t mb_record_page_slot_count(mb_record_page page)
{
    return mb_load16(page.bytes + RECORDS_SLOT_COUNT);
}

/* The slot that the next new cell takes. It is the slot count if none is free. */
static inline uint32_t mb_record_page_first_free(mb_record_page page)
{
    return mb_load16(page.bytes + RECORDS_FIRST_FREE);
}

static inline uint8_t *mb_record_page_slot(mb_record_page page, uint32_t slot)
{
    return page.bytes + RECORDS_SLOTS + (size_t)slot * SLOT_SIZE;
}

/* The bytes that the cells of the first `count` slots take up. */
static inline uint32_t mb_record_page_depth(mb_record_page page, uint32_t count)
{
    return count == 0 ? 0 : mb_load16(mb_record_page_slot(page, count - 1) + SLOT_DEPTH);
}

/* Reads a slot below the slot count. False if it is malformed. */
static inline bool mb_record_page_read(mb_record_page page, uint32_t slot, mb_cell *cell)
{
    const uint8_t *const fields = mb_record_page_slot(page, slot);
    const uint32_t depth = mb_load16(fields + SLOT_DEPTH);
    const uint32_t stamp = mb_load32(fields + SLOT_STAMP);
    cell->kind = (heap_slot_kind)(stamp >> SERIAL_BITS);
    cell->serial = stamp & SERIAL_MASK;
    cell->length = mb_load16(fields + SLOT_LENGTH);
    if (MB_UNLIKELY(depth != mb_record_page_depth(page, slot) + mb_cell_span(cell) ||
                    depth > mb_record_page_depth(page, mb_record_page_slot_count(page)))) {
        return false;
    }
    cell->data = page.bytes + page.size - depth;
    return cell->kind == SLOT_FREE ? cell->length == 0
                                   : cell->kind != SLOT_FORWARD || cell->length == FORWARD_SIZE;
}

/* Whether the slots and the cells fit the page, and the first free slot is free. */
bool mb_record_page_is_sound(mb_record_page page);

/* The largest span that a new cell can have. */
uint32_t mb_record_page_room(mb_record_page page);

/* Whether `cell` fits in place of the one in `slot`. */
bool mb_record_page_fits(mb_record_page page, uint32_t slot, const mb_cell *cell);

/* The room that there would be with `cell`, which fits, in place of the one in `slot`. */
uint32_t mb_record_page_room_with(mb_record_page page, uint32_t slot, const mb_cell *cell);

/* Puts `cell`, which fits, in a slot that is in use or is the first free one. Its data must not lie
 * on this page. A zeroed cell frees the slot. */
void mb_record_page_put(mb_record_page page, uint32_t slot, const mb_cell *cell);

#endif
