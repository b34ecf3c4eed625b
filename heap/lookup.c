#include "heap/lookup.h"

#include "heap/node.h"

#include <inttypes.h>
#include <string.h>

static mb_status no_such_record(const mb_layer_file *file, mb_record_id id)
{
    return MB_FAIL(MB_ERR_NOT_FOUND,
                   "heap file '%s' has no record with page %" PRIu64 ", slot %" PRIu32
                   " and serial %" PRIu32,
                   file->name, id.page, id.slot, id.serial);
}

typedef struct page_search {
    mb_page_id wanted;
    bool found;
} page_search;

static mb_status look_for_page(void *context, mb_page_id page, heap_page_tag tag)
{
    page_search *const search = context;
    search->found = search->found || (tag == TAG_RECORDS && page == search->wanted);
    return MB_OK;
}

/* The id's page is not a good record page of this file. If the directory says that it should be,
 * the file is damaged, and the error text already says how. If not, the id is wrong. */
static mb_status blame_page_or_id(const mb_layer_file *file, mb_record_id id)
{
    page_search search = {.wanted = id.page};
    mb_pin header;
    mb_status status = mb_heap_pin_header(file, 0, &header);
    if (status == MB_OK) {
        status = mb_heap_walk(file, &header, look_for_page, &search);
    }
    if (status == MB_OK) {
        status = search.found ? MB_ERR_CORRUPT : no_such_record(file, id);
    }
    return mb_unpin(file->pool, &header, status);
}

/* A slot past the last is as good as a free one. */
static mb_status read_any_slot(const mb_layer_file *file, mb_heap_place *place, uint32_t slot)
{
    place->slot = slot;
    place->cell = (mb_cell){.kind = SLOT_FREE};
    const bool exists = slot < mb_record_page_slot_count(mb_heap_records(file, &place->pin));
    return exists ? mb_heap_read_cell(file, place) : MB_OK;
}

mb_status mb_heap_pin_home(const mb_layer_file *file, mb_record_id id, mb_heap_place *home)
{
    mb_status status = mb_heap_pin_records(file, id.page, 0, &home->pin);
    if (status != MB_OK) {
        return status == MB_ERR_CORRUPT ? blame_page_or_id(file, id) : status;
    }
    status = read_any_slot(file, home, id.slot);
    const bool is_home = home->cell.kind == SLOT_RECORD || home->cell.kind == SLOT_FORWARD;
    if (status == MB_OK && (!is_home || home->cell.serial != id.serial)) {
        status = no_such_record(file, id);
    }
    return status == MB_OK ? MB_OK : mb_unpin(file->pool, &home->pin, status);
}

mb_status mb_heap_pin_moved(const mb_layer_file *file, const mb_heap_place *home, unsigned flags,
                            mb_heap_place *moved)
{
    const mb_page_id page = mb_load64(home->cell.data + FORWARD_PAGE);
    mb_status status = mb_heap_pin_records(file, page, flags, &moved->pin);
    if (status == MB_OK) {
        status = read_any_slot(file, moved, mb_load16(home->cell.data + FORWARD_SLOT));
    }
    if (status == MB_OK && (page == home->pin.page.id || moved->cell.kind != SLOT_MOVED ||
                            moved->cell.serial != home->cell.serial)) {
        status = MB_FAIL_PAGE(file, home->pin.page.id, "forwards a record to the wrong slot");
    }
    return status == MB_OK ? MB_OK : mb_unpin(file->pool, &moved->pin, status);
}

static mb_status copy_out(const mb_layer_file *file, const mb_cell *cell, void *buffer,
                          size_t capacity, size_t *size)
{
    *size = cell->length;
    if (cell->length > capacity) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "heap file '%s': a record of %zu bytes does not fit a buffer of %zu",
                       file->name, *size, capacity);
    }
    if (cell->length > 0) {
        memcpy(buffer, cell->data, cell->length);
    }
    return MB_OK;
}

mb_status mb_heap_get(mb_heap *heap, mb_record_id id, void *buffer, size_t capacity, size_t *size)
{
    if (heap == NULL || size == NULL || (buffer == NULL && capacity > 0)) {
        return MB_FAIL_NULL();
    }
    const mb_layer_file *const file = &heap->file;
    mb_heap_place home = {0};
    mb_heap_place moved = {0};
    mb_status status = mb_heap_pin_home(file, id, &home);
    const bool has_moved = status == MB_OK && home.cell.kind == SLOT_FORWARD;
    if (has_moved) {
        status = mb_heap_pin_moved(file, &home, 0, &moved);
    }
    if (status == MB_OK) {
        status = copy_out(file, has_moved ? &moved.cell : &home.cell, buffer, capacity, size);
    }
    return mb_unpin(file->pool, &home.pin, mb_unpin(file->pool, &moved.pin, status));
}
