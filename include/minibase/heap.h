/* Heap files: records of any length up to a page, in no order but that of their insertion.
 *
 * Caveats first:
 *   - Nothing is durable before mb_pool_sync. A sync between any two calls commits whole files.
 *   - A call that fails leaves the file's records, ids and pages as they were.
 *   - A call pins at most 3 pages, and each open scan one more. Only scans keep a pin.
 *   - Handles and scans stay valid across mb_pool_rollback. But the pin of a scan that is on a page
 *     makes the rollback fail. Do not keep the id of a record whose insertion was rolled back.
 *   - Heap files take no latches. Threads may read a file together, each through its own handle.
 *     A call that changes a file must not overlap a flush, a sync or another call on that file;
 *     mb_pool_begin_update keeps syncs away. With `batch_writes`, another thread's miss is a flush
 *     too. The first create or open on a writable disk may drop files, so it must run alone.
 *   - A file keeps the pages that deletes have emptied, for its own later records, until dropped.
 *
 * Besides the errors named on it, a call may return those of mb_pool_pin; MB_ERR_CORRUPT for a
 * malformed page; MB_ERR_NOT_FOUND once the file has been dropped, or a rollback has undone its
 * creation; and, if it is a change on a read-only disk or a snapshot, MB_ERR_READ_ONLY. */
#ifndef MINIBASE_HEAP_H
#define MINIBASE_HEAP_H

#include <minibase/buffer.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Files ---- */

/* A handle holds none of the file's contents, so any number may be open on one file and one pool.
 */
typedef struct mb_heap mb_heap;

/* Directory names that start with this belong to temporary files, and are refused as `name`. */
#define MB_HEAP_TEMPORARY_PREFIX ".temporary-heap-"

/* Makes an empty file, and enters it in the disk's directory. `pool` must stand on `disk`; both are
 * borrowed until the handle is closed. Unless the disk is read-only, this call and the next two
 * first free the temporary files that a crash left in it. MB_ERR_EXISTS. MB_ERR_NO_SPACE.
 * MB_ERR_ARGUMENT: a name that is empty, too long or reserved, or a pool on another device. */
MB_API mb_status mb_heap_create(mb_disk *disk, mb_pool *pool, const char *name, mb_heap **heap);

/* Makes an empty file that has no name, and is dropped when its handle is closed. */
MB_API mb_status mb_heap_create_temporary(mb_disk *disk, mb_pool *pool, mb_heap **heap);

/* Loads none of the file's pages into the pool. MB_ERR_NOT_FOUND: no such name.
 * MB_ERR_CORRUPT: it names something other than a heap file. MB_ERR_VERSION: written by a newer
 * release. */
MB_API mb_status mb_heap_open(mb_disk *disk, mb_pool *pool, const char *name, mb_heap **heap);

/* Frees the handle whatever the result, which for a named file is MB_OK. A temporary file is
 * dropped first; if that fails, its pages are freed after the disk is next opened. */
MB_API mb_status mb_heap_close(mb_heap *heap);

/* Removes the file's name and frees all its pages. The handle must still be closed.
 * MB_ERR_PINNED: a scan is on one of them. It trusts the file's page directory; to drop a file that
 * may be damaged, use mb_layer_drop_by_name. */
MB_API mb_status mb_heap_drop(mb_heap *heap);

/* As mb_disk_next_entry, but passes over all that is not a named heap file. If an entry's page
 * cannot be read, `entry` is left on it, so the next call goes on after it. */
MB_API mb_status mb_heap_next_entry(mb_disk *disk, mb_pool *pool, mb_disk_entry *entry);

typedef struct mb_heap_counters {
    uint64_t records;
    uint64_t record_pages; /* the pages that a scan visits */
    uint64_t pages;        /* those, the header and the page directory */
} mb_heap_counters;

/* Reads one page, however large the file is. */
MB_API mb_status mb_heap_get_counters(mb_heap *heap, mb_heap_counters *counters);

/* Describes heap files to mb_check (check.h) and mb_layer_drop_by_name (layer.h). */
MB_API const struct mb_layer *mb_heap_layer(void);

/* ---- Records ---- */

/* Names a record from its insertion until it is deleted, through updates and reopening. A call that
 * is given any other id returns MB_ERR_NOT_FOUND. No record has the id that is all zeros. */
typedef struct mb_record_id {
    mb_page_id page;
    uint32_t slot;
    uint32_t serial; /* tells the record from earlier ones in the same slot */
} mb_record_id;

/* The most bytes that a record can have: the page size less 32. */
MB_API size_t mb_heap_max_record_size(const mb_heap *heap);

/* Copies a record into the file. `data` may be NULL if `size` is 0, and `id` if it is not wanted.
 * MB_ERR_ARGUMENT: the record is too large; the message gives the limit. MB_ERR_NO_SPACE. */
MB_API mb_status mb_heap_insert(mb_heap *heap, const void *data, size_t size, mb_record_id *id);

/* Copies a record out. MB_ERR_ARGUMENT: it is longer than `capacity`; `*size` says how long. */
MB_API mb_status mb_heap_get(mb_heap *heap, mb_record_id id, void *buffer, size_t capacity,
                             size_t *size);

/* Replaces a record's bytes with any number of others. Fails as mb_heap_insert does. */
MB_API mb_status mb_heap_update(mb_heap *heap, mb_record_id id, const void *data, size_t size);

MB_API mb_status mb_heap_delete(mb_heap *heap, mb_record_id id);

/* ---- Scans ----
 *
 * A scan gives the records in the order of insertion, until the file's first delete or update. The
 * file may change while scans are open. A record that is there throughout is given exactly once,
 * however it is updated; one that is inserted meanwhile is given once or not at all. */

typedef struct mb_heap_scan mb_heap_scan;

typedef struct mb_heap_scan_options {
    /* Read ahead with mb_pool_prefetch. That is faster, but the pool then counts hits for pages
     * that a plain scan would miss. */
    bool prefetch;
} mb_heap_scan_options;

typedef struct mb_record {
    mb_record_id id;
    const void *data; /* at any alignment */
    size_t size;
} mb_record;

/* A scan pins each page once, with MB_PIN_SCAN, and keeps that pin until it moves on, ends or is
 * closed. It needs the disk and the pool until it is closed, but not the handle. */
MB_API mb_status mb_heap_scan_open(mb_heap *heap, const mb_heap_scan_options *options,
                                   mb_heap_scan **scan);

/* `record->data` is borrowed until the next call on this scan or the next change to the file, and
 * may be the `data` of that change. MB_ERR_NOT_FOUND: there are no more records, or a rollback has
 * undone the file's creation. It never means that the file was dropped. After any other failure the
 * call may be repeated, and no record is lost. */
MB_API mb_status mb_heap_scan_next(mb_heap_scan *scan, mb_record *record);

/* Gives up the pin, and frees the scan whatever the result. */
MB_API mb_status mb_heap_scan_close(mb_heap_scan *scan);

#ifdef __cplusplus
}
#endif

#endif
