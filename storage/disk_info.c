/* The public calls that describe a handle and its file. */
#include "base/compiler.h"
#include "base/error.h"
#include "storage/disk.h"

uint32_t mb_disk_page_size(const mb_disk *disk)
{
    return disk != NULL ? disk->store.page_size : 0;
}

bool mb_disk_is_read_only(const mb_disk *disk)
{
    return disk != NULL && disk->read_only;
}

uint64_t mb_disk_session(const mb_disk *disk)
{
    return disk != NULL ? disk->session : 0;
}

void mb_disk_set_progress(mb_disk *disk, mb_progress_listener *listener, void *context)
{
    if (disk != NULL) {
        disk->progress = (mb_progress){listener, context};
    }
}

mb_status mb_disk_get_counters(mb_disk *disk, mb_disk_counters *counters)
{
    if (disk == NULL || counters == NULL) {
        return MB_FAIL_NULL();
    }
    mb_lock(&disk->lookup_lock);
    *counters = (mb_disk_counters){.reads = mb_spread_counter_sum(&disk->reads),
                                   .writes = disk->writes,
                                   .syncs = disk->syncs,
                                   .allocated_pages = disk->space_map.allocated.used};
    mb_unlock(&disk->lookup_lock);
    return MB_OK;
}

mb_status mb_disk_get_info(mb_disk *disk, mb_disk_info *info)
{
    if (disk == NULL || info == NULL) {
        return MB_FAIL_NULL();
    }
    const mb_store *const store = &disk->store;
    uint64_t file_size = 0;
    const mb_status status = mb_file_size(&store->file, &file_size);
    if (status != MB_OK) {
        return status;
    }
    const uint64_t slots = file_size / store->page_size;
    mb_lock(&disk->sync_lock);
    mb_lock(&disk->change_lock);
    *info = (mb_disk_info){.format_version = MB_FORMAT_VERSION,
                           .page_size = store->page_size,
                           .max_pages = store->max_pages,
                           .highest_page = mb_run_map_end(&disk->space_map.allocated),
                           .generation = store->committed.generation,
                           .file_size = file_size,
                           .free_slots = slots - MB_MIN(slots, store->slots.in_use.used),
                           .damaged_header = store->other_is_damaged ? 2 - store->durable_copy : 0,
                           .held_slots = store->slots.held_count};
    mb_unlock(&disk->change_lock);
    mb_unlock(&disk->sync_lock);
    return MB_OK;
}
