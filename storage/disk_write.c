/* Writing pages: take slots under the lock, write outside it, and install them under it again.
 *
 * A write happens at the instant of its last step. Until then the page map does not know of it, so
 * a failure changes nothing, and a sync that comes in between need not wait for it. */
#include "base/compiler.h"
#include "base/error.h"
#include "storage/disk.h"

#include <assert.h>

/* The caller holds change_lock. */
static mb_status check_pages(const mb_disk *disk, const mb_page_buffer *pages, size_t count)
{
    mb_status status = mb_disk_check_writable(disk);
    for (size_t i = 0; i < count && status == MB_OK; i++) {
        if (!mb_space_map_has(&disk->space_map, pages[i].id)) {
            status = mb_fail_not_allocated(&disk->store, pages[i].id);
        }
    }
    return status;
}

static mb_status take_slots(mb_disk *disk, const mb_page_buffer *pages, bool is_disk_full,
                            uint32_t *first_slot, uint32_t *count)
{
    mb_lock_spinning(&disk->change_lock);
    mb_status status = check_pages(disk, pages, 1);
    if (status == MB_OK) {
        status = mb_store_take_for_data(&disk->store, is_disk_full, first_slot, count);
    }
    mb_unlock(&disk->change_lock);
    return status;
}

static mb_status fill_slots(const mb_store *store, const mb_page_buffer *pages, uint32_t first_slot,
                            uint32_t count, mb_location *locations)
{
    struct iovec parts[MB_TRANSFER_PAGES];
    for (uint32_t i = 0; i < count; i++) {
        parts[i] = (struct iovec){pages[i].data, store->page_size};
        locations[i].slot = first_slot + i;
        locations[i].checksum = mb_checksum(pages[i].data, store->page_size);
    }
    if (!mb_file_write_parts(&store->file, (uint64_t)first_slot * store->page_size, parts, count)) {
        return mb_store_fail_transfer(store, mb_place_of_page(pages[0].id), "write");
    }
    return MB_OK;
}

/* The caller holds change_lock. Since the slots were taken, a page may have been freed. */
static mb_status install(mb_disk *disk, const mb_page_buffer *pages, const mb_location *locations,
                         uint32_t count)
{
    const mb_status status = check_pages(disk, pages, count);
    if (status != MB_OK) {
        return status;
    }
    for (uint32_t i = 0; i < count; i++) {
        mb_store_install(&disk->store, mb_place_of_page(pages[i].id), locations[i]);
    }
    disk->writes += count;
    return MB_OK;
}

/* Writes from 1 to `*count` of the pages to neighbouring slots, and says how many in `*count`. */
static mb_status write_run(mb_disk *disk, const mb_page_buffer *pages, bool is_disk_full,
                           uint32_t *count)
{
    const uint32_t wanted = *count;
    uint32_t first_slot;
    mb_status status = take_slots(disk, pages, is_disk_full, &first_slot, count);
    if (status != MB_OK) {
        return status;
    }
    assert(*count <= wanted);
    mb_location locations[MB_TRANSFER_PAGES];
    status = fill_slots(&disk->store, pages, first_slot, *count, locations);

    mb_lock_spinning(&disk->change_lock);
    if (status == MB_OK) {
        status = install(disk, pages, locations, *count);
    }
    if (status != MB_OK) {
        mb_slots_give_back(&disk->store.slots, first_slot, *count);
    }
    mb_unlock(&disk->change_lock);
    return status;
}

/* After MB_ERR_NO_SPACE. A run may fit in the file's gaps if it is split, and a snapshot that has
 * ended leaves new gaps. */
static bool may_fit_in_gaps(mb_disk *disk, uint32_t count)
{
    mb_lock(&disk->change_lock);
    const bool has_new_gaps = mb_store_review_holds(&disk->store);
    mb_unlock(&disk->change_lock);
    return has_new_gaps || count > 1;
}

static mb_status explain_failure(mb_disk *disk, mb_status status)
{
    mb_lock(&disk->change_lock);
    status = mb_store_explain_no_space(&disk->store, status);
    mb_unlock(&disk->change_lock);
    return status;
}

mb_status mb_disk_write_many(mb_disk *disk, const mb_page_buffer *pages, size_t count)
{
    bool is_disk_full = false;
    for (size_t done = 0; done < count;) {
        uint32_t length = (uint32_t)MB_MIN(count - done, MB_TRANSFER_PAGES);
        const mb_status status = write_run(disk, pages + done, is_disk_full, &length);
        if (status == MB_OK) {
            done += length;
        } else if (status == MB_ERR_NO_SPACE && !is_disk_full && may_fit_in_gaps(disk, length)) {
            is_disk_full = true;
        } else {
            return explain_failure(disk, status);
        }
    }
    return MB_OK;
}

mb_status mb_disk_write(mb_disk *disk, mb_page_id id, const void *data)
{
    if (disk == NULL || data == NULL) {
        return MB_FAIL_NULL();
    }
    return mb_disk_write_many(disk, &(mb_page_buffer){id, (void *)data}, 1);
}
