/* Where pages are stored: the database file and the other devices. doc/storage.md is the guide.
 *
 * A page is a block of bytes of a fixed size. A device stores pages, and a pool (buffer.h) keeps
 * some of them in memory. A run is a series of pages with consecutive ids. A change is durable when
 * it would survive a crash or a power cut. */
#ifndef MINIBASE_STORAGE_H
#define MINIBASE_STORAGE_H

#include <minibase/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Devices ---- */

/* One of the pages of a `read_many` or a `write_many`. */
typedef struct mb_page_buffer {
    mb_page_id id;
    void *data;
} mb_page_buffer;

/* A device calls this during a rollback. It tells the pool that the rollback may change the `count`
 * pages from `first` on. */
typedef void mb_changed_pages(void *listener, mb_page_id first, uint64_t count);

/* The table of functions through which a pool reaches its pages. To write your own device, fill in
 * `read` and `write`, and leave NULL the functions that you do not need. Each function receives
 * `context`, and reports a failure with MB_FAIL.
 *
 * A thread-safe pool calls these functions from many threads at once. But two threads never read,
 * write or free the same page at the same time. */
typedef struct mb_device {
    void *context;

    /* The bytes in a page. It need not be a power of two. 0 means that pages have no contents. */
    uint32_t page_size;

    mb_status (*read)(void *context, mb_page_id id, void *data);
    mb_status (*write)(void *context, mb_page_id id, const void *data);

    /* These read or write several pages. The pages come in rising order of id, so that neighbours
     * can share a system call. After a failed write, each page must hold either its old or its new
     * contents. If one of these is NULL, the pool calls `read` or `write` for each page. */
    mb_status (*read_many)(void *context, const mb_page_buffer *pages, size_t count);
    mb_status (*write_many)(void *context, const mb_page_buffer *pages, size_t count);

    /* These allocate and free a run of `count` pages. New pages must read as zeros. If both are
     * NULL, the device has a fixed set of pages. */
    mb_status (*allocate)(void *context, uint64_t count, mb_page_id *first);
    mb_status (*deallocate)(void *context, mb_page_id first, uint64_t count);

    /* Returns MB_OK if the page exists, and MB_ERR_NOT_ALLOCATED if it does not. If this is NULL,
     * every page exists. */
    mb_status (*probe)(void *context, mb_page_id id);

    /* Makes all earlier writes durable. Leave it NULL if there is nothing to do. */
    mb_status (*sync)(void *context);

    /* A pool calls this if it ends before it has written all of its dirty pages. The device then
     * has only some of the changes since the last sync. So a device that promises an all-or-nothing
     * sync must refuse to commit them. */
    void (*abandon)(void *context);

    /* Frees the device. mb_device_close calls it. */
    void (*close)(void *context);

    /* Returns the device to its last sync, which also ends the effect of `abandon`. It must call
     * `changed` for every page that was written, allocated or freed since that sync. The pool drops
     * its copies of those pages, and keeps the others. The runs may come in any order, and may
     * include pages that did not change. A `first` of 0 with a `count` of UINT64_MAX means all
     * pages. If this is NULL, the device cannot roll back. */
    mb_status (*rollback)(void *context, mb_changed_pages *changed, void *listener);

    /* Set this if the device cannot be changed. A pool on it then refuses each change at once. */
    bool read_only;
} mb_device;

/* Closes a null or block-directory device, or your own, by calling its `close` if it has one.
 * Destroy or discard the pools on the device first. The device of a database file needs no such
 * call, because it ends when its disk is closed. */
MB_API void mb_device_close(mb_device *device);

/* Makes a device that stores nothing, for replaying traces. Every page exists and reads as zeros.
 * If `page_size` is 0, a pool on the device needs no memory for the contents of pages. Threads may
 * share the device. */
MB_API mb_status mb_null_device_create(uint32_t page_size, mb_device **device);

typedef struct mb_block_options {
    uint32_t record_size;       /* bytes in a record; the default is 40 */
    uint32_t records_per_block; /* the default is 100; a block has at most 16 MiB */
} mb_block_options;

