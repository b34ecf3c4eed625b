#include "heap/heap_handle.h"

static mb_status check_counts(const mb_layer_file *file, const uint8_t *header)
{
    const uint64_t pages = mb_load64(header + HEADER_PAGE_COUNT);
    const bool has_current_page = mb_load64(header + HEADER_CURRENT_PAGE) != 0;
    if (pages > MAX_RECORD_PAGES || has_current_page != (pages > 0)) {
        return MB_FAIL_PAGE(file, file->header, "is a malformed header");
    }
    return MB_OK;
}

mb_status mb_heap_open_file(mb_disk *disk, mb_pool *pool, const char *name, mb_layer_file *file,
                            uint8_t *scratch)
{
    const mb_status status = mb_layer_open(mb_heap_layer(), disk, pool, name, file, scratch);
    return status == MB_OK ? check_counts(file, scratch) : status;
}

mb_status mb_heap_pin_header(const mb_layer_file *file, unsigned flags, mb_pin *pin)
{
    mb_status status = mb_layer_pin_header(file, flags, pin);
    if (status == MB_OK) {
        status = check_counts(file, mb_pin_bytes(pin));
    }
    return status == MB_OK ? MB_OK : mb_unpin(file->pool, pin, status);
}

mb_status mb_heap_pin_records(const mb_layer_file *file, mb_page_id id, unsigned flags, mb_pin *pin)
{
    const mb_status status = mb_layer_pin(file, id, TAG_RECORDS, flags, pin);
    if (status == MB_OK && !mb_record_page_is_sound(mb_heap_records(file, pin))) {
        return mb_unpin(file->pool, pin, MB_FAIL_PAGE(file, id, "has malformed slots"));
    }
    return status;
}
