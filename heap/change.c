/* Insert, update and delete.
 *
 * Each has two halves. The first may fail: it pins and checks pages, announces room, and prepares
 * growth, none of which a reader can see. The second changes slots on pages that are all pinned,
 * and cannot fail. That is why no change needs an undo log.
 *
 * At most three pages are pinned at a time. The header and the record's home page are two of them,
 * so the page of a moved record is let go while the directory is in use, and pinned again after. */
#include "heap/free_space.h"
#include "heap/growth.h"
#include "heap/lookup.h"

#include <string.h>

/* The pins of one call, which `finish` gives up. */
typedef struct heap_change {
    mb_heap *heap;
    const mb_layer_file *file;
    mb_pin header;
    mb_heap_place home;  /* the slot that the id names */
    mb_heap_place moved; /* where the record is, if that slot forwards */
    mb_pin target;       /* a page with room for a new cell */
} heap_change;

static const mb_cell FREE_CELL = {.kind = SLOT_FREE};

size_t mb_heap_max_record_size(const mb_heap *heap)
{
    return heap == NULL ? 0 : heap->file.page_size - RECORDS_SLOTS - SLOT_SIZE;
}

static mb_status begin(heap_change *change, mb_heap *heap, size_t size)
{
    change->heap = heap;
    change->file = &heap->file;
    change->header = change->home.pin = change->moved.pin = change->target = (mb_pin){0};
    if (size > mb_heap_max_record_size(heap)) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "heap file '%s': a record of %zu bytes is too large; the limit is %zu",
                       heap->file.name, size, mb_heap_max_record_size(heap));
    }
    const mb_status status = mb_layer_check_writable(change->file);
    return status == MB_OK ? mb_heap_pin_header(change->file, 0, &change->header) : status;
}

static mb_status finish(heap_change *change, mb_status status)
{
    status = mb_unpin(change->file->pool, &change->target, status);
    status = mb_unpin(change->file->pool, &change->moved.pin, status);
    status = mb_unpin(change->file->pool, &change->home.pin, status);
    return mb_unpin(change->file->pool, &change->header, status);
}

/* The data may be a record that a scan gave, on this very page, where making room would move it. */
static void put(heap_change *change, mb_pin *pin, uint32_t slot, const mb_cell *cell)
{
    mb_cell copy;
    const uintptr_t offset = (uintptr_t)cell->data - (uintptr_t)mb_pin_edit(pin);
    if (cell->data != NULL && offset < change->file->page_size) {
        copy = *cell;
        copy.data = memcpy(change->heap->scratch, cell->data, cell->length);
        cell = &copy;
    }
    mb_record_page_put(mb_heap_records(change->file, pin), slot, cell);
}

static mb_record_id add_to_target(heap_change *change, const mb_cell *cell)
{
    const uint32_t slot = mb_record_page_first_free(mb_heap_records(change->file, &change->target));
    put(change, &change->target, slot, cell);
    return (mb_record_id){.page = change->target.page.id, .slot = slot, .serial = cell->serial};
}

static uint64_t record_count(const heap_change *change)
{
    return mb_load64(mb_pin_bytes(&change->header) + HEADER_RECORD_COUNT);
}

/* ---- Insert ---- */

static mb_status add_on_new_page(heap_change *change, const mb_cell *cell, mb_record_id *id)
{
    mb_heap_growth growth = {0};
    const mb_status status = mb_heap_prepare_growth(change->file, &change->header, cell, &growth);
    if (status != MB_OK) {
        mb_heap_cancel_growth(change->file, &growth);
        return status;
    }
    mb_heap_commit_growth(change->file, &change->header, &growth);
    *id = (mb_record_id){.page = growth.branch[0], .slot = 0, .serial = cell->serial};
    return MB_OK;
}

/* A rollback sets the header's number back. The handle then goes on from its own, so that the id of
 * a record that was rolled back does not come to name the next record in the same slot. */
static uint32_t next_serial(const heap_change *change)
{
    const uint32_t stored = mb_load32(mb_pin_bytes(&change->header) + HEADER_NEXT_SERIAL);
    const uint32_t lead = change->heap->next_serial - stored;
    return change->heap->has_inserted && lead <= SERIAL_MASK ? stored + lead : stored;
}

