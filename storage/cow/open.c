/* Creating a store, and loading one. Nothing in the file is trusted until it has been checked. */
#include "base/compiler.h"
#include "base/error.h"
#include "storage/cow/store.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Sets up a store of no pages with the geometry of the committed header. */
static mb_status start_empty(mb_store *store, uint64_t file_size)
{
    store->page_size = store->committed.page_size;
    store->max_pages = store->committed.max_pages;
    for (mb_area area = 0; area < MB_AREAS; area++) {
        store->maps[area].fanout = store->page_size / MB_LOCATION_SIZE;
    }
    store->scratch = malloc(store->page_size);
    if (store->scratch == NULL) {
        return MB_FAIL_MEMORY("a page of the database");
    }
    const uint64_t whole_slots = MB_MIN(file_size / store->page_size, MB_MAX_SLOTS);
    store->slots.file_end = (uint32_t)MB_MAX(whole_slots, mb_store_first_slot(store));
    store->committed_end = store->slots.written_end = store->slots.file_end;
    const mb_status status = mb_store_reserve(store, 0);
    if (status == MB_OK) {
        mb_run_map_mark(&store->slots.in_use, 0, mb_store_first_slot(store), true);
    }
    return status;
}

static mb_status write_first_headers(void *store, const mb_file *file)
{
    uint8_t headers[MB_HEADERS_END] = {0};
    mb_header_encode(&((const mb_store *)store)->committed, headers);
    memcpy(headers + MB_HEADER_SPACING, headers, MB_HEADER_SIZE);
    return mb_file_write(file, 0, headers, sizeof headers)
               ? MB_OK
               : MB_FAIL_ERRNO("%s: cannot create", file->path);
}

mb_status mb_store_create(mb_store *store, const mb_system *system, const char *path,
                          uint32_t page_size, uint64_t max_pages)
{
    store->committed = (mb_header){.page_size = page_size, .max_pages = max_pages};
    mb_status status = mb_file_init(&store->file, system, path);
    if (status == MB_OK) {
        status = start_empty(store, MB_HEADERS_END);
    }
    return status == MB_OK ? mb_file_create(&store->file, write_first_headers, store) : status;
}

mb_status mb_store_create_in(mb_store *store, const mb_file *file, uint32_t page_size,
                             uint64_t max_pages)
{
    store->committed = (mb_header){.page_size = page_size, .max_pages = max_pages};
    store->file = mb_file_borrow(file);
    const mb_status status = start_empty(store, MB_HEADERS_END);
    return status == MB_OK ? write_first_headers(store, file) : status;
}

/* Since no slot can be claimed twice, loading reads no more than the file holds. */
static mb_status load_location(mb_store *store, mb_place place, mb_location location)
{
    mb_page_map *const map = &store->maps[place.area];
    if (location.slot == 0 && location.checksum == 0) {
        return MB_OK;
    }
    if (place.index >= map->levels[place.level].count) {
        return mb_store_fail_damaged(store, place, "it lies beyond what the header counts");
    }
    if (location.slot >= store->slots.file_end) {
        return mb_store_fail_damaged(store, place, "the file is truncated before its slot %" PRIu64,
                                     location.slot);
    }
    if (location.slot >= store->slots.in_use.capacity) {
        const mb_status status = mb_slots_reserve(&store->slots, location.slot + 1);
        if (status != MB_OK) {
            return status;
        }
    }
    if (!mb_slots_claim(&store->slots, (uint32_t)location.slot)) {
        return mb_store_fail_damaged(store, place, "its slot %" PRIu64 " belongs to something else",
                                     location.slot);
    }
    mb_store_relocate(store, place, location);
    return MB_OK;
}

static mb_status load_node(mb_store *store, mb_place node)
{
    const mb_page_map *const map = &store->maps[node.area];
    const mb_location location = mb_page_map_get(map, node.level, node.index);
    if (location.slot == 0) {
        return MB_OK;
    }
    mb_status status = mb_store_read(store, node, location, store->scratch);
    for (uint32_t i = 0; i < map->fanout && status == MB_OK; i++) {
        const mb_place child = {node.area, node.level - 1, node.index * map->fanout + i};
        const uint8_t *const bytes = store->scratch + (size_t)i * MB_LOCATION_SIZE;
        status = load_location(store, child, mb_location_decode(bytes));
    }
    return status;
}

static mb_status load_map(mb_store *store, mb_area area)
{
    mb_page_map *const map = &store->maps[area];
    mb_status status = mb_page_map_grow(map, (uint32_t)store->committed.areas[area].pages);
    if (status == MB_OK) {
        const mb_place root = {area, map->height, 0};
        status = load_location(store, root, store->committed.areas[area].root);
    }
    for (unsigned level = map->height; level > 0; level--) {
        for (uint32_t index = 0; index < map->levels[level].filled && status == MB_OK; index++) {
            status = load_node(store, (mb_place){area, level, index});
        }
    }
    return status;
}

static mb_status load_maps(mb_store *store, uint64_t file_size)
{
    mb_status status = start_empty(store, file_size);
    for (mb_area area = 0; area < MB_AREAS && status == MB_OK; area++) {
        status = load_map(store, area);
    }
    mb_run_map_rebuild(&store->slots.in_use);
    store->committed_map_slots = store->map_slots;
    store->lacks_spare = mb_slots_free_count(&store->slots) < store->map_slots;
    return status;
}

static mb_status lock_and_read_headers(mb_store *store, mb_header_pair *headers)
{
    if (store->access == MB_ACCESS_SNAPSHOT) {
        return mb_snapshot_begin(&store->file, headers);
    }
    const mb_status status = mb_file_lock(&store->file, store->access == MB_ACCESS_READ);
    return status == MB_OK ? mb_header_read(&store->file, headers) : status;
}

mb_status mb_store_open(mb_store *store, const mb_system *system, const char *path,
                        mb_access access)
{
    mb_header_pair headers;
    store->access = access;
    mb_status status = mb_file_init(&store->file, system, path);
    if (status == MB_OK) {
        status = mb_file_open(&store->file, access != MB_ACCESS_WRITE);
    }
    if (status == MB_OK) {
        status = lock_and_read_headers(store, &headers);
    }
    if (status != MB_OK) {
        return status;
    }
    store->committed = headers.newest;
    store->durable_copy = headers.newest_copy;
    store->other_is_damaged = headers.other_is_damaged;
    return load_maps(store, headers.file_size);
}

mb_status mb_store_open_last_commit(mb_store *store, const mb_store *writer)
{
    store->file = mb_file_borrow(&writer->file);
    store->access = MB_ACCESS_READ;
    store->committed = writer->committed;
    return load_maps(store, (uint64_t)writer->committed_end * writer->page_size);
}

void mb_store_release(mb_store *store)
{
    for (mb_area area = 0; area < MB_AREAS; area++) {
        mb_page_map_release(&store->maps[area]);
    }
    mb_holds_release(&store->holds);
    mb_slots_release(&store->slots);
    free(store->scratch);
    mb_file_release(&store->file);
}
