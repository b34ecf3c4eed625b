/* The public calls on the space map. */
#include "base/compiler.h"
#include "base/error.h"
#include "storage/disk.h"

static void lock_space(mb_disk *disk)
{
    mb_lock(&disk->change_lock);
    mb_lock(&disk->lookup_lock);
}

static void unlock_space(mb_disk *disk)
{
    mb_unlock(&disk->lookup_lock);
    mb_unlock(&disk->change_lock);
}

static mb_status check_run(const mb_disk *disk, uint64_t count)
{
    if (count == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s: a run must have at least one page",
                       disk->store.file.path);
    }
    return mb_disk_check_writable(disk);
}

mb_status mb_disk_allocate(mb_disk *disk, uint64_t count, mb_page_id *first)
{
    if (disk == NULL || first == NULL) {
        return MB_FAIL_NULL();
    }
    lock_space(disk);
    mb_status status = check_run(disk, count);
    if (status == MB_OK) {
        status = mb_space_map_allocate(&disk->space_map, &disk->store, count, first);
    }
    unlock_space(disk);
    return status;
}

mb_status mb_disk_free(mb_disk *disk, mb_page_id first, uint64_t count)
{
    if (disk == NULL) {
        return MB_FAIL_NULL();
    }
    lock_space(disk);
    mb_status status = check_run(disk, count);
    if (status == MB_OK) {
        status = mb_space_map_free(&disk->space_map, &disk->store, first, count);
    }
    unlock_space(disk);
    return status;
}

mb_status mb_disk_next_run(mb_disk *disk, mb_disk_run *run)
{
    if (disk == NULL || run == NULL) {
        return MB_FAIL_NULL();
    }
    mb_lock(&disk->lookup_lock);
    const mb_run_map *const allocated = &disk->space_map.allocated;
    const uint32_t end = mb_run_map_end(allocated);
    const uint64_t next_id = MB_MIN(run->first, MB_MAX_PAGES) + MB_MIN(run->count, MB_MAX_PAGES);
    const uint32_t from = (uint32_t)MB_MAX(next_id, 1) - 1;
    const uint32_t start = mb_run_map_scan(allocated, from, end, true);
    const uint32_t gap = mb_run_map_scan(allocated, start, end, false);
    const mb_status status = mb_disk_check_readable(disk);
    mb_unlock(&disk->lookup_lock);
    if (status != MB_OK) {
        return status;
    }
    if (start == end) {
        return MB_FAIL(MB_ERR_NOT_FOUND, "%s: no further page is allocated", disk->store.file.path);
    }
    *run = (mb_disk_run){.first = (mb_page_id)start + 1, .count = gap - start};
    return MB_OK;
}