/* Opens a folder of block files as a device. Page 7 is the file `F7` or `F7.txt`, and holds records
 * of a fixed length. The set of pages is fixed, and the device is not thread-safe.
 *
 * A page holds only the records. The file may also have line ends between the records and a
 * byte-order mark, and it may be encoded in UTF-16 or UTF-32. A write keeps that form. It stores
 * the bare page only if the file is damaged, or if its encoding cannot hold the new records. A
 * write replaces the whole file or nothing, and is durable when it returns.
 * MB_ERR_NOT_FOUND: there is no such folder.
 * MB_ERR_LOCKED: another handle has the folder open.
 *
 * The device's reads and writes have these errors:
 * MB_ERR_NOT_ALLOCATED: the block has no file.
 * MB_ERR_CORRUPT: both `F7` and `F7.txt` exist, or the file that is read does not hold exactly one
 *   block of records.
 * MB_ERR_ARGUMENT: the page that is written holds a NUL or a line end, or starts with a byte-order
 *   mark.
 * MB_ERR_READ_ONLY: the file that would be replaced is write-protected. */
MB_API mb_status mb_block_device_open(const char *directory, const mb_block_options *options,
                                      mb_device **device);

/* ---- The disk-space manager ----
 *
 * An mb_disk, or disk, is an open database file. Its space map records which pages are allocated,
 * and its directory maps names to page ids. A sync commits all changes since the sync before it: it
 * makes all of them durable, or none. A snapshot is a handle that reads the file as it was at one
 * sync, while a writer goes on.
 *
 * Caveats first:
 *   - After a crash or a power cut, the file is exactly as it was at one sync. That is the last
 *     sync that returned, or the one that was under way.
 *   - A call that fails changes nothing, unless its comment says otherwise.
 *   - If an fsync fails, the operating system may have dropped data. So every later change fails
 *     until the file is opened again.
 *   - Do not copy a file with `cp` while it is being written, because the copy is likely to be
 *     damaged. Use mb_disk_backup.
 *   - Threads may share a handle. A child process made by fork may only discard it.
 *   - A handle that was opened with `read_only` or `snapshot` gives MB_ERR_READ_ONLY for every
 *     change. */

typedef struct mb_disk mb_disk;

#define MB_MAX_NAME_LENGTH 255
#define MB_MIN_PAGE_SIZE 512
#define MB_MAX_PAGE_SIZE 65536

/* The highest page id of any file, whatever its `max_pages`: 4 TB of 4 KiB pages. */
#define MB_MAX_PAGES UINT64_C(1000000000)

typedef struct mb_disk_options {
    /* A power of two from 512 to 65536. The default is 4096 for a new file, and the file's own page
     * size for an existing one. */
    uint32_t page_size;

    /* Page ids run from 1 to this number. By default a new file has no limit, and an existing one
     * has the limit that it was created with. */
    uint64_t max_pages;

    /* Open the file only for reading, and keep writers out. */
    bool read_only;

    /* Open the file only for reading, and let a writer go on. `read_only` is then ignored. */
    bool snapshot;
} mb_disk_options;

typedef struct mb_disk_counters {
    uint64_t reads;           /* pages read through this handle */
    uint64_t writes;          /* pages written through this handle */
    uint64_t syncs;           /* syncs that committed a change */
    uint64_t allocated_pages; /* pages that are allocated now */
} mb_disk_counters;

/* Makes a new, empty database file, and opens it for writing.
 * MB_ERR_EXISTS: there is a file at `path` already. The call never overwrites one.
 * MB_ERR_NOT_FOUND: the folder in `path` does not exist.
 * MB_ERR_ARGUMENT: the page size is not allowed, or `read_only` or `snapshot` is set. */
MB_API mb_status mb_disk_create(const char *path, const mb_disk_options *options, mb_disk **disk);

/* Opens a database file. It may be open in one writer or in any number of `read_only` handles, but
 * not in both.
 *
 * A `snapshot` may be opened at any time, in any process, and keeps nobody out. Until it is closed,
 * it shows the last sync before it was opened. Meanwhile the writer cannot reuse the space that
 * this sync takes in the file, so the file may grow by about that much. It grows further each time
 * that a new writer opens it while an older snapshot is still open.
 *
 * Some writers cannot tell that a snapshot is open: those of release 1.0.0, and all writers on
 * macOS, NFS and SMB. Such a writer may overwrite a page that the snapshot needs. Reading that page
 * then gives MB_ERR_CORRUPT, and never wrong data.
 * MB_ERR_LOCKED: another handle has the file open in a way that keeps this one out.
 * MB_ERR_NOT_FOUND: there is no such file.
 * MB_ERR_CORRUPT: the file is damaged, empty, or not a database.
 * MB_ERR_VERSION: the file has the format of a newer release.
 * MB_ERR_ARGUMENT: the options give a `page_size` or a `max_pages` other than the file's. */
