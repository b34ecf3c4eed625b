/* Reading pages.
 *
 * A reader looks up a page's location, and then reads it under no lock. Meanwhile another
 * thread may rewrite the page, and a third write over the old slot. Nothing is done to prevent that
 * rare case, because the checksum shows it: bytes that match are the page as it was at the lookup.
 * Bytes that do not are read once more with changes held off, and only then called damaged. */
#include "base/compiler.h"
#include "base/error.h"
#include "storage/disk.h"

/* The caller holds lookup_lock or change_lock. */
static inline mb_status locate(const mb_disk *disk, mb_page_id id, mb_location *location)
{
    if (!mb_space_map_has(&disk->space_map, id)) {
        return mb_fail_not_allocated(&disk->store, id);
    }
    *location = mb_store_locate(&disk->store, MB_AREA_DATA, mb_place_of_page(id).index);
    return MB_OK;
}

static mb_status locate_all(mb_disk *disk, const mb_page_buffer *pages, size_t count,
                            mb_location *locations)
{
    mb_lock(&disk->lookup_lock);
    mb_status status = mb_disk_check_readable(disk);
    for (size_t i = 0; i < count && status == MB_OK; i++) {
        status = locate(disk, pages[i].id, &locations[i]);
    }
    mb_unlock(&disk->lookup_lock);
    return status;
}

static MB_NOINLINE mb_status read_undisturbed(mb_disk *disk, const mb_page_buffer *page)
{
    mb_location location;
    mb_lock(&disk->change_lock);
    mb_status status = locate(disk, page->id, &location);
    if (status == MB_OK) {
        status = mb_store_read(&disk->store, mb_place_of_page(page->id), location, page->data);
    }
    mb_unlock(&disk->change_lock);
    return status;
}

/* Reads pages that lie in neighbouring slots, with one system call. */
static mb_status read_run(mb_disk *disk, const mb_page_buffer *pages, const mb_location *locations,
                          size_t count)
{
    const mb_store *const store = &disk->store;
    if (locations[0].slot == 0) {
        return mb_store_read(store, mb_place_of_page(pages[0].id), locations[0], pages[0].data);
    }
    struct iovec parts[MB_TRANSFER_PAGES];
    for (size_t i = 0; i < count; i++) {
        parts[i] = (struct iovec){pages[i].data, store->page_size};
    }
    const bool is_read =
        mb_file_read_parts(&store->file, locations[0].slot * store->page_size, parts, count);
    if (!is_read && errno != ENODATA) { /* the slots may have been freed, and cut off the file */
        return mb_store_fail_transfer(store, mb_place_of_page(pages[0].id), "read");
    }
    mb_status status = MB_OK;
    for (size_t i = 0; i < count && status == MB_OK; i++) {
        if (!is_read || mb_checksum(pages[i].data, store->page_size) != locations[i].checksum) {
            status = read_undisturbed(disk, &pages[i]);
        }
    }
    return status;
}

/* A hole is a run of its own. */
static size_t run_length(const mb_location *locations, size_t count)
{
    size_t length = 1;
    while (length < count && locations[0].slot != 0 &&
           locations[length].slot == locations[0].slot + length) {
        length++;
    }
    return length;
}

static mb_status read_batch(mb_disk *disk, const mb_page_buffer *pages, size_t count)
{
    mb_location locations[MB_TRANSFER_PAGES];
    mb_status status = locate_all(disk, pages, count, locations);
    for (size_t done = 0, length; done < count && status == MB_OK; done += length) {
        length = run_length(locations + done, count - done);
        status = read_run(disk, pages + done, locations + done, length);
    }
    if (status == MB_OK) {
        mb_spread_counter_add(&disk->reads, count);
    }
    return status;
}

mb_status mb_disk_read_many(mb_disk *disk, const mb_page_buffer *pages, size_t count)
{
    mb_status status = MB_OK;
    for (size_t done = 0; done < count && status == MB_OK; done += MB_TRANSFER_PAGES) {
        status = read_batch(disk, pages + done, MB_MIN(count - done, MB_TRANSFER_PAGES));
    }
    return status;
}

/* A page that has a slot is allocated, so for such a page neither the space map nor its lock is
 * needed. Page 0 wraps round to an index that no map has. */
static inline bool is_stored(const mb_disk *disk, mb_page_id id)
{
    return !atomic_load_explicit(&disk->half_rolled_back, memory_order_relaxed) &&
           mb_page_map_is_stored(&disk->store.maps[MB_AREA_DATA], id - 1);
}

/* This is a pool's miss, and each return after a system call is mispredicted, so the common case
 * is one function deep. Holes, short reads and wrong checksums take the long way. */
mb_status mb_disk_read(mb_disk *disk, mb_page_id id, void *data)
{
    if (disk == NULL || data == NULL) {
        return MB_FAIL_NULL();
    }
    const mb_store *const store = &disk->store;
    const mb_location location =
        is_stored(disk, id) ? mb_store_locate(store, MB_AREA_DATA, mb_place_of_page(id).index)
                            : (mb_location){0};
    const uint32_t size = store->page_size;
    const ssize_t result =
        location.slot != 0 ? mb_file_try_read(&store->file, location.slot * size, data, size) : 0;
    if (MB_UNLIKELY(result < 0 && errno != EINTR)) {
        return mb_store_fail_transfer(store, mb_place_of_page(id), "read");
    }
    if (MB_UNLIKELY(result != size || mb_checksum(data, size) != location.checksum)) {
        return read_batch(disk, &(mb_page_buffer){id, data}, 1);
    }
    mb_spread_counter_add(&disk->reads, 1);
    return MB_OK;
}

mb_status mb_disk_probe(mb_disk *disk, mb_page_id id)
{
    mb_location location;
    return is_stored(disk, id) ? MB_OK
                               : locate_all(disk, &(mb_page_buffer){id, NULL}, 1, &location);
}
