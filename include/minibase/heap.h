/* Heap files. A heap file holds records, and does not sort them. A record is any bytes that fit in
 * a page. A scan gives all the records, one at a time. To drop a file is to delete it. doc/heap.md
 * is the guide.
 *
 * Caveats first:
 *   - A change survives a crash only after mb_pool_sync. You may sync between any two calls,
 *     because each call leaves the file complete.
 *   - A call that fails leaves the file's records, ids and pages as they were.
 *   - A call pins at most 3 pages, and unpins them before it returns. Each open scan keeps one more
 *     page pinned.
 *   - Handles and scans stay valid through mb_pool_rollback. But the rollback fails while a scan
 *     has a page pinned. Do not keep the id of a record whose insertion was rolled back, because a
 *     new record may get the same id.
 *   - Heap files take no latches. Threads may read a file together, each through its own handle. A
 *     call that changes a file must not run at the same time as another call on that file, a flush
 *     or a sync. Use mb_pool_begin_update to make syncs wait. With `batch_writes`, another thread's
 *     miss can flush too.
 *   - The first create or open on a writable disk may drop temporary files, so no other call may
 *     run at the same time.
 *   - Pages that deletes have emptied stay in the file, for its later records. Only a drop frees
 *     them.
 *
 * Each call may also return these errors, and those of mb_pool_pin:
 * MB_ERR_CORRUPT: a page is malformed.
 * MB_ERR_NOT_FOUND: the file has been dropped, or a rollback has undone its creation.
 * MB_ERR_READ_ONLY: the call would change a read-only disk or a snapshot. */
#ifndef MINIBASE_HEAP_H
#define MINIBASE_HEAP_H

#include <minibase/buffer.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Files ---- */

/* An open heap file. The handle holds none of the file's contents, so any number of handles may be
 * open on one file and one pool. */
typedef struct mb_heap mb_heap;

/* Names that start with this belong to temporary files, so the calls refuse them as `name`. */
#define MB_HEAP_TEMPORARY_PREFIX ".temporary-heap-"

/* Makes an empty file, and adds its name to the disk's directory. `disk` and `pool` are borrowed
 * until the handle is closed. On a writable disk, this call and the next two first drop any
 * temporary files that a crash left behind.
 * MB_ERR_EXISTS: the name is taken.
 * MB_ERR_NO_SPACE: there is no room for a page.
 * MB_ERR_ARGUMENT: the name is empty, too long or reserved, or `pool` was not made on the device of
 *   `disk`. */
MB_API mb_status mb_heap_create(mb_disk *disk, mb_pool *pool, const char *name, mb_heap **heap);

/* Makes an empty temporary file. You give it no name, and closing its handle drops it. */
MB_API mb_status mb_heap_create_temporary(mb_disk *disk, mb_pool *pool, mb_heap **heap);

/* Opens a file by its name. It loads none of the file's pages into the pool.
 * MB_ERR_NOT_FOUND: there is no such name.
 * MB_ERR_CORRUPT: the name belongs to something other than a heap file.
 * MB_ERR_VERSION: the file has the format of a newer release. */
MB_API mb_status mb_heap_open(mb_disk *disk, mb_pool *pool, const char *name, mb_heap **heap);

/* Frees the handle. For a named file this cannot fail. A temporary file is dropped first, which can
 * fail. The handle is freed even then, and the file's pages are freed after the disk is next
 * opened. */
MB_API mb_status mb_heap_close(mb_heap *heap);

/* Removes the file's name and frees all its pages. You must still close the handle. The call trusts
 * the file's own list of its pages, which is called the page directory. To drop a file that may be
 * damaged, use mb_layer_drop_by_name.
 * MB_ERR_PINNED: a scan has one of the pages pinned. */
MB_API mb_status mb_heap_drop(mb_heap *heap);

/* Works like mb_disk_next_entry, but lists only the named heap files. If an entry's page cannot be
 * read, the call fails and leaves that entry in `entry`. So the next call goes on after it. */
