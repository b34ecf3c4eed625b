/* A slotted page that compacts lazily: a delete or an update leaves a hole, and the holes are
 * closed only when the gap is too small for a record. */
#include "labs/heap-page/slotted_page.h"

#include <string.h>

static bool has_record(const slotted_page *page, size_t number)
{
    return number < page->slot_count && page->slots[number].offset != PAGE_EMPTY_SLOT;
}

static mb_status no_record(size_t number)
{
    return MB_FAIL(MB_ERR_NOT_FOUND, "the page has no record %zu", number);
}

static mb_status no_space(size_t length)
{
    return MB_FAIL(MB_ERR_NO_SPACE, "the page has no room for a record of %zu bytes", length);
}

static size_t end_of_slots(const slotted_page *page)
{
    return sizeof *page + page->slot_count * sizeof(page_slot);
}

/* Afterwards the gap has at least `bytes`, which must not be more than the free space. */
static void widen_gap(slotted_page *page, size_t bytes)
{
    if (page->records_start - end_of_slots(page) < bytes) {
        page_compact(page);
    }
}

/* Copies a record to the end of the gap, which must have room for it. */
static void place(slotted_page *page, size_t number, const void *record, size_t length)
{
    page->records_start = (uint16_t)(page->records_start - length);
    memcpy((unsigned char *)page + page->records_start, record, length);
    page->slots[number] = (page_slot){.offset = page->records_start, .length = (uint16_t)length};
}

void page_init(slotted_page *page, size_t size)
{
    page->size = (uint16_t)size;
    page->slot_count = 0;
    page->records_start = page->size;
}

size_t page_free_space(const slotted_page *page)
{
    size_t space = page->size - end_of_slots(page);
    for (size_t number = 0; number < page->slot_count; number++) {
        if (has_record(page, number)) {
            space -= page->slots[number].length;
        }
    }
    return space;
}

mb_status page_insert(slotted_page *page, const void *record, size_t length, size_t *number)
{
    size_t chosen = 0;
    while (has_record(page, chosen)) {
        chosen++;
    }
    const bool adds_slot = chosen == page->slot_count;
    const size_t slot_bytes = adds_slot ? sizeof(page_slot) : 0;
    const size_t space = page_free_space(page);
    /* The first test keeps the sum in the second from overflowing. */
    if (length > space || length + slot_bytes > space) {
        return no_space(length);
    }
    widen_gap(page, length + slot_bytes);
    if (adds_slot) {
        page->slot_count++;
    }
    place(page, chosen, record, length);
    *number = chosen;
    return MB_OK;
}

mb_status page_get(const slotted_page *page, size_t number, const void **record, size_t *length)
{
    if (!has_record(page, number)) {
        return no_record(number);
    }
    *record = (const unsigned char *)page + page->slots[number].offset;
    *length = page->slots[number].length;
    return MB_OK;
}

mb_status page_update(slotted_page *page, size_t number, const void *record, size_t length)
{
    if (!has_record(page, number)) {
        return no_record(number);
    }
    if (length > page_free_space(page) + page->slots[number].length) {
        return no_space(length);
    }
    page->slots[number].offset = PAGE_EMPTY_SLOT; /* so that compacting drops the old bytes */
    widen_gap(page, length);
    place(page, number, record, length);
    return MB_OK;
}

mb_status page_delete(slotted_page *page, size_t number)
{
    if (!has_record(page, number)) {
        return no_record(number);
    }
    page->slots[number].offset = PAGE_EMPTY_SLOT;
    while (page->slot_count > 0 && !has_record(page, (size_t)page->slot_count - 1)) {
        page->slot_count--;
    }
    return MB_OK;
}

size_t page_next(const slotted_page *page, size_t from)
{
    for (size_t number = from; number < page->slot_count; number++) {
        if (has_record(page, number)) {
            return number;
        }
    }
    return PAGE_NO_RECORD;
}

/* The records are taken from a copy, so that none is overwritten before it has moved. */
void page_compact(slotted_page *page)
{
    unsigned char copy[PAGE_LARGEST_SIZE];
    memcpy(copy, page, page->size);
    page->records_start = page->size;
    for (size_t number = 0; number < page->slot_count; number++) {
        if (has_record(page, number)) {
            place(page, number, copy + page->slots[number].offset, page->slots[number].length);
        }
    }
}
