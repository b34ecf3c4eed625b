/* Where pages live: the database file, and the other devices that a pool can stand on. */
#ifndef MINIBASE_STORAGE_H
#define MINIBASE_STORAGE_H

#include <minibase/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Devices ---- */

/* One page of a transfer of several. */
typedef struct mb_page_buffer {
    mb_page_id id;
    void *data;
} mb_page_buffer;

/* Hears, during a rollback, that the `count` pages from `first` on may differ from before it. */
typedef void mb_changed_pages(void *listener, mb_page_id first, uint64_t count);

/* The table of functions through which a pool reaches pages. To write your own, fill in `read` and
 * `write` and leave what you do not need NULL. Each function receives `context`, and reports a
 * failure with MB_FAIL. Under a thread-safe pool they are called from many threads at once, but a
 * page is never read, written or freed by two at a time. */
typedef struct mb_device {
    void *context;

    /* Bytes in a page. It need not be a power of two; 0 means that pages have no contents. */
    uint32_t page_size;

    mb_status (*read)(void *context, mb_page_id id, void *data);
    mb_status (*write)(void *context, mb_page_id id, const void *data);

    /* Several pages, in rising order of id, so that neighbours can share a system call. After a
     * failed write each page holds its old or its new contents. NULL: one call for each page. */
    mb_status (*read_many)(void *context, const mb_page_buffer *pages, size_t count);
    mb_status (*write_many)(void *context, const mb_page_buffer *pages, size_t count);

    /* A run of `count` pages, which read as zeros when new. NULL: the set of pages is fixed. */
    mb_status (*allocate)(void *context, uint64_t count, mb_page_id *first);
    mb_status (*deallocate)(void *context, mb_page_id first, uint64_t count);

    /* MB_OK if the page exists, else MB_ERR_NOT_ALLOCATED. NULL: every page exists. */
    mb_status (*probe)(void *context, mb_page_id id);

    /* Makes all earlier writes durable. NULL: there is nothing to do. */
    mb_status (*sync)(void *context);

    /* Called when a pool ends without having written all of its dirty pages. What was written since
     * the last sync is then only a part of an update, so a device whose sync is atomic must refuse
     * to commit it. */
    void (*abandon)(void *context);

    /* Frees the device, for mb_device_close. */
    void (*close)(void *context);

    /* Returns to the last sync, which also ends the effect of `abandon`. It calls `changed` for
     * every page that was written, allocated or freed since then, so that the pool can keep the
     * others. The runs may come in any order, and may cover more pages than need be: 0 and
     * UINT64_MAX mean all of them. NULL: the device cannot roll back. */
    mb_status (*rollback)(void *context, mb_changed_pages *changed, void *listener);

    /* The device takes no changes, so a pool on it refuses them at once. */
    bool read_only;
} mb_device;

/* Calls the device's `close`, if it has one. End the pools on the device first. Use it for a null
 * or block-directory device. The device of a database file ends when its disk is closed. */
MB_API void mb_device_close(mb_device *device);

/* A device that stores nothing, for replaying traces: every page exists and reads as zeros. With a
 * `page_size` of 0 a pool on it spends no memory on page contents. Thread-safe. */
MB_API mb_status mb_null_device_create(uint32_t page_size, mb_device **device);

typedef struct mb_block_options {
    uint32_t record_size;       /* bytes in a record; 40 */
    uint32_t records_per_block; /* 100; a block has at most 16 MiB */
} mb_block_options;

/* A directory of block files as a device: page b is the file `Fb` or `Fb.txt`, and holds
 * fixed-length records. Line ends between records, a byte-order mark and UTF-16 or UTF-32 encoding
 * are not part of the page, and a write keeps them; only if the file is damaged, or its encoding
 * cannot carry the new records, does it store the bare page. A write replaces one file whole or not
 * at all, and is durable when it returns. The set of pages is fixed. Not thread-safe.
 * MB_ERR_NOT_FOUND: no such directory. MB_ERR_LOCKED: another handle has it open.
 *
 * The device's own errors. MB_ERR_NOT_ALLOCATED: the block has no file. MB_ERR_CORRUPT: it has both
 * names, or the file that is read does not hold exactly one block of records. MB_ERR_ARGUMENT: the
 * page that is written holds a NUL or a line end, or starts with a byte-order mark.
 * MB_ERR_READ_ONLY: the file that would be replaced is write-protected. */
MB_API mb_status mb_block_device_open(const char *directory, const mb_block_options *options,
                                      mb_device **device);