MB_API mb_status mb_disk_open(const char *path, const mb_disk_options *options, mb_disk **disk);

/* Allocates the lowest free run of `count` pages, and sets `*first` to the id of its first page.
 * The pages read as zeros. Page 0 is never allocated, so you can use 0 as a null link.
 * MB_ERR_NO_SPACE: no such run fits within `max_pages`.
 * MB_ERR_ARGUMENT: `count` is 0. */
MB_API mb_status mb_disk_allocate(mb_disk *disk, uint64_t count, mb_page_id *first);

/* Frees a run of pages. Neither this nor removing a name needs memory or I/O. So you can rely on
 * both when you undo a change that has failed.
 * MB_ERR_NOT_ALLOCATED: some page of the run is not allocated. No page was freed. */
MB_API mb_status mb_disk_free(mb_disk *disk, mb_page_id first, uint64_t count);

typedef struct mb_disk_run {
    mb_page_id first;
    uint64_t count;
} mb_disk_run;

/* Lists the allocated pages. Start with a zeroed `run`. Each call replaces it with the next run of
 * allocated pages.
 * MB_ERR_NOT_FOUND: there are no more runs. */
MB_API mb_status mb_disk_next_run(mb_disk *disk, mb_disk_run *run);

/* Reads a page into `data`, which is one page long. After a failure, `data` may hold anything.
 * MB_ERR_NOT_ALLOCATED: the page is not allocated.
 * MB_ERR_CORRUPT: the page does not match its checksum. */
MB_API mb_status mb_disk_read(mb_disk *disk, mb_page_id id, void *data);

/* Writes a page. It is not durable until the next sync.
 * MB_ERR_NOT_ALLOCATED: the page is not allocated.
 * MB_ERR_NO_SPACE: the file system is full. Make room and try again. */
MB_API mb_status mb_disk_write(mb_disk *disk, mb_page_id id, const void *data);

/* These add, find and remove a name in the directory. A name is case-sensitive, and has 1 to
 * MB_MAX_NAME_LENGTH bytes. The directory only stores the page id. So that page need not be
 * allocated, and removing a name frees no page.
 * MB_ERR_ARGUMENT: the name is empty or too long.
 * MB_ERR_EXISTS: the name to add is there already.
 * MB_ERR_NOT_FOUND: the name to find or remove is not there. */
MB_API mb_status mb_disk_add_entry(mb_disk *disk, const char *name, mb_page_id first);
MB_API mb_status mb_disk_find_entry(mb_disk *disk, const char *name, mb_page_id *first);
MB_API mb_status mb_disk_remove_entry(mb_disk *disk, const char *name);

typedef struct mb_disk_entry {
    char name[MB_MAX_NAME_LENGTH + 1];
    mb_page_id first;
} mb_disk_entry;

/* Lists the directory, with the names in the order of strcmp. Start with a zeroed `entry`. Each
 * call replaces it with the first entry whose name comes after `entry->name`. You may add and
 * remove names between the calls.
 * MB_ERR_NOT_FOUND: there are no more entries. */
MB_API mb_status mb_disk_next_entry(mb_disk *disk, mb_disk_entry *entry);

/* Commits every change since the last sync, all or nothing. If nothing has changed, it writes
 * nothing. If you use a pool, call mb_pool_sync instead, because the disk does not have the pool's
 * dirty pages.
 * MB_ERR_NO_SPACE: the file system is full. Make room and try again, or roll back. The file keeps
 *   some spare room for a sync that only frees pages and removes names.
 * MB_ERR_IO: one possible cause is that the file has been deleted, or that another file has taken
 *   its name. The changes are then committed to the file that is open, and mb_disk_backup can save
 *   them. */
MB_API mb_status mb_disk_sync(mb_disk *disk);

