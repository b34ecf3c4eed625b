/* The public calls on the directory. */
#include "base/error.h"
#include "storage/disk.h"

#include <string.h>

mb_status mb_disk_add_entry(mb_disk *disk, const char *name, mb_page_id first)
{
    if (disk == NULL || name == NULL) {
        return MB_FAIL_NULL();
    }
    mb_lock(&disk->change_lock);
    mb_status status = mb_disk_check_writable(disk);
    if (status == MB_OK) {
        status = mb_directory_add(&disk->directory, &disk->store, name, first);
    }
    mb_unlock(&disk->change_lock);
    return status;
}

mb_status mb_disk_find_entry(mb_disk *disk, const char *name, mb_page_id *first)
{
    if (disk == NULL || name == NULL || first == NULL) {
        return MB_FAIL_NULL();
    }
    mb_name *found;
    mb_lock(&disk->change_lock);
    mb_status status = mb_disk_check_readable(disk);
    if (status == MB_OK) {
        status = mb_directory_find(&disk->directory, &disk->store, name, &found);
    }
    if (status == MB_OK) {
        *first = found->first;
    }
    mb_unlock(&disk->change_lock);
    return status;
}

mb_status mb_disk_remove_entry(mb_disk *disk, const char *name)
{
    if (disk == NULL || name == NULL) {
        return MB_FAIL_NULL();
    }
    mb_lock(&disk->change_lock);
    mb_status status = mb_disk_check_writable(disk);
    if (status == MB_OK) {
        status = mb_directory_remove(&disk->directory, &disk->store, name);
    }
    mb_unlock(&disk->change_lock);
    return status;
}

mb_status mb_disk_next_entry(mb_disk *disk, mb_disk_entry *entry)
{
    if (disk == NULL || entry == NULL) {
        return MB_FAIL_NULL();
    }
    if (memchr(entry->name, '\0', sizeof entry->name) == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s: the entry was not zeroed first", __func__);
    }
    mb_lock(&disk->change_lock);
    const mb_status status = mb_disk_check_readable(disk);
    const mb_name *const next =
        status == MB_OK ? mb_name_index_after(&disk->directory.index, entry->name) : NULL;
    if (next != NULL) {
        memcpy(entry->name, next->text, strlen(next->text) + 1);
        entry->first = next->first;
    }
    mb_unlock(&disk->change_lock);
    if (status == MB_OK && next == NULL) {
        return MB_FAIL(MB_ERR_NOT_FOUND, "%s: no more names", disk->store.file.path);
    }
    return status;
}
