#include "heap/file.h"

#include "base/error.h"

#include <inttypes.h>
#include <string.h>

void mb_heap_blame(const mb_heap_file *file, mb_page_id page, const char *what)
{
    mb_set_error("heap file '%s': page %" PRIu64 " %s", file->name, page, what);
}

mb_status mb_heap_check_writable(const mb_heap_file *file)
{
    if (file->read_only) {
        return MB_FAIL(MB_ERR_READ_ONLY, "heap file '%s': the database is open for reading only",
                       file->name);
    }
    return MB_OK;
}

mb_status mb_heap_file_init(mb_heap_file *file, mb_disk *disk, mb_pool *pool, const char *name)
{
    const size_t length = strlen(name);
    if (length == 0 || length > MB_MAX_NAME_LENGTH) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a heap file's name has 1 to %d bytes, not %zu",
                       MB_MAX_NAME_LENGTH, length);
    }
    *file = (mb_heap_file){.disk = disk,
                           .pool = pool,
                           .page_size = mb_disk_page_size(disk),
                           .read_only = mb_disk_is_read_only(disk)};
    memcpy(file->name, name, length + 1);
    return MB_OK;
}

static uint64_t owner_of(const uint8_t *page)
{
    return mb_load64(page + PAGE_FILE_ID);
}

static mb_status check_tag(const mb_heap_file *file, mb_page_id id, const uint8_t *page,
                           heap_page_tag tag)
{
    if (mb_load32(page + PAGE_TAG) == (uint32_t)tag) {
        return MB_OK;
    }
    return MB_HEAP_CORRUPT(file, id,
                           tag == TAG_HEADER      ? "is not the header of a heap file"
                           : tag == TAG_DIRECTORY ? "is not a directory page"
                                                  : "is not a record page");
}

/* The file itself gave us the id, so a page that is not there is damage and not a wrong call. */
static mb_status pin_tagged(const mb_heap_file *file, mb_page_id id, heap_page_tag tag,
                            unsigned flags, mb_heap_pin *pin)
{
    *pin = (mb_heap_pin){0};
    mb_status status =
        id == MB_NO_PAGE ? MB_ERR_NOT_ALLOCATED : mb_pool_pin(file->pool, id, flags, &pin->page);
    if (status != MB_OK) {
        return status == MB_ERR_NOT_ALLOCATED ? mb_heap_dangling(file, id) : status;
    }
    status = check_tag(file, id, mb_heap_bytes(pin), tag);
    return status == MB_OK ? MB_OK : mb_heap_unpin(file, pin, status);
}

static mb_status check_header(const mb_heap_file *file, const uint8_t *header)
{
    const unsigned version = mb_load16(header + HEADER_VERSION);
    if (version > HEAP_VERSION) {
        return MB_FAIL(MB_ERR_VERSION, "heap file '%s' has format %u; this release reads up to %d",
                       file->name, version, HEAP_VERSION);
    }
    const uint64_t pages = mb_load64(header + HEADER_PAGE_COUNT);
    const bool has_current_page = mb_load64(header + HEADER_CURRENT_PAGE) != 0;
    if (version == 0 || pages > MAX_RECORD_PAGES || has_current_page != (pages > 0)) {
        return MB_HEAP_CORRUPT(file, file->header, "is a malformed header");
    }
    return MB_OK;
}

/* Opening a file is not a use of it, so it loads no frame: a cold pool stays cold, and the first
 * scan counts no hit that it did not earn. A page that is not resident is up to date on disk. */
static mb_status copy_header(const mb_heap_file *file, uint8_t *copy)
{
    if (file->header == MB_NO_PAGE || mb_pool_find_frame(file->pool, file->header) == MB_NO_FRAME) {
        const mb_status status = mb_disk_read(file->disk, file->header, copy);
        return status == MB_ERR_NOT_ALLOCATED ? mb_heap_dangling(file, file->header) : status;
    }
    mb_heap_pin header = {0};
    const mb_status status = mb_pool_pin(file->pool, file->header, 0, &header.page);
    if (status == MB_OK) {
        memcpy(copy, mb_heap_bytes(&header), file->page_size);
    }
    return mb_heap_unpin(file, &header, status);
}

mb_status mb_heap_file_find(mb_heap_file *file, uint8_t *scratch)
{
    mb_status status = mb_disk_find_entry(file->disk, file->name, &file->header);
    if (status == MB_ERR_NOT_FOUND) {
        return MB_FAIL(status, "there is no heap file '%s'", file->name);
    }
    if (status == MB_OK) {
        status = copy_header(file, scratch);
    }
    if (status == MB_OK) {
        status = check_tag(file, file->header, scratch, TAG_HEADER);
    }
    if (status == MB_OK) {
        file->id = owner_of(scratch);
        status = check_header(file, scratch);
    }
    return status;
}

static bool is_entered(const mb_heap_file *file)
{
    mb_page_id header = MB_NO_PAGE;
    return mb_disk_find_entry(file->disk, file->name, &header) == MB_OK && header == file->header;
}

mb_status mb_heap_pin_header(const mb_heap_file *file, unsigned flags, mb_heap_pin *pin)
{
    mb_status status = pin_tagged(file, file->header, TAG_HEADER, flags, pin);

    /* After a drop the page is free, or is anyone's: even the header of a file of the same name. */
    if (status == MB_OK ? owner_of(mb_heap_bytes(pin)) != file->id
                        : status == MB_ERR_CORRUPT && !is_entered(file)) {
        status = MB_FAIL(MB_ERR_NOT_FOUND, "heap file '%s' has been dropped", file->name);
    }
    if (status == MB_OK) {
        status = check_header(file, mb_heap_bytes(pin));
    }
    return status == MB_OK ? MB_OK : mb_heap_unpin(file, pin, status);
}

mb_status mb_heap_pin_link(const mb_heap_file *file, mb_page_id id, heap_page_tag tag,
                           unsigned flags, mb_heap_pin *pin)
{
    const mb_status status = pin_tagged(file, id, tag, flags, pin);
    if (status == MB_OK && owner_of(mb_heap_bytes(pin)) != file->id) {
        return mb_heap_unpin(file, pin, MB_HEAP_CORRUPT(file, id, "belongs to another file"));
    }
    return status;
}

mb_status mb_heap_pin_records(const mb_heap_file *file, mb_page_id id, unsigned flags,
                              mb_heap_pin *pin)
{
    const mb_status status = mb_heap_pin_link(file, id, TAG_RECORDS, flags, pin);
    if (status == MB_OK && !mb_record_page_is_sound(mb_heap_records(file, pin))) {
        return mb_heap_unpin(file, pin, MB_HEAP_CORRUPT(file, id, "has malformed slots"));
    }
    return status;
}

mb_status mb_heap_pin_new(const mb_heap_file *file, heap_page_tag tag, mb_heap_pin *pin)
{
    *pin = (mb_heap_pin){0};
    const mb_status status = mb_pool_new_page(file->pool, 1, &pin->page);
    if (status == MB_OK) {
        mb_store32(mb_heap_edit(pin) + PAGE_TAG, (uint32_t)tag);
        mb_store64(mb_heap_edit(pin) + PAGE_FILE_ID, file->id);
    }
    return status;
}
