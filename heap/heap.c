/* Files as wholes: creating, opening, closing, listing and counting. */
#include "base/error.h"
#include "heap/drop.h"
#include "heap/node.h"
#include "heap/temporary.h"

#include <stdlib.h>
#include <sys/random.h>

static mb_status check_pool(mb_disk *disk, const mb_pool *pool)
{
    if (mb_pool_device(pool) != mb_disk_device(disk)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a heap file needs a pool that stands on its own disk");
    }
    return MB_OK;
}

/* The id is random, not counted: a counter would need a page of its own, for it must outlive the
 * files, or a new file would accept the record ids of a dropped one. */
static mb_status draw_id(mb_heap_file *file)
{
    if (getentropy(&file->id, sizeof file->id) != 0) {
        return MB_FAIL_ERRNO("cannot draw an id for a heap file");
    }
    return MB_OK;
}

static mb_status write_header(mb_heap_file *file)
{
    mb_heap_pin header;
    mb_status status = mb_heap_pin_new(file, TAG_HEADER, &header);
    if (status != MB_OK) {
        return status;
    }
    file->header = header.page.id;
    mb_store16(mb_heap_edit(&header) + HEADER_VERSION, HEAP_VERSION);
    mb_store32(mb_heap_edit(&header) + HEADER_NEXT_SERIAL, (uint32_t)file->id);
    status = mb_heap_unpin(file, &header, mb_disk_add_entry(file->disk, file->name, file->header));
    if (status != MB_OK) {
        (void)mb_pool_free_page(file->pool, file->header);
    }
    return status;
}

static mb_status create_named(mb_heap *heap)
{
    mb_heap_file *const file = &heap->file;
    mb_status status = mb_heap_check_writable(file);
    if (status == MB_OK && mb_disk_find_entry(file->disk, file->name, &file->header) == MB_OK) {
        status = MB_FAIL(MB_ERR_EXISTS, "the name '%s' is taken", file->name);
    }
    if (status == MB_OK) {
        status = draw_id(file);
    }
    return status == MB_OK ? write_header(file) : status;
}

static mb_status create_temporary(mb_heap *heap)
{
    mb_status status = mb_heap_check_writable(&heap->file);
    if (status == MB_OK) {
        status = draw_id(&heap->file);
    }
    if (status == MB_OK) {
        heap->temporary = true;
        mb_heap_name_temporary(&heap->file);
        status = write_header(&heap->file);
    }
    return status;
}

static mb_status open_named(mb_heap *heap)
{
    return mb_heap_file_find(&heap->file, heap->scratch);
}

/* Makes a handle, which `attach` then gives its file. */
static mb_status make_handle(mb_disk *disk, mb_pool *pool, const char *name,
                             mb_status (*attach)(mb_heap *heap), mb_heap **result)
{
    *result = NULL;
    if (mb_heap_is_temporary_name(name)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "'%s': names that start with '%s' are for temporary files",
                       name, MB_HEAP_TEMPORARY_PREFIX);
    }
    mb_heap *const heap = calloc(1, sizeof *heap + mb_disk_page_size(disk));
    if (heap == NULL) {
        return MB_FAIL_MEMORY("a heap file");
    }
    mb_status status = check_pool(disk, pool);
    if (status == MB_OK) {
        status = mb_heap_file_init(&heap->file, disk, pool, name);
    }
    if (status == MB_OK && !heap->file.read_only) {
        status = mb_heap_reclaim(disk, pool, heap->scratch);
    }
    if (status == MB_OK) {
        status = attach(heap);
    }
    if (status != MB_OK) {
        free(heap);
        return status;
    }
    *result = heap;
    return MB_OK;
}

mb_status mb_heap_create(mb_disk *disk, mb_pool *pool, const char *name, mb_heap **heap)
{
    if (disk == NULL || pool == NULL || name == NULL || heap == NULL) {
        return MB_FAIL_NULL();
    }
    return make_handle(disk, pool, name, create_named, heap);
}

mb_status mb_heap_create_temporary(mb_disk *disk, mb_pool *pool, mb_heap **heap)
{
    if (disk == NULL || pool == NULL || heap == NULL) {
        return MB_FAIL_NULL();
    }
    return make_handle(disk, pool, "temporary", create_temporary, heap);
}

mb_status mb_heap_open(mb_disk *disk, mb_pool *pool, const char *name, mb_heap **heap)
{
    if (disk == NULL || pool == NULL || name == NULL || heap == NULL) {
        return MB_FAIL_NULL();
    }
    return make_handle(disk, pool, name, open_named, heap);
}

mb_status mb_heap_close(mb_heap *heap)
{
    const mb_status status = heap != NULL && heap->temporary ? mb_heap_drop(heap) : MB_OK;
    free(heap);
    return status;
}

mb_status mb_heap_drop(mb_heap *heap)
{
    if (heap == NULL) {
        return MB_FAIL_NULL();
    }
    const mb_status status = mb_heap_file_drop(&heap->file);
    if (status == MB_OK) {
        heap->temporary = false;
    }
    return status;
}

/* Another layer's entry may name any page, even one that is not allocated. */
static mb_status names_heap_file(mb_pool *pool, const mb_disk_entry *entry, bool *answer)
{
    *answer = false;
    if (mb_heap_is_temporary_name(entry->name) || entry->first == MB_NO_PAGE) {
        return MB_OK;
    }
    mb_page page;
    const mb_status status = mb_pool_pin(pool, entry->first, 0, &page);
    if (status == MB_ERR_NOT_ALLOCATED) {
        return MB_OK;
    }
    if (status != MB_OK) {
        return MB_FAIL(status, "%s (the first page of '%s')", mb_last_error(), entry->name);
    }
    *answer = mb_load32((const uint8_t *)page.data + PAGE_TAG) == TAG_HEADER;
    return mb_pool_unpin(pool, &page, MB_CLEAN);
}

mb_status mb_heap_next_entry(mb_disk *disk, mb_pool *pool, mb_disk_entry *entry)
{
    if (disk == NULL || pool == NULL || entry == NULL) {
        return MB_FAIL_NULL();
    }
    mb_status status = check_pool(disk, pool);
    for (bool found = false; status == MB_OK && !found;) {
        status = mb_disk_next_entry(disk, entry);
        if (status == MB_OK) {
            status = names_heap_file(pool, entry, &found);
        }
    }
    return status;
}

mb_status mb_heap_get_counters(mb_heap *heap, mb_heap_counters *counters)
{
    if (heap == NULL || counters == NULL) {
        return MB_FAIL_NULL();
    }
    mb_heap_pin header;
    const mb_status status = mb_heap_pin_header(&heap->file, 0, &header);
    if (status == MB_OK) {
        counters->records = mb_load64(mb_heap_bytes(&header) + HEADER_RECORD_COUNT);
        counters->record_pages = mb_heap_page_count(&header);
        counters->pages = mb_heap_total_pages(&heap->file, counters->record_pages);
    }
    return mb_heap_unpin(&heap->file, &header, status);
}
