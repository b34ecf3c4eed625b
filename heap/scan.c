/* Scans: the record pages in the order of their numbers, and on each the slots in theirs.
 *
 * Why the file may change meanwhile:
 *   - A record is given at its home slot, which never changes, and moved bytes are passed over.
 *   - A record page keeps its number and its id until the file is dropped, and a pin prevents that.
 *   - Slots are read afresh on each call.
 *   - Pages that are added after the scan opens are not visited, so it ends.
 *
 * A rollback needs every pin to be gone, so it meets a scan only between two pages. It may take
 * pages from the end of the file, or the whole file. The scan then forgets the page ids that it had
 * read ahead, and goes on with the next page number, if the file still has that page.
 *
 * Page ids are taken from the directory many at a time, so that nearly all of a scan's pins are of
 * record pages, one for each. */
#include "heap/lookup.h"
#include "heap/node.h"

#include <stdlib.h>
#include <string.h>

enum {
    BATCH_PAGES = 512,
    PREFETCH_BYTES = 256 * 1024 /* few enough to be still in the processor's cache when scanned */
};

struct mb_heap_scan {
    mb_pin pin;         /* the current page; not held after the end, or a failure to move on */
    uint32_t next_slot; /* of that page */
    uint64_t next_page; /* the number of the page after it */
    uint64_t end_page;  /* the page count when the scan opened */

    uint64_t rollbacks;   /* the disk's count when `batch` was read */
    uint64_t batch_first; /* `batch` has the ids of the pages from this number */
    uint64_t batch_end;   /* up to this one */

    uint32_t prefetch_pages; /* at a time; 0 for none */
    uint64_t prefetched_end; /* the number of the first page that has not been asked for */

    mb_layer_file file;
    mb_page_id batch[BATCH_PAGES];
    uint8_t moved_record[]; /* a page long; with a copy here, the scan needs no second pin */
};

static mb_status read_batch(mb_heap_scan *scan, mb_pin *header)
{
    if (mb_heap_page_count(header) < scan->end_page) {
        return MB_FAIL_PAGE(&scan->file, scan->file.header, "counts too few pages");
    }
    mb_heap_node leaf = mb_heap_root(&scan->file, header, MB_PIN_SCAN);
    const mb_status status = mb_heap_node_descend(&leaf, 0, scan->next_page);
    if (status == MB_OK) {
        const uint32_t first = mb_heap_node_entry_for(&leaf, scan->next_page);
        const uint32_t count = MB_MIN(mb_heap_node_entry_count(&leaf) - first, BATCH_PAGES);
        for (uint32_t i = 0; i < count; i++) {
            scan->batch[i] = mb_heap_node_page(&leaf, first + i);
        }
        scan->batch_first = scan->next_page;
        scan->batch_end = scan->next_page + count;
    }
    return mb_heap_node_unpin(&leaf, status);
}

static mb_status next_batch(mb_heap_scan *scan)
{
    mb_pin header;
    mb_status status = mb_heap_pin_header(&scan->file, MB_PIN_SCAN, &header);
    if (status == MB_OK) {
        status = read_batch(scan, &header);
    }
    /* From a scan, MB_ERR_NOT_FOUND would say that it had given every record. */
    return mb_unpin(scan->file.pool, &header,
                    status == MB_ERR_NOT_FOUND ? MB_ERR_ARGUMENT : status);
}

/* Asks for the next pages, as far as their ids are neighbours. */
static void prefetch(mb_heap_scan *scan)
{
    const mb_page_id *const ids = &scan->batch[scan->next_page - scan->batch_first];
    const uint64_t limit = MB_MIN(scan->batch_end - scan->next_page, scan->prefetch_pages);
    uint64_t count = 1;
    while (count < limit && ids[count] == ids[0] + count) {
        count++;
    }
    scan->prefetched_end = scan->next_page + count;

    /* A page that cannot be read fails its own pin, after the records before it have been given. */
    if (count > 1) {
        (void)mb_pool_prefetch(scan->file.pool, ids[0], count, MB_PIN_SCAN);
    }
}

/* MB_ERR_NOT_FOUND: the rollback undid the file's creation, so it has no more records. */
static mb_status follow_rollback(mb_heap_scan *scan)
{
    mb_pin header;
    const mb_status status = mb_heap_pin_header(&scan->file, MB_PIN_SCAN, &header);
    if (status == MB_OK) {
        scan->end_page = MB_MIN(scan->end_page, mb_heap_page_count(&header));
        scan->batch_end = scan->prefetched_end = scan->next_page;
        scan->rollbacks = mb_disk_rollback_count(scan->file.disk);
    }
    return mb_unpin(scan->file.pool, &header, status);
}

