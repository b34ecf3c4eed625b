/* Syncing: saving the space map and the directory, and then committing the store. */
#include "base/error.h"
#include "storage/disk.h"

mb_status mb_disk_check_writable(const mb_disk *disk)
{
    const char *const path = disk->store.file.path;
    if (disk->read_only) {
        return MB_FAIL(MB_ERR_READ_ONLY, "%s: the database is open for reading only", path);
    }
    if (disk->store.fsync_error != 0) {
        return mb_store_check_usable(&disk->store);
    }
    if (disk->abandoned) {
        return MB_FAIL(MB_ERR_IO,
                       "%s: a pool left changes unwritten, so nothing since the last sync can be "
                       "committed; roll back, or reopen the database",
                       path);
    }
    return mb_disk_check_readable(disk);
}

static mb_status save(mb_disk *disk, mb_header *header)
{
    mb_status status = mb_space_map_save(&disk->space_map, &disk->store);
    if (status == MB_OK) {
        status = mb_directory_save(&disk->directory, &disk->store);
    }
    return status == MB_OK ? mb_store_prepare(&disk->store, header) : status;
}

/* A file of release 1.0.0 has no spare slots for its maps. But an empty database needs no maps. */
static mb_status prepare(mb_disk *disk, mb_header *header)
{
    mb_store_review_holds(&disk->store);
    const mb_status status = save(disk, header);
    if (status != MB_ERR_NO_SPACE || disk->space_map.allocated.used > 0 ||
        disk->directory.index.lanes[0] != NULL) {
        return status;
    }
    mb_space_map_shrink(&disk->space_map, &disk->store);
    mb_directory_shrink(&disk->directory, &disk->store);
    return save(disk, header);
}

/* The caller holds sync_lock and change_lock. This unlocks change_lock. */
static mb_status commit_and_unlock(mb_disk *disk)
{
    mb_header header;
    mb_status status = mb_disk_check_writable(disk);
    const bool changed = disk->store.changed;
    if (status == MB_OK && changed) {
        status = mb_store_explain_no_space(&disk->store, prepare(disk, &header));
    }
    mb_unlock(&disk->change_lock);
    if (status != MB_OK || !changed) {
        return status;
    }

    status = mb_store_publish(&disk->store, &header);

    mb_lock(&disk->change_lock);
    mb_store_finish(&disk->store, status == MB_OK);
    mb_unlock(&disk->change_lock);
    if (status == MB_OK) {
        disk->syncs++;
    }
    return status;
}

mb_status mb_disk_commit(mb_disk *disk)
{
    mb_lock(&disk->change_lock);
    return commit_and_unlock(disk);
}

/* A file that has lost its name is committed all the same, so that a backup can still save it. */
mb_status mb_disk_sync_and_tell(mb_disk *disk, mb_sync_sealed *sealed, void *listener)
{
    if (disk->read_only) {
        sealed(listener);
        return MB_OK;
    }
    mb_lock(&disk->sync_lock);
    mb_lock(&disk->change_lock);
    sealed(listener);
    const mb_status status = commit_and_unlock(disk);
    mb_unlock(&disk->sync_lock);
    return status == MB_OK ? mb_file_check_name(&disk->store.file) : status;
}

static void tell_nobody(void *listener)
{
    (void)listener;
}

mb_status mb_disk_sync(mb_disk *disk)
{
    return disk != NULL ? mb_disk_sync_and_tell(disk, tell_nobody, NULL) : MB_FAIL_NULL();
}