/* ---- The disk-space manager ----
 *
 * A *sync* commits all changes since the one before, or none of them. After a crash or a power cut,
 * the file opens at exactly one sync: the last that returned, or the one that was under way.
 *
 * A call that fails changes nothing, unless its comment says otherwise. If an fsync fails, the
 * system may have dropped data, so every later change fails until the file is opened again.
 *
 * Threads may share a handle. A forked child may only discard it. A handle that was opened with
 * `read_only` or `snapshot` gives MB_ERR_READ_ONLY for every change.
 *
 * Do not copy a file with `cp` while it is being written, because the copy is likely to be damaged.
 * Use mb_disk_backup. */

typedef struct mb_disk mb_disk;

#define MB_MAX_NAME_LENGTH 255
#define MB_MIN_PAGE_SIZE 512
#define MB_MAX_PAGE_SIZE 65536

/* The highest page id of any file, whatever its `max_pages`: 4 TB of 4 KiB pages. */
#define MB_MAX_PAGES UINT64_C(1000000000)

typedef struct mb_disk_options {
    uint32_t page_size; /* a power of two from 512 to 65536; 4096, or what the file has */
    uint64_t max_pages; /* ids run from 1 to this; no limit, or what the file was created with */
    bool read_only;     /* only read, and keep writers out */
    bool snapshot; /* only read, and let a writer go on; `read_only` then makes no difference */
} mb_disk_options;

typedef struct mb_disk_counters {
    uint64_t reads;           /* pages read through this handle */
    uint64_t writes;          /* pages written through this handle */
    uint64_t syncs;           /* syncs that committed a change */
    uint64_t allocated_pages; /* now */
} mb_disk_counters;

/* Makes a new, empty database file, and opens it for writing. MB_ERR_EXISTS: it never overwrites.
 * MB_ERR_NOT_FOUND: no such directory. MB_ERR_ARGUMENT: a wrong page size, `read_only` or
 * `snapshot`. */
MB_API mb_status mb_disk_create(const char *path, const mb_disk_options *options, mb_disk **disk);

/* Either one writer or any number of `read_only` handles may have a file open. Others get
 * MB_ERR_LOCKED. A `snapshot` may be opened at any time, in any process, and keeps nobody out. It
 * shows the last sync before it was opened, until it is closed. Meanwhile the writer cannot use the
 * space of that sync again, so the file may grow by about as much as that sync takes.
 *
 * Some writers do not see a snapshot: those of release 1.0.0, and all on macOS, NFS and SMB. If one
 * of them overwrites a page of the snapshot, reading it gives MB_ERR_CORRUPT, never wrong data.
 *
 * MB_ERR_NOT_FOUND: no such file. MB_ERR_CORRUPT: damaged, empty, or not a database.
 * MB_ERR_VERSION: written by a newer release. MB_ERR_ARGUMENT: the options name a page size or a
 * limit other than the file's. */
MB_API mb_status mb_disk_open(const char *path, const mb_disk_options *options, mb_disk **disk);

/* Takes the lowest free run of `count` pages, which read as zeros. Page 0 is never handed out.
 * MB_ERR_NO_SPACE: no such run fits within `max_pages`. MB_ERR_ARGUMENT: `count` is 0. */
MB_API mb_status mb_disk_allocate(mb_disk *disk, uint64_t count, mb_page_id *first);

/* MB_ERR_NOT_ALLOCATED: some page of the run is not allocated, and none was freed. Freeing, like
 * removing a name, needs neither memory nor I/O, so it is safe for undoing. */
MB_API mb_status mb_disk_free(mb_disk *disk, mb_page_id first, uint64_t count);

typedef struct mb_disk_run {
    mb_page_id first;
    uint64_t count;
} mb_disk_run;

/* Lists the space map: replaces `run` with the next stretch of allocated pages after it. Start from
 * a zeroed struct. MB_ERR_NOT_FOUND: there are no more. */
MB_API mb_status mb_disk_next_run(mb_disk *disk, mb_disk_run *run);

/* `data` is one page long, and may hold anything after a failure. MB_ERR_NOT_ALLOCATED.
 * MB_ERR_CORRUPT: the page failed its checksum. */
MB_API mb_status mb_disk_read(mb_disk *disk, mb_page_id id, void *data);

/* MB_ERR_NOT_ALLOCATED. MB_ERR_NO_SPACE: the file system is full; make room and try again. */
MB_API mb_status mb_disk_write(mb_disk *disk, mb_page_id id, const void *data);

/* The directory maps names, case-sensitive and of 1 to MB_MAX_NAME_LENGTH bytes, to pages.
 * MB_ERR_ARGUMENT, MB_ERR_EXISTS and MB_ERR_NOT_FOUND speak of the name. The page id is only
 * stored: it need not be allocated, and removing a name frees no page. */
MB_API mb_status mb_disk_add_entry(mb_disk *disk, const char *name, mb_page_id first);
MB_API mb_status mb_disk_find_entry(mb_disk *disk, const char *name, mb_page_id *first);
MB_API mb_status mb_disk_remove_entry(mb_disk *disk, const char *name);

