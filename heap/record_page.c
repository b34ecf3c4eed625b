#include "heap/record_page.h"

#include <string.h>

static bool is_free(mb_record_page page, uint32_t slot)
{
    return mb_load32(mb_record_page_slot(page, slot) + SLOT_STAMP) >> SERIAL_BITS == SLOT_FREE;
}

static uint32_t span_of(mb_record_page page, uint32_t slot)
{
    return mb_record_page_depth(page, slot + 1) - mb_record_page_depth(page, slot);
}

static uint32_t gap_of(mb_record_page page)
{
    const uint32_t count = mb_record_page_slot_count(page);
    return page.size - RECORDS_SLOTS - count * SLOT_SIZE - mb_record_page_depth(page, count);
}

/* Without a free slot, a new cell must pay for one out of the gap. */
static uint32_t room_in(uint32_t gap, bool has_free_slot)
{
    return has_free_slot ? gap : gap - MB_MIN(gap, (uint32_t)SLOT_SIZE);
}

/* The slot count once `slot` is free: free slots at the end go back to the gap. */
static uint32_t count_without(mb_record_page page, uint32_t slot)
{
    uint32_t count = mb_record_page_slot_count(page);
    while (count > 0 && (count - 1 == slot || is_free(page, count - 1))) {
        count--;
    }
    return count;
}

bool mb_record_page_is_sound(mb_record_page page)
{
    const uint32_t count = mb_record_page_slot_count(page);
    const uint32_t slots_end = RECORDS_SLOTS + count * SLOT_SIZE;
    if (slots_end > page.size || mb_record_page_depth(page, count) > page.size - slots_end) {
        return false;
    }
    const uint32_t first_free = mb_record_page_first_free(page);
    mb_cell cell;
    return first_free == count ||
           (first_free < count && mb_record_page_read(page, first_free, &cell) &&
            cell.kind == SLOT_FREE);
}

uint32_t mb_record_page_room(mb_record_page page)
{
    return room_in(gap_of(page), mb_record_page_first_free(page) < mb_record_page_slot_count(page));
}

bool mb_record_page_fits(mb_record_page page, uint32_t slot, const mb_cell *cell)
{
    return mb_cell_span(cell) <= gap_of(page) + span_of(page, slot);
}

uint32_t mb_record_page_room_with(mb_record_page page, uint32_t slot, const mb_cell *cell)
{
    const uint32_t gap = gap_of(page) + span_of(page, slot) - mb_cell_span(cell);
    const uint32_t count = mb_record_page_slot_count(page);
    const uint32_t first_free = mb_record_page_first_free(page);
    if (cell->kind != SLOT_FREE) {
        return room_in(gap, first_free < count);
    }
    const uint32_t kept = count_without(page, slot);
    return room_in(gap + (count - kept) * SLOT_SIZE, MB_MIN(first_free, slot) < kept);
}

static void append_free_slot(mb_record_page page)
{
    const uint32_t count = mb_record_page_slot_count(page);
    const uint32_t depth = mb_record_page_depth(page, count);
    mb_store16(mb_record_page_slot(page, count) + SLOT_DEPTH, (uint16_t)depth);
    mb_store16(page.bytes + RECORDS_SLOT_COUNT, (uint16_t)(count + 1));
}

/* Slides the cells of the later slots, so that the cell of `slot` spans `span` bytes. Bytes that
 * return to the gap are zeroed: a page does not keep what was deleted from it. */
static void resize_cell(mb_record_page page, uint32_t slot, uint32_t span)
{
    const ptrdiff_t growth = (ptrdiff_t)span - (ptrdiff_t)span_of(page, slot);
    if (growth == 0) {
        return;
    }
    const uint32_t count = mb_record_page_slot_count(page);
    const uint32_t depth = mb_record_page_depth(page, count);
    uint8_t *const later_cells = page.bytes + page.size - depth;
    if (slot + 1 < count) {
        memmove(later_cells - growth, later_cells, depth - mb_record_page_depth(page, slot + 1));
    }
    if (growth < 0) {
        memset(later_cells, 0, (size_t)-growth);
    }
    for (uint32_t later = slot; later < count; later++) {
        uint8_t *const field = mb_record_page_slot(page, later) + SLOT_DEPTH;
        mb_store16(field, (uint16_t)(mb_load16(field) + growth));
    }
}

static void write_cell(mb_record_page page, uint32_t slot, const mb_cell *cell)
{
    uint8_t *const fields = mb_record_page_slot(page, slot);
    mb_store16(fields + SLOT_LENGTH, (uint16_t)cell->length);
    mb_store32(fields + SLOT_STAMP, (uint32_t)cell->kind << SERIAL_BITS | cell->serial);

    uint8_t *const start = page.bytes + page.size - mb_load16(fields + SLOT_DEPTH);
    if (cell->length < FORWARD_SIZE) {
        memset(start, 0, mb_cell_span(cell));
    }
    if (cell->length > 0) {
        memcpy(start, cell->data, cell->length);
    }
}

void mb_record_page_put(mb_record_page page, uint32_t slot, const mb_cell *cell)
{
    if (slot == mb_record_page_slot_count(page)) {
        append_free_slot(page);
    }
    resize_cell(page, slot, mb_cell_span(cell));
    write_cell(page, slot, cell);

    uint32_t count = mb_record_page_slot_count(page);
    uint32_t first_free = mb_record_page_first_free(page);
    if (cell->kind == SLOT_FREE) {
        count = count_without(page, slot);
        first_free = MB_MIN(MB_MIN(first_free, slot), count);
    }
    while (first_free < count && !is_free(page, first_free)) {
        first_free++;
    }
    mb_store16(page.bytes + RECORDS_SLOT_COUNT, (uint16_t)count);
    mb_store16(page.bytes + RECORDS_FIRST_FREE, (uint16_t)first_free);
}
