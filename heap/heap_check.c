/* Verifies each rule of doc/heap-format.md that a reader or a writer relies on. The room in the
 * directory is only advice, so it is not checked.
 *
 * A fault on a record page is reported, and the check goes on with the next page. A fault on a
 * directory page ends the check of the file, because its entries cannot be trusted. */
#include "heap/heap_check.h"

#include "heap/lookup.h"
#include "heap/node.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct heap_tally {
    const mb_layer_file *file;
    mb_checker *checker;
    mb_pin header;   /* not a real pin: it points to a copy, which saves a frame */
    bool has_faults; /* then the sums below are incomplete */

    uint64_t record_pages;
    uint64_t records;
    bool saw_current_page;

    /* Forward slots and moved records must pair off. Each forward slot is followed, which shows
     * that it leads to a moved record. If the two counts and the two sums of places also agree,
     * no moved record is lost or has two homes. */
    uint64_t forwards, forward_sum;
    uint64_t moved, moved_sum;
} heap_tally;

/* Mixes the bits, so that different sets of places do not have the same sum by chance. */
static uint64_t hash_place(const mb_heap_place *place)
{
    const uint64_t spread = (place->pin.page.id << 16 | place->slot) * UINT64_C(0x9E3779B97F4A7C15);
    return (spread ^ spread >> 32) * spread;
}

static mb_status check_forward(heap_tally *tally, const mb_heap_place *home)
{
    mb_heap_place moved;
    const mb_status status = mb_heap_pin_moved(tally->file, home, MB_PIN_SCAN, &moved);
    if (status == MB_OK) {
        tally->forwards++;
        tally->forward_sum += hash_place(&moved);
    }
    return mb_unpin(tally->file->pool, &moved.pin, status);
}

static mb_status check_slot(heap_tally *tally, mb_heap_place *place)
{
    const mb_status status = mb_heap_read_cell(tally->file, place);
    if (status != MB_OK) {
        return status;
    }
    const mb_record_page page = mb_heap_records(tally->file, &place->pin);
    const heap_slot_kind kind = place->cell.kind;
    if (kind == SLOT_FREE && (place->slot < mb_record_page_first_free(page) ||
                              place->slot + 1 == mb_record_page_slot_count(page))) {
        return MB_FAIL_PAGE(tally->file, place->pin.page.id, "has a free slot where none may be");
    }
    if (kind == SLOT_MOVED) {
        tally->moved++;
        tally->moved_sum += hash_place(place);
    }
    tally->records += kind == SLOT_RECORD || kind == SLOT_FORWARD;
    return kind == SLOT_FORWARD ? check_forward(tally, place) : MB_OK;
}

static mb_status check_record_page(heap_tally *tally, mb_page_id id, uint64_t number)
{
    const mb_layer_file *const file = tally->file;
    mb_heap_place place = {0};
    mb_status status = mb_heap_pin_records(file, id, MB_PIN_SCAN, &place.pin);
    if (status != MB_OK) {
        return status;
    }
    if (mb_heap_page_number(&place.pin) != number) {
        status = mb_heap_out_of_place(file, id);
    }
    const uint32_t count = mb_record_page_slot_count(mb_heap_records(file, &place.pin));
    for (; status == MB_OK && place.slot < count; place.slot++) {
        status = check_slot(tally, &place);
    }
    return mb_unpin(file->pool, &place.pin, status);
}

static mb_status check_page(void *context, mb_page_id id, heap_page_tag tag)
{
    heap_tally *const tally = context;
    mb_status status = mb_check_claim(tally->checker, id);
    if (tag != TAG_RECORDS) {
        return status;
    }
    const uint64_t number = tally->record_pages++;
    tally->saw_current_page |= id == mb_load64(mb_pin_bytes(&tally->header) + HEADER_CURRENT_PAGE);
    if (status == MB_OK) {
        status = check_record_page(tally, id, number);
    }
    tally->has_faults |= status != MB_OK;
    return mb_check_report(tally->checker, status);
}

static mb_status check_totals(const heap_tally *tally)
{
    const mb_layer_file *const file = tally->file;
    const uint64_t records = mb_load64(mb_pin_bytes(&tally->header) + HEADER_RECORD_COUNT);
    if (records != tally->records) {
        return MB_FAIL_PAGE(file, file->header,
                            "counts %" PRIu64 " records, but the file has %" PRIu64, records,
                            tally->records);
    }
    if (tally->record_pages > 0 && !tally->saw_current_page) {
        return MB_FAIL_PAGE(file, file->header, "sends inserts to a page that is not in the file");
    }
    if (tally->forwards != tally->moved || tally->forward_sum != tally->moved_sum) {
        return MB_FAIL_PAGE(file, file->header,
                            "leads to moved records that do not have one home each");
    }
    return MB_OK;
}

static mb_status copy_header(const mb_layer_file *file, void *copy)
{
    mb_pin header;
    const mb_status status = mb_heap_pin_header(file, 0, &header);
    if (status == MB_OK) {
        memcpy(copy, mb_pin_bytes(&header), file->page_size);
    }
    return mb_unpin(file->pool, &header, status);
}

mb_status mb_heap_check(const mb_layer_file *file, mb_checker *checker)
{
    void *const copy = malloc(file->page_size);
    if (copy == NULL) {
        return MB_FAIL_MEMORY("a copy of a header page");
    }
    heap_tally tally = {.file = file, .checker = checker, .header.page.data = copy};
    mb_status status = copy_header(file, copy);
    if (status == MB_OK) {
        status = mb_heap_walk(file, &tally.header, check_page, &tally);
    }
    if (status == MB_OK && !tally.has_faults) {
        status = check_totals(&tally);
    }
    free(copy);
    return status;
}
