/* Rolling back in place. The store goes back first, and says which of its pages that changed. The
 * space map and the directory then read those of their parts again. */
#include "base/error.h"
#include "storage/disk.h"

typedef struct disk_rollback {
    mb_disk *disk;
    mb_changed_pages *changed;
    void *listener;
} disk_rollback;

static void note_restored(void *context, mb_place place)
{
    const disk_rollback *const rollback = context;
    if (place.area == MB_AREA_DATA) {
        rollback->changed(rollback->listener, (mb_page_id)place.index + 1, 1);
    } else if (place.area == MB_AREA_SPACE_MAP) {
        mb_number_set_add(&rollback->disk->space_map.changed_parts, place.index);
    } else {
        mb_number_set_add(&rollback->disk->directory.changed_parts, place.index);
    }
}

static void tell_nobody(void *listener, mb_page_id first, uint64_t count)
{
    (void)listener, (void)first, (void)count;
}

/* The caller holds all three locks. */
static mb_status undo_changes(disk_rollback rollback)
{
    mb_disk *const disk = rollback.disk;
    mb_store *const store = &disk->store;
    mb_status status = mb_store_roll_back(store, note_restored, &rollback);
    if (status == MB_OK) {
        status =
            mb_space_map_roll_back(&disk->space_map, store, rollback.changed, rollback.listener);
    }
    if (status == MB_OK) {
        status = mb_directory_roll_back(&disk->directory, store);
    }
    disk->half_rolled_back = status != MB_OK;
    if (status == MB_OK) {
        store->changed = false;
        store->committed_map_slots = store->map_slots;
        mb_store_trim(store, store->committed_end);
    }
    return status;
}

mb_status mb_disk_roll_back_and_tell(mb_disk *disk, mb_changed_pages *changed, void *listener)
{
    if (disk->read_only) {
        return MB_OK;
    }
    mb_lock(&disk->sync_lock);
    mb_lock(&disk->change_lock);
    mb_lock(&disk->lookup_lock);
    disk->rollbacks++;
    mb_status status = mb_store_check_usable(&disk->store);
    if (status == MB_OK && disk->store.changed) {
        status = undo_changes((disk_rollback){disk, changed ? changed : tell_nobody, listener});
    }
    if (status == MB_OK) {
        disk->abandoned = false;
    }
    mb_unlock(&disk->lookup_lock);
    mb_unlock(&disk->change_lock);
    mb_unlock(&disk->sync_lock);
    return status;
}

mb_status mb_disk_rollback(mb_disk *disk)
{
    return disk != NULL ? mb_disk_roll_back_and_tell(disk, NULL, NULL) : MB_FAIL_NULL();
}

uint64_t mb_disk_rollback_count(const mb_disk *disk)
{
    return disk != NULL ? atomic_load_explicit(&disk->rollbacks, memory_order_relaxed) : 0;
}