typedef struct mb_disk_entry {
    char name[MB_MAX_NAME_LENGTH + 1];
    mb_page_id first;
} mb_disk_entry;

/* Lists the directory in byte order: replaces `entry` with the first one whose name follows
 * `entry->name`. Start from a zeroed struct. Names may be added and removed between calls.
 * MB_ERR_NOT_FOUND: there are no more. */
MB_API mb_status mb_disk_next_entry(mb_disk *disk, mb_disk_entry *entry);

/* Commits every change since the last sync, all or nothing. With no change, it writes nothing.
 * MB_ERR_NO_SPACE: the file system is full. Make room and try again, or roll back. The file keeps
 * spare room, so that a sync which only frees pages and removes names needs no more.
 * MB_ERR_IO: among other causes, the file has been deleted, or another has taken its name. The
 * changes are then committed to the file that is open, and mb_disk_backup can save them. */
MB_API mb_status mb_disk_sync(mb_disk *disk);

/* Drops every change since the last sync, and keeps the handle and its lock. It works after
 * MB_ERR_NO_SPACE, but not after a failed fsync. If a pool stands on the disk, call
 * mb_pool_rollback instead, or the pool keeps pages that no longer exist.
 *
 * It reads the old maps from the file, so it can fail. The handle then refuses to read or change
 * anything until a repeated call succeeds. The last sync is safe in any case. */
MB_API mb_status mb_disk_rollback(mb_disk *disk);

/* How many rollbacks the handle has begun. A layer that keeps facts about its pages in memory
 * compares this number on each call, and reads the pages again if it has risen. It takes no lock.
 */
MB_API MB_NO_PLT uint64_t mb_disk_rollback_count(const mb_disk *disk);

/* Writes the handle's last sync to a new, compact database file, with the pages in order of id.
 * Changes that are not synced yet are left out. Every page is verified as it is read. After a
 * failure or a crash, there is no file at `path`. Other threads' syncs and rollbacks on this handle
 * wait for it; back up a snapshot to avoid that.
 * MB_ERR_EXISTS: it never overwrites. MB_ERR_CORRUPT: a page is damaged. */
MB_API mb_status mb_disk_backup(mb_disk *disk, const char *path);

/* Syncs, moves pages to the front of the file, and cuts off the rest. Page ids do not change, so
 * pools and layers stay valid. But it commits all that the disk has been given: call it only where
 * you could call mb_disk_sync, which with a pool is right after mb_pool_sync.
 *
 * It needs no room outside the file, and is safe against a crash at any point. After a failure the
 * sync may or may not have been made. It leaves the space that an open snapshot needs. */
MB_API mb_status mb_disk_compact(mb_disk *disk);

/* Hears how far a backup or a compaction has got. It must not call the disk. */
typedef void mb_progress_listener(void *context, uint64_t done, uint64_t total);

/* Sets the listener for later backups and compactions; NULL for none. Not while one is running. */
MB_API void mb_disk_set_progress(mb_disk *disk, mb_progress_listener *listener, void *context);

/* Syncs, cuts free space off the end of the file, and frees the handle whatever the result. End the
 * pools on it first. After a failure the file holds this sync or the one before. */
MB_API mb_status mb_disk_close(mb_disk *disk);

/* Drops all changes since the last sync, and frees the handle. */
MB_API void mb_disk_discard(mb_disk *disk);

/* The disk as a device for mb_pool_create. It belongs to the disk. */
MB_API mb_device *mb_disk_device(mb_disk *disk);

/* These, like mb_disk_device and mb_disk_session, give 0 for a NULL disk. */
MB_API uint32_t mb_disk_page_size(const mb_disk *disk);
MB_API bool mb_disk_is_read_only(const mb_disk *disk);

/* A number that tells this opening of the file from earlier ones. It never changes for a handle,
 * and is greater than the number of every earlier handle that committed a change. */
MB_API uint64_t mb_disk_session(const mb_disk *disk);

MB_API mb_status mb_disk_get_counters(mb_disk *disk, mb_disk_counters *counters);

typedef struct mb_disk_info {
    uint32_t format_version;
    uint32_t page_size;
    uint64_t max_pages;      /* 0 for no limit */
    mb_page_id highest_page; /* that is allocated now, or 0 */
    uint64_t generation;     /* commits since the file was created */
    uint64_t file_size;      /* in bytes */
    uint64_t free_slots;     /* page-sized places in the file that hold nothing */
    unsigned damaged_header; /* 0, or the copy (1 or 2) that is damaged; a writer mends it */
    uint64_t held_slots;     /* slots that this writer keeps only because snapshots read them */
} mb_disk_info;

MB_API mb_status mb_disk_get_info(mb_disk *disk, mb_disk_info *info);

#ifdef __cplusplus
}
#endif

#endif