static mb_status enter_next_page(mb_heap_scan *scan)
{
    mb_status status = mb_unpin(scan->file.pool, &scan->pin, MB_OK);
    if (status == MB_OK && scan->rollbacks != mb_disk_rollback_count(scan->file.disk)) {
        status = follow_rollback(scan);
    }
    if (status == MB_OK && scan->next_page >= scan->end_page) {
        return MB_FAIL(MB_ERR_NOT_FOUND, "heap file '%s' has no more records", scan->file.name);
    }
    if (status == MB_OK && scan->next_page == scan->batch_end) {
        status = next_batch(scan);
    }
    if (status != MB_OK) {
        return status;
    }
    if (scan->prefetch_pages > 0 && scan->next_page >= scan->prefetched_end) {
        prefetch(scan);
    }
    const mb_page_id id = scan->batch[scan->next_page - scan->batch_first];
    status = mb_heap_pin_records(&scan->file, id, MB_PIN_SCAN, &scan->pin);
    if (status != MB_OK) {
        return status;
    }
    if (mb_heap_page_number(&scan->pin) != scan->next_page) {
        return mb_unpin(scan->file.pool, &scan->pin, mb_heap_out_of_place(&scan->file, id));
    }
    scan->next_page++;
    scan->next_slot = 0;
    return MB_OK;
}

static bool has_next_slot(const mb_heap_scan *scan)
{
    return mb_pin_is_held(&scan->pin) &&
           scan->next_slot < mb_record_page_slot_count(mb_heap_records(&scan->file, &scan->pin));
}

static mb_status give(mb_heap_scan *scan, const mb_cell *cell, mb_record *record)
{
    *record = (mb_record){.id = {scan->pin.page.id, scan->next_slot++, cell->serial},
                          .data = cell->data,
                          .size = cell->length};
    return MB_OK;
}

static mb_status give_moved(mb_heap_scan *scan, const mb_heap_place *home, mb_record *record)
{
    mb_heap_place moved;
    mb_status status = mb_heap_pin_moved(&scan->file, home, MB_PIN_SCAN, &moved);
    if (status != MB_OK) {
        return status;
    }
    moved.cell.data = memcpy(scan->moved_record, moved.cell.data, moved.cell.length);
    status = mb_unpin(scan->file.pool, &moved.pin, MB_OK);
    return status == MB_OK ? give(scan, &moved.cell, record) : status;
}

MB_NOINLINE static mb_status seek_record(mb_heap_scan *scan, mb_record *record)
{
    for (;; scan->next_slot++) {
        mb_status status = MB_OK;
        while (status == MB_OK && !has_next_slot(scan)) {
            status = enter_next_page(scan);
        }
        mb_heap_place home = {.pin = scan->pin, .slot = scan->next_slot};
        if (status == MB_OK) {
            status = mb_heap_read_cell(&scan->file, &home);
        }
        if (status != MB_OK) {
            return status;
        }
        if (home.cell.kind == SLOT_RECORD) {
            return give(scan, &home.cell, record);
        }
        if (home.cell.kind == SLOT_FORWARD) {
            return give_moved(scan, &home, record);
        }
    }
}

mb_status mb_heap_scan_next(mb_heap_scan *scan, mb_record *record)
{
    if (MB_UNLIKELY(scan == NULL || record == NULL)) {
        return MB_FAIL_NULL();
    }
    /* The inner loop of every query: the next slot of the same page holds a record. */
    mb_cell cell;
    if (has_next_slot(scan) &&
        mb_record_page_read(mb_heap_records(&scan->file, &scan->pin), scan->next_slot, &cell) &&
        cell.kind == SLOT_RECORD) {
        return give(scan, &cell, record);
    }
    return seek_record(scan, record);
}

static mb_status start(mb_heap_scan *scan)
{
    mb_pin header;
    mb_status status = mb_heap_pin_header(&scan->file, MB_PIN_SCAN, &header);
    if (status == MB_OK) {
        scan->end_page = mb_heap_page_count(&header);
        status = read_batch(scan, &header);
    }
    status = mb_unpin(scan->file.pool, &header, status);
    return status == MB_OK && scan->end_page > 0 ? enter_next_page(scan) : status;
}

mb_status mb_heap_scan_open(mb_heap *heap, const mb_heap_scan_options *options, mb_heap_scan **scan)
{
    if (heap == NULL || scan == NULL) {
        return MB_FAIL_NULL();
    }
    *scan = NULL;
    mb_heap_scan *const opened = malloc(sizeof *opened + heap->file.page_size);
    if (opened == NULL) {
        return MB_FAIL_MEMORY("a scan");
    }
    *opened =
        (mb_heap_scan){.file = heap->file, .rollbacks = mb_disk_rollback_count(heap->file.disk)};
    if (options != NULL && options->prefetch) {
        opened->prefetch_pages =
            MB_MIN(PREFETCH_BYTES / heap->file.page_size, mb_pool_frame_count(heap->file.pool) / 4);
    }
    const mb_status status = start(opened);
    if (status != MB_OK) {
        free(opened);
        return status;
    }
    *scan = opened;
    return MB_OK;
}

mb_status mb_heap_scan_close(mb_heap_scan *scan)
{
    const mb_status status = scan == NULL ? MB_OK : mb_unpin(scan->file.pool, &scan->pin, MB_OK);
    free(scan);
    return status;
}
