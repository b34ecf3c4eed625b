/* Giving space back to the file system: fully in mb_disk_compact, and where it is cheap at close.
 */
#include "base/compiler.h"
#include "base/error.h"
#include "storage/disk.h"

/* Closing makes a further commit only if that shortens the file by this share, and by this much. */
enum { WORTHWHILE_ONE_IN = 16, WORTHWHILE_SLOTS = 8 };

/* The maps were made for the most pages and names that the file ever had. */
static mb_status shrink_maps(mb_disk *disk)
{
    mb_lock(&disk->change_lock);
    const mb_status status = mb_disk_check_writable(disk);
    if (status == MB_OK) {
        mb_space_map_shrink(&disk->space_map, &disk->store);
        mb_directory_shrink(&disk->directory, &disk->store);
    }
    mb_unlock(&disk->change_lock);
    return status == MB_OK ? mb_disk_commit(disk) : status;
}

/* Below the least length there is a free slot for each page that lies beyond it, and for all of the
 * maps besides. So one round is enough, and the file never grows for it. */
static mb_status move_pages(mb_disk *disk)
{
    mb_store *const store = &disk->store;
    mb_lock(&disk->change_lock);
    mb_store_review_holds(store);
    const mb_status status =
        mb_store_move_below(store, mb_store_least_length(store), disk->progress);
    mb_unlock(&disk->change_lock);
    return status == MB_OK ? mb_disk_commit(disk) : status;
}

mb_status mb_disk_compact(mb_disk *disk)
{
    if (disk == NULL) {
        return MB_FAIL_NULL();
    }
    mb_lock(&disk->sync_lock);
    mb_status status = shrink_maps(disk);
    if (status == MB_OK) {
        status = move_pages(disk);
    }
    if (status == MB_OK) {
        mb_lock(&disk->change_lock);
        mb_store_trim(&disk->store, 0);
        mb_unlock(&disk->change_lock);
    }
    mb_unlock(&disk->sync_lock);
    return status == MB_OK ? mb_file_check_name(&disk->store.file) : status;
}

static bool is_worth_cutting_at(const mb_store *store, uint32_t end)
{
    const uint32_t gain = MB_MAX(end / WORTHWHILE_ONE_IN, WORTHWHILE_SLOTS);
    return (uint64_t)end + gain <= mb_run_map_end(&store->slots.in_use);
}

/* The sync that frees many pages cannot put the maps in their slots, which are free only after it.
 * The maps may then be all that keeps the file long. */
mb_status mb_disk_move_maps_forward(mb_disk *disk)
{
    mb_store *const store = &disk->store;
    mb_store_review_holds(store);
    const uint32_t least = mb_store_least_length(store);
    if (store->slots.held_count > 0 || !is_worth_cutting_at(store, least)) {
        return MB_OK;
    }
    const uint32_t data_end = mb_store_data_end(store);
    const uint32_t end = MB_MAX(least, data_end);
    if (!is_worth_cutting_at(store, end)) {
        return MB_OK;
    }
    const mb_status status = mb_store_move_below(store, end, (mb_progress){0});
    return status == MB_OK ? mb_disk_commit(disk) : status;
}
