/* The inside of an mb_disk: a space map and a directory on top of a copy-on-write store.
 *
 * Three locks, always taken in this order:
 *   sync_lock    one sync at a time. It alone is held during the flushes.
 *   change_lock  everything else that changes. A sync holds it while it writes the maps, which is
 *                how it sees one consistent state.
 *   lookup_lock  which pages are allocated and where they lie. Changing those takes both this and
 *                change_lock; reading them takes either. So no read waits for a sync.
 * A page's own transfer and checksum happen under none of them, unless it has to be read again. */
#ifndef STORAGE_DISK_H
#define STORAGE_DISK_H

#include "base/mutex.h"
#include "storage/directory.h"
#include "storage/space_map.h"
#include "storage/spread_counter.h"

#include <minibase/storage.h>

/* The most pages in one system call. */
enum { MB_TRANSFER_PAGES = 256 };

struct mb_disk {
    pthread_mutex_t sync_lock;
    pthread_mutex_t change_lock;
    pthread_mutex_t lookup_lock;

    mb_store store;
    mb_space_map space_map;
    mb_directory directory;
    mb_device device;

    bool read_only;
    uint64_t session;             /* the generation that was found at open */
    atomic_bool abandoned;        /* a pool left half an update behind */
    atomic_bool half_rolled_back; /* a rollback failed, and has not been repeated yet */
    _Atomic uint64_t rollbacks;
    _Atomic uint64_t writes;
    _Atomic uint64_t syncs;
    mb_spread_counter reads;
};

/* mb_disk_create and mb_disk_open on other system calls. `system` is borrowed. They are exported
 * only for libminibase-testing, which is of the same release; no public header declares them. */
MB_API mb_status mb_disk_create_on(const mb_system *system, const char *path,
                                   const mb_disk_options *options, mb_disk **disk);
MB_API mb_status mb_disk_open_on(const mb_system *system, const char *path,
                                 const mb_disk_options *options, mb_disk **disk);

/* Whether the handle still takes changes, and if not, why. */
mb_status mb_disk_check_writable(const mb_disk *disk);

static inline mb_status mb_disk_check_readable(const mb_disk *disk)
{
    if (atomic_load_explicit(&disk->half_rolled_back, memory_order_relaxed)) {
        return MB_FAIL(MB_ERR_IO, "%s: a rollback failed; repeat it, or reopen the database",
                       disk->store.file.path);
    }
    return MB_OK;
}

/* The members of the device that have no public twin. */
mb_status mb_disk_read_many(mb_disk *disk, const mb_page_buffer *pages, size_t count);
mb_status mb_disk_write_many(mb_disk *disk, const mb_page_buffer *pages, size_t count);
mb_status mb_disk_probe(mb_disk *disk, mb_page_id id);
mb_status mb_disk_roll_back_and_tell(mb_disk *disk, mb_changed_pages *changed, void *listener);

/* Fills in `disk->device`. */
void mb_disk_init_device(mb_disk *disk);

#endif