static mb_status insert(heap_change *change, const void *data, uint32_t length, mb_record_id *id)
{
    const uint32_t serial = next_serial(change);
    const mb_cell cell = {SLOT_RECORD, serial & SERIAL_MASK, data, length};
    mb_status status = mb_heap_find_room(change->file, &change->header, &cell, &change->target);
    if (status == MB_OK && mb_pin_is_held(&change->target)) {
        *id = add_to_target(change, &cell);
    } else if (status == MB_OK) {
        status = add_on_new_page(change, &cell, id);
    }
    if (status == MB_OK) {
        change->heap->has_inserted = true;
        change->heap->next_serial = serial + 1;
        mb_store32(mb_pin_edit(&change->header) + HEADER_NEXT_SERIAL, serial + 1);
        mb_store64(mb_pin_edit(&change->header) + HEADER_RECORD_COUNT, record_count(change) + 1);
    }
    return status;
}

mb_status mb_heap_insert(mb_heap *heap, const void *data, size_t size, mb_record_id *id)
{
    if (heap == NULL || (data == NULL && size > 0)) {
        return MB_FAIL_NULL();
    }
    heap_change change;
    mb_record_id unwanted;
    mb_status status = begin(&change, heap, size);
    if (status == MB_OK) {
        status = insert(&change, data, (uint32_t)size, id != NULL ? id : &unwanted);
    }
    return finish(&change, status);
}

/* ---- Update and delete ---- */

static bool has_moved(const heap_change *change)
{
    return change->home.cell.kind == SLOT_FORWARD;
}

/* Does nothing for a record that is at home. */
static mb_status pin_moved(heap_change *change)
{
    return has_moved(change) ? mb_heap_pin_moved(change->file, &change->home, 0, &change->moved)
                             : MB_OK;
}

static bool fits(const heap_change *change, const mb_heap_place *place, const mb_cell *cell)
{
    return mb_record_page_fits(mb_heap_records(change->file, &place->pin), place->slot, cell);
}

static mb_status announce_home(heap_change *change, const mb_cell *cell)
{
    return mb_heap_announce_room(
        change->file, &change->header,
        mb_heap_room_with(change->file, &change->home.pin, change->home.slot, cell));
}

/* Leaves the moved record's page unpinned. */
static mb_status announce_moved(heap_change *change, const mb_cell *cell)
{
    const mb_heap_room room =
        mb_heap_room_with(change->file, &change->moved.pin, change->moved.slot, cell);
    const mb_status status = mb_unpin(change->file->pool, &change->moved.pin, MB_OK);
    return status == MB_OK ? mb_heap_announce_room(change->file, &change->header, room) : status;
}

/* Announces that the home slot will hold `cell`, and that a moved record will leave its page. */
static mb_status announce_return(heap_change *change, const mb_cell *cell)
{
    mb_status status = pin_moved(change);
    if (status == MB_OK && has_moved(change)) {
        status = announce_moved(change, &FREE_CELL);
    }
    return status == MB_OK ? announce_home(change, cell) : status;
}

/* The second half of that. The home slot goes first, since `cell` may lie on the other page. */
static void put_at_home(heap_change *change, const mb_cell *cell)
{
    put(change, &change->home.pin, change->home.slot, cell);
    if (has_moved(change)) {
        put(change, &change->moved.pin, change->moved.slot, &FREE_CELL);
    }
}

static mb_status rewrite_at_home(heap_change *change, const mb_cell *cell)
{
    mb_status status = announce_return(change, cell);
    if (status == MB_OK) {
        status = pin_moved(change);
    }
    if (status == MB_OK) {
        put_at_home(change, cell);
    }
    return status;
}

static mb_status rewrite_where_moved(heap_change *change, const mb_cell *cell)
{
    mb_status status = announce_moved(change, cell);
    if (status == MB_OK) {
        status = pin_moved(change);
    }
    if (status == MB_OK) {
        put(change, &change->moved.pin, change->moved.slot, cell);
    }
    return status;
}

static void forward_to(heap_change *change, mb_page_id page, uint32_t slot)
{
    uint8_t link[FORWARD_SIZE];
    mb_store64(link + FORWARD_PAGE, page);
    mb_store16(link + FORWARD_SLOT, (uint16_t)slot);
    put_at_home(change, &(mb_cell){SLOT_FORWARD, change->home.cell.serial, link, FORWARD_SIZE});
}

