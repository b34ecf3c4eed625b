/* The inside of an mb_disk: a space map and a directory on top of a copy-on-write store.
 *
 * Three locks, always taken in this order:
 *   sync_lock    one sync at a time. It alone is held during the fsyncs.
 *   change_lock  everything else that changes. A sync holds it while it writes the maps, which is
 *                how it sees one consistent state.
 *   lookup_lock  which pages are allocated. Changing that takes both this and change_lock; asking
 *                takes either. So no read waits for a sync.
 * Finding a page that has been written takes no lock. A page's own transfer and checksum happen
 * under none either, unless it has to be read again. */
#ifndef STORAGE_DISK_H
#define STORAGE_DISK_H

#include "base/mutex.h"
#include "storage/device_sync.h"
#include "storage/directory.h"
#include "storage/space_map.h"
#include "storage/spread_counter.h"

#include <minibase/storage.h>

/* What every read looks at comes first, and far from the locks and counters that writes change. */
struct mb_disk {
    bool read_only;
    atomic_bool abandoned;        /* a pool left half an update behind */
    atomic_bool half_rolled_back; /* a rollback failed, and has not been repeated yet */
    _Atomic uint64_t rollbacks;
    uint64_t session; /* the generation that was found at open */
    mb_progress progress;
    mb_device device;

    mb_store store;
    mb_space_map space_map;
    mb_directory directory;

    pthread_mutex_t sync_lock;
    pthread_mutex_t change_lock;
    pthread_mutex_t lookup_lock;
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

/* mb_disk_backup, with the copy on other system calls. */
mb_status mb_disk_backup_on(mb_disk *disk, const mb_system *system, const char *path);

/* Handles on a borrowed file, for a backup: an empty database with the geometry of `model`, and the
 * last sync of a writer, whose sync_lock the caller holds. End them with mb_disk_release. */
mb_status mb_disk_create_in(const mb_file *file, const mb_store *model, mb_disk **disk);
mb_status mb_disk_open_last_sync(const mb_disk *writer, mb_disk **disk);

/* Frees a handle, or NULL, and writes nothing. */
void mb_disk_release(mb_disk *disk);

/* Commits all changes. The caller holds sync_lock, or is the handle's only user. */
mb_status mb_disk_commit(mb_disk *disk);

/* At close, after the last sync: commits once more, if only the maps keep the file long. */
mb_status mb_disk_move_maps_forward(mb_disk *disk);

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
mb_status mb_disk_sync_and_tell(mb_disk *disk, mb_sync_sealed *sealed, void *listener);
mb_status mb_disk_roll_back_and_tell(mb_disk *disk, mb_changed_pages *changed, void *listener);

/* Fills in `disk->device`. */
void mb_disk_init_device(mb_disk *disk);

#endif
