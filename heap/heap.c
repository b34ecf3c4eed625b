/* Files as wholes: creating, opening, closing, dropping, listing and counting. */
#include "heap/heap_check.h"
#include "heap/node.h"
#include "heap/temporary.h"

#include <stdlib.h>

/* ---- The layer ---- */

typedef struct plain_visitor {
    mb_page_visitor *visit;
    void *context;
} plain_visitor;

static mb_status visit_without_tag(void *context, mb_page_id page, heap_page_tag tag)
{
    (void)tag;
    const plain_visitor *const visitor = context;
    return visitor->visit(visitor->context, page);
}

/* It pins 2 pages and reads no record page, so a damaged record page does not stop a drop. */
static mb_status walk(const mb_layer_file *file, mb_page_visitor *visit, void *context)
{
    mb_pin header;
    mb_status status = mb_heap_pin_header(file, 0, &header);
    if (status == MB_OK) {
        status = mb_heap_walk(file, &header, visit_without_tag, &(plain_visitor){visit, context});
    }
    return mb_unpin(file->pool, &header, status);
}

const struct mb_layer *mb_heap_layer(void)
{
    static const mb_layer layer = {
        .noun = "heap file",
        .header_tag = TAG_HEADER,
        .version = HEAP_VERSION,
        .kinds = {{TAG_DIRECTORY, "directory page"}, {TAG_RECORDS, "record page"}},
        .walk = walk,
        .check = mb_heap_check,
    };
    return &layer;
}

/* ---- Handles ---- */

/* Each of these gives a new handle its file. */
typedef mb_status attacher(mb_heap *heap, mb_disk *disk, mb_pool *pool, const char *name);

/* Serial numbers start at random, so that one file does not accept the record ids of another. */
static mb_status create_named(mb_heap *heap, mb_disk *disk, mb_pool *pool, const char *name)
{
    mb_pin header;
    const mb_status status =
        mb_layer_create(mb_heap_layer(), disk, pool, name, &heap->file, &header);
    if (status == MB_OK) {
        mb_store32(mb_pin_edit(&header) + HEADER_NEXT_SERIAL, (uint32_t)heap->file.id);
    }
    return mb_unpin(pool, &header, status);
}

static mb_status create_temporary(mb_heap *heap, mb_disk *disk, mb_pool *pool, const char *name)
{
    char unused_name[MB_MAX_NAME_LENGTH + 1];
    const mb_status status = mb_heap_choose_temporary_name(disk, unused_name);
    if (status != MB_OK) {
        return status;
    }
    heap->temporary = true;

    /* A read-only disk refuses the file, and its message should not show an inner name. */
    return create_named(heap, disk, pool, mb_disk_is_read_only(disk) ? name : unused_name);
}

static mb_status open_named(mb_heap *heap, mb_disk *disk, mb_pool *pool, const char *name)
{
    return mb_heap_open_file(disk, pool, name, &heap->file, heap->scratch);
}

static mb_status make_handle(mb_disk *disk, mb_pool *pool, const char *name, attacher *attach,
                             mb_heap **result)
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
    mb_status status =
        mb_disk_is_read_only(disk) ? MB_OK : mb_heap_reclaim(disk, pool, heap->scratch);
    if (status == MB_OK) {
        status = attach(heap, disk, pool, name);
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

/* A temporary file may be gone already, by a drop or a rollback. A rollback may also have brought
 * it back after a drop, so only the directory can tell. */
mb_status mb_heap_close(mb_heap *heap)
{
    mb_page_id header;
    const bool drops = heap != NULL && heap->temporary &&
                       mb_disk_find_entry(heap->file.disk, heap->file.name, &header) == MB_OK;
    const mb_status status = drops ? mb_heap_drop(heap) : MB_OK;
    free(heap);
    return status == MB_ERR_NOT_FOUND ? MB_OK : status;
}

mb_status mb_heap_drop(mb_heap *heap)
{
    return heap == NULL ? MB_FAIL_NULL() : mb_layer_drop(&heap->file);
}

/* ---- Listing and counting ---- */

mb_status mb_heap_next_entry(mb_disk *disk, mb_pool *pool, mb_disk_entry *entry)
{
    if (disk == NULL || pool == NULL || entry == NULL) {
        return MB_FAIL_NULL();
    }
    mb_status status;
    do {
        status = mb_layer_next_entry(mb_heap_layer(), disk, pool, entry);
    } while ((status == MB_OK || status == MB_ERR_CORRUPT) &&
             mb_heap_is_temporary_name(entry->name));
    return status;
}

mb_status mb_heap_get_counters(mb_heap *heap, mb_heap_counters *counters)
{
    if (heap == NULL || counters == NULL) {
        return MB_FAIL_NULL();
    }
    mb_pin header;
    const mb_status status = mb_heap_pin_header(&heap->file, 0, &header);
    if (status == MB_OK) {
        counters->records = mb_load64(mb_pin_bytes(&header) + HEADER_RECORD_COUNT);
        counters->record_pages = mb_heap_page_count(&header);
        counters->pages = mb_heap_total_pages(&heap->file, counters->record_pages);
    }
    return mb_unpin(heap->file.pool, &header, status);
}