static mb_status move_to_new_page(heap_change *change, const mb_cell *cell)
{
    mb_heap_growth growth = {0};
    mb_status status = mb_heap_prepare_growth(change->file, &change->header, cell, &growth);
    if (status == MB_OK) {
        status = pin_moved(change);
    }
    if (status != MB_OK) {
        mb_heap_cancel_growth(change->file, &growth);
        return status;
    }
    mb_heap_commit_growth(change->file, &change->header, &growth);
    forward_to(change, growth.branch[0], 0);
    return MB_OK;
}

static mb_status move_to_page(heap_change *change, const mb_cell *cell, mb_page_id target)
{
    /* A second move takes three record pages. It can spare the header, which the first marked. */
    mb_status status =
        has_moved(change) ? mb_unpin(change->file->pool, &change->header, MB_OK) : MB_OK;
    if (status == MB_OK) {
        status = pin_moved(change);
    }
    if (status == MB_OK) {
        status = mb_heap_pin_records(change->file, target, 0, &change->target);
    }
    if (status == MB_OK) {
        const mb_record_id where = add_to_target(change, cell);
        forward_to(change, where.page, where.slot);
    }
    return status;
}

/* The search comes before the announcement, or it would be offered the room that is not there yet,
 * and would take the announcement back. */
static mb_status move(heap_change *change, const mb_cell *cell)
{
    mb_status status = mb_unpin(change->file->pool, &change->moved.pin, MB_OK);
    if (status == MB_OK) {
        status = mb_heap_find_room(change->file, &change->header, cell, &change->target);
    }
    const mb_page_id target = mb_pin_is_held(&change->target) ? change->target.page.id : 0;
    status = mb_unpin(change->file->pool, &change->target, status);
    if (status == MB_OK) {
        status = announce_return(change, &(mb_cell){.kind = SLOT_FORWARD, .length = FORWARD_SIZE});
    }
    if (status != MB_OK) {
        return status;
    }
    return target == 0 ? move_to_new_page(change, cell) : move_to_page(change, cell, target);
}

/* A record goes home if it fits there, else stays where it is if it fits there, else moves. */
static mb_status update(heap_change *change, const void *data, uint32_t length)
{
    mb_cell cell = {SLOT_RECORD, change->home.cell.serial, data, length};
    if (fits(change, &change->home, &cell)) {
        return rewrite_at_home(change, &cell);
    }
    cell.kind = SLOT_MOVED;
    const mb_status status = pin_moved(change);
    if (status != MB_OK) {
        return status;
    }
    const bool can_stay = has_moved(change) && fits(change, &change->moved, &cell);
    return can_stay ? rewrite_where_moved(change, &cell) : move(change, &cell);
}

mb_status mb_heap_update(mb_heap *heap, mb_record_id id, const void *data, size_t size)
{
    if (heap == NULL || (data == NULL && size > 0)) {
        return MB_FAIL_NULL();
    }
    heap_change change;
    mb_status status = begin(&change, heap, size);
    if (status == MB_OK) {
        status = mb_heap_pin_home(change.file, id, &change.home);
    }
    if (status == MB_OK) {
        status = update(&change, data, (uint32_t)size);
    }
    if (status == MB_OK && mb_pin_is_held(&change.header)) {
        mb_heap_mark_unordered(&change.header);
    }
    return finish(&change, status);
}

mb_status mb_heap_delete(mb_heap *heap, mb_record_id id)
{
    if (heap == NULL) {
        return MB_FAIL_NULL();
    }
    heap_change change;
    mb_status status = begin(&change, heap, 0);
    if (status == MB_OK) {
        status = mb_heap_pin_home(change.file, id, &change.home);
    }
    if (status == MB_OK && record_count(&change) == 0) {
        status = MB_FAIL_PAGE(change.file, change.file->header, "counts too few records");
    }
    if (status == MB_OK) {
        status = rewrite_at_home(&change, &FREE_CELL);
    }
    if (status == MB_OK) {
        mb_heap_mark_unordered(&change.header);
        mb_store64(mb_pin_edit(&change.header) + HEADER_RECORD_COUNT, record_count(&change) - 1);
    }
    return finish(&change, status);
}
