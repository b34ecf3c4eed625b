/* Pins on a file's pages. No page is handed to the layer before its tag and its file id have been
 * found to be what the link promised. */
#include "layer/named_file.h"
#include "layer/page_label.h"

static bool has_file_id(const mb_layer_file *file, const mb_pin *pin)
{
    return mb_load64(mb_pin_bytes(pin) + MB_PAGE_FILE_ID) == file->id;
}

static bool has_tag(const mb_pin *pin, uint32_t tag)
{
    return mb_load32(mb_pin_bytes(pin) + MB_PAGE_TAG) == tag;
}

static inline mb_status try_pin(const mb_layer_file *file, mb_page_id id, unsigned flags,
                                mb_pin *pin)
{
    *pin = (mb_pin){0};
    return id == MB_NO_PAGE ? MB_ERR_NOT_ALLOCATED : mb_pool_pin(file->pool, id, flags, &pin->page);
}

/* Says why a link could not be followed. `status` is that of the pin. */
MB_NOINLINE static mb_status refuse_link(const mb_layer_file *file, mb_page_id id, uint32_t tag,
                                         mb_pin *pin, mb_status status)
{
    if (status != MB_OK) {
        return status == MB_ERR_NOT_ALLOCATED ? mb_layer_dangling(file, id) : status;
    }
    const char *const noun = mb_page_kind_noun(file->layer, tag);
    if (has_tag(pin, tag)) {
        status = MB_FAIL_PAGE(file, id, "belongs to another file");
    } else if (noun == NULL) {
        status = MB_FAIL_PAGE(file, id, "is of the wrong kind");
    } else {
        const char *const article = strchr("aeiou", noun[0]) != NULL ? "an" : "a";
        status = MB_FAIL_PAGE(file, id, "is not %s %s", article, noun);
    }
    return mb_unpin(file->pool, pin, status);
}

mb_status mb_layer_pin(const mb_layer_file *file, mb_page_id id, uint32_t tag, unsigned flags,
                       mb_pin *pin)
{
    if (MB_UNLIKELY(file == NULL || pin == NULL)) {
        return MB_FAIL_NULL();
    }
    const mb_status status = try_pin(file, id, flags, pin);
    if (MB_LIKELY(status == MB_OK && has_tag(pin, tag) && has_file_id(file, pin))) {
        return MB_OK;
    }
    return refuse_link(file, id, tag, pin, status);
}

static bool is_entered(const mb_layer_file *file)
{
    mb_page_id header = MB_NO_PAGE;
    return mb_disk_find_entry(file->disk, file->name, &header) == MB_OK && header == file->header;
}

/* When a file is gone, its header page is free or is anyone's. It may even be the header of a new
 * file with the same name, so the id decides. The name decides only if there is no id to read. */
MB_NOINLINE static mb_status judge_header(const mb_layer_file *file, mb_pin *pin, mb_status status)
{
    const bool is_missing = status == MB_ERR_NOT_ALLOCATED || status == MB_ERR_CORRUPT;
    if (status == MB_OK ? !has_file_id(file, pin) : is_missing && !is_entered(file)) {
        status = MB_FAIL(MB_ERR_NOT_FOUND, "%s '%s' has been dropped or rolled back",
                         file->layer->noun, file->name);
    } else if (status == MB_ERR_NOT_ALLOCATED) {
        status = mb_layer_dangling(file, file->header);
    } else if (status == MB_OK) {
        status = mb_layer_check_header(file, mb_pin_bytes(pin));
    }
    return status == MB_OK ? MB_OK : mb_unpin(file->pool, pin, status);
}

mb_status mb_layer_pin_header(const mb_layer_file *file, unsigned flags, mb_pin *pin)
{
    if (MB_UNLIKELY(file == NULL || pin == NULL)) {
        return MB_FAIL_NULL();
    }
    const mb_status status = try_pin(file, file->header, flags, pin);
    if (MB_LIKELY(status == MB_OK && has_tag(pin, file->layer->header_tag) &&
                  has_file_id(file, pin) &&
                  mb_load16(mb_pin_bytes(pin) + MB_HEADER_VERSION) == file->layer->version)) {
        return MB_OK;
    }
    return judge_header(file, pin, status);
}

mb_status mb_layer_pin_new(const mb_layer_file *file, uint32_t tag, mb_pin *pin)
{
    if (file == NULL || pin == NULL) {
        return MB_FAIL_NULL();
    }
    *pin = (mb_pin){0};
    const mb_status status = mb_pool_new_page(file->pool, 1, &pin->page);
    if (status == MB_OK) {
        mb_store32(mb_pin_edit(pin) + MB_PAGE_TAG, tag);
        mb_store64(mb_pin_edit(pin) + MB_PAGE_FILE_ID, file->id);
    }
    return status;
}