/* Drops every change since the last sync. The handle stays open, and keeps its lock on the file.
 * The call works after MB_ERR_NO_SPACE, but not after a failed fsync. If you use a pool, call
 * mb_pool_rollback instead. Otherwise the pool would keep pages that no longer exist.
 *
 * A rollback reads parts of the file, so it can fail. The handle then refuses to read or change
 * anything until you repeat the call and it succeeds. The last sync is safe in any case. */
MB_API mb_status mb_disk_rollback(mb_disk *disk);

/* Returns how many rollbacks the handle has begun. It takes no lock, so it is quick. A rollback
 * does not restore what a layer remembers about its pages in memory. So such a layer looks at this
 * number in each of its calls, and reads the pages again if the number has risen. */
MB_API MB_NO_PLT uint64_t mb_disk_rollback_count(const mb_disk *disk);

/* Copies the handle's last sync to a new database file. Changes that are not synced yet are left
 * out. The copy is compact, and has its pages in order of id. Every page is verified as it is read.
 * After a failure or a crash, there is no file at `path`.
 *
 * Other threads' syncs and rollbacks on this handle wait for the backup. To avoid that, open a
 * snapshot and back that up.
 * MB_ERR_EXISTS: there is a file at `path` already. The call never overwrites one.
 * MB_ERR_CORRUPT: a page is damaged. */
MB_API mb_status mb_disk_backup(mb_disk *disk, const char *path);

/* Makes the file smaller: it syncs, moves pages to the front of the file, and cuts off the rest.
 * Because it syncs, call it only where you could call mb_disk_sync. If you use a pool, that is
 * right after mb_pool_sync. After a failure, the sync may or may not have been made.
 *
 * Page ids do not change, so pools and layers stay valid. The call needs no room outside the file,
 * and is safe against a crash at any point. It keeps the space that an open snapshot needs. */
MB_API mb_status mb_disk_compact(mb_disk *disk);

/* A backup or a compaction calls this to say how far it has got. It must make no call on the
 * disk. */
typedef void mb_progress_listener(void *context, uint64_t done, uint64_t total);

/* Sets the listener for later backups and compactions, or removes it if `listener` is NULL. Do not
 * call this while a backup or a compaction is running. */
MB_API void mb_disk_set_progress(mb_disk *disk, mb_progress_listener *listener, void *context);

/* Syncs, cuts free space off the end of the file, and frees the handle. Destroy or discard the
 * pools on the disk first. The handle is freed even if the call fails. The file then holds either
 * this sync or the one before. */
MB_API mb_status mb_disk_close(mb_disk *disk);

/* Drops all changes since the last sync, and frees the handle. */
MB_API void mb_disk_discard(mb_disk *disk);

/* Returns the disk's device, which you give to mb_pool_create. The device belongs to the disk. */
MB_API mb_device *mb_disk_device(mb_disk *disk);

/* If `disk` is NULL, these return 0. So do mb_disk_device and mb_disk_session. */
MB_API uint32_t mb_disk_page_size(const mb_disk *disk);
MB_API bool mb_disk_is_read_only(const mb_disk *disk);

/* Returns a number that identifies this opening of the file. It never changes for a handle, and is
 * greater than the number of every earlier handle that committed a change. Heap files use it to
 * recognize the temporary files that an earlier program left behind. */
MB_API uint64_t mb_disk_session(const mb_disk *disk);

MB_API mb_status mb_disk_get_counters(mb_disk *disk, mb_disk_counters *counters);

typedef struct mb_disk_info {
    uint32_t format_version;
    uint32_t page_size;
    uint64_t max_pages;      /* 0 for no limit */
    mb_page_id highest_page; /* the highest id that is allocated now, or 0 */
    uint64_t generation;     /* commits since the file was created */
    uint64_t file_size;      /* in bytes */
    uint64_t free_slots;     /* slots (page-sized places in the file) that hold nothing */
    unsigned damaged_header; /* the damaged copy of the header (1 or 2), or 0; a writer mends it */
    uint64_t held_slots;     /* slots that this writer keeps only because snapshots read them */
} mb_disk_info;

MB_API mb_status mb_disk_get_info(mb_disk *disk, mb_disk_info *info);

#ifdef __cplusplus
}
#endif

#endif