MB_API mb_status mb_heap_next_entry(mb_disk *disk, mb_pool *pool, mb_disk_entry *entry);

typedef struct mb_heap_counters {
    uint64_t records;
    uint64_t record_pages; /* the pages that a scan visits */
    uint64_t pages;        /* the record pages, the header and the page directory */
} mb_heap_counters;

/* Gets the counters. It reads only one page, however large the file is. */
MB_API mb_status mb_heap_get_counters(mb_heap *heap, mb_heap_counters *counters);

/* Describes heap files to mb_check (check.h) and mb_layer_drop_by_name (layer.h). */
MB_API const struct mb_layer *mb_heap_layer(void);

/* ---- Records ---- */

/* A record keeps its id from its insertion until it is deleted, even if it is updated or the file
 * is opened again. A call that is given the id of no record returns MB_ERR_NOT_FOUND. No record has
 * the id that is all zeros. */
typedef struct mb_record_id {
    mb_page_id page;
    uint32_t slot;
    uint32_t serial; /* differs from that of earlier records in the same slot */
} mb_record_id;

/* Returns the most bytes that a record can have, which is the page size minus 32. */
MB_API size_t mb_heap_max_record_size(const mb_heap *heap);

/* Copies a record into the file, and sets `*id` to its id. `data` may be NULL if `size` is 0. `id`
 * may be NULL if you do not need it.
 * MB_ERR_ARGUMENT: the record is too large. The message gives the limit.
 * MB_ERR_NO_SPACE: there is no room for another page. */
MB_API mb_status mb_heap_insert(mb_heap *heap, const void *data, size_t size, mb_record_id *id);

/* Copies a record to `buffer`, and sets `*size` to its length.
 * MB_ERR_ARGUMENT: the record is longer than `capacity`. `*size` is set all the same. */
MB_API mb_status mb_heap_get(mb_heap *heap, mb_record_id id, void *buffer, size_t capacity,
                             size_t *size);

/* Replaces a record's bytes. Its size may change. The call fails as mb_heap_insert does. */
MB_API mb_status mb_heap_update(mb_heap *heap, mb_record_id id, const void *data, size_t size);

MB_API mb_status mb_heap_delete(mb_heap *heap, mb_record_id id);

/* ---- Scans ----
 *
 * If no record of the file was ever deleted or updated, a scan gives the records in the order of
 * their insertion. The file may change while scans are open. A record that is in the file during
 * the whole scan is given exactly once, even if it is updated. A record that is inserted during the
 * scan is given once or not at all. */

typedef struct mb_heap_scan mb_heap_scan;

typedef struct mb_heap_scan_options {
    /* Read pages ahead with mb_pool_prefetch. That is faster, but it changes the pool's counters: a
     * pin that would have been a miss is then a hit. */
    bool prefetch;
} mb_heap_scan_options;

typedef struct mb_record {
    mb_record_id id;
    const void *data; /* might be unaligned, so do not cast it to a struct */
    size_t size;
} mb_record;

/* Starts a scan. A scan pins each page once, with MB_PIN_SCAN. It keeps that pin until it moves to
 * the next page, reaches the end or is closed. The disk and the pool must stay open until the scan
 * is closed, but you may close `heap` before that. */
MB_API mb_status mb_heap_scan_open(mb_heap *heap, const mb_heap_scan_options *options,
                                   mb_heap_scan **scan);

/* Gets the next record. `record->data` is valid until the next call on this scan, or the next
 * change to the file. You may pass it as the `data` of that change.
 * MB_ERR_NOT_FOUND: there are no more records, or a rollback has undone the file's creation. In
 *   this call it never means that the file was dropped. After any other error you may repeat the
 *   call, and no record is skipped. */
MB_API mb_status mb_heap_scan_next(mb_heap_scan *scan, mb_record *record);

/* Unpins the scan's page, and frees the scan even if that fails. */
MB_API mb_status mb_heap_scan_close(mb_heap_scan *scan);

#ifdef __cplusplus
}
#endif

#endif
