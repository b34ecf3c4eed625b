/* From a name to a file: creating, opening and listing. */
#include "layer/named_file.h"

#include "layer/page_label.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

enum { MAX_SENTENCE = 512 };

void mb_layer_blame(const mb_layer_file *file, mb_page_id page, const char *format, ...)
{
    char sentence[MAX_SENTENCE] = "";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    mb_set_error("%s '%s': page %" PRIu64 " %s", file->layer->noun, file->name, page, sentence);
}

mb_status mb_layer_check_writable(const mb_layer_file *file)
{
    if (file == NULL) {
        return MB_FAIL_NULL();
    }
    if (file->read_only) {
        return MB_FAIL(MB_ERR_READ_ONLY, "%s '%s': the database is open for reading only",
                       file->layer->noun, file->name);
    }
    return MB_OK;
}

mb_status mb_layer_check_pool(const char *noun, mb_disk *disk, const mb_pool *pool)
{
    if (mb_pool_device(pool) != mb_disk_device(disk)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a %s needs a pool that stands on its own disk", noun);
    }
    return MB_OK;
}

mb_status mb_layer_check_allocated(const mb_layer_file *file, mb_page_id page)
{
    const mb_device *const device = mb_disk_device(file->disk);
    const mb_status status = device->probe(device->context, page);
    return status == MB_ERR_NOT_ALLOCATED ? mb_layer_dangling(file, page) : status;
}

mb_status mb_layer_file_init(mb_layer_file *file, const mb_layer *layer, mb_disk *disk,
                             mb_pool *pool, const char *name)
{
    if (layer->noun == NULL ||
        (layer->recognizes == NULL && (layer->header_tag == 0 || layer->version == 0))) {
        return MB_FAIL(MB_ERR_ARGUMENT, "an mb_layer needs a noun, a header tag and a version");
    }
    const size_t length = strlen(name);
    if (length == 0 || length > MB_MAX_NAME_LENGTH) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a %s's name has 1 to %d bytes, not %zu", layer->noun,
                       MB_MAX_NAME_LENGTH, length);
    }
    *file = (mb_layer_file){.layer = layer,
                            .disk = disk,
                            .pool = pool,
                            .page_size = mb_disk_page_size(disk),
                            .read_only = mb_disk_is_read_only(disk)};
    memcpy(file->name, name, length + 1);
    return mb_layer_check_pool(layer->noun, disk, pool);
}

/* ---- Creating ---- */

/* The id is random, not counted. A counter would need a page of its own, because it must outlive
 * the files, and a rollback would set it back and give two files the same id. */
static mb_status draw_id(mb_layer_file *file)
{
    if (getentropy(&file->id, sizeof file->id) != 0) {
        return MB_FAIL(MB_ERR_IO, "the system gives no random number for the id of a %s",
                       file->layer->noun);
    }
    return MB_OK;
}

static mb_status enter_new_header(mb_layer_file *file, mb_pin *header)
{
    mb_status status = mb_layer_pin_new(file, file->layer->header_tag, header);
    if (status != MB_OK) {
        return status;
    }
    file->header = header->page.id;
    mb_store16(mb_pin_edit(header) + MB_HEADER_VERSION, file->layer->version);
    status = mb_disk_add_entry(file->disk, file->name, file->header);
    if (status != MB_OK) {
        status = mb_unpin(file->pool, header, status);
        (void)mb_pool_free_page(file->pool, file->header);
    }
    return status;
}

mb_status mb_layer_create(const mb_layer *layer, mb_disk *disk, mb_pool *pool, const char *name,
                          mb_layer_file *file, mb_pin *header)
{
    if (layer == NULL || disk == NULL || pool == NULL || name == NULL || file == NULL ||
        header == NULL) {
        return MB_FAIL_NULL();
    }
    *header = (mb_pin){0};
    mb_status status = mb_layer_file_init(file, layer, disk, pool, name);
    if (status == MB_OK) {
        status = mb_layer_check_writable(file);
    }
    if (status == MB_OK && mb_disk_find_entry(disk, name, &file->header) == MB_OK) {
        status = MB_FAIL(MB_ERR_EXISTS, "the name '%s' is taken", name);
    }
    if (status == MB_OK) {
        status = draw_id(file);
    }
    return status == MB_OK ? enter_new_header(file, header) : status;
}

/* ---- Opening ---- */

mb_status mb_layer_find_header(mb_layer_file *file)
{
    const mb_status status = mb_disk_find_entry(file->disk, file->name, &file->header);
    return status == MB_ERR_NOT_FOUND
               ? MB_FAIL(status, "there is no %s '%s'", file->layer->noun, file->name)
               : status;
}

mb_status mb_layer_check_header(const mb_layer_file *file, const uint8_t *header)
{
    const mb_layer *const layer = file->layer;
    if (mb_load32(header + MB_PAGE_TAG) != layer->header_tag) {
        return MB_FAIL_PAGE(file, file->header, "is not the header of a %s", layer->noun);
    }
    const unsigned version = mb_load16(header + MB_HEADER_VERSION);
    if (version > layer->version) {
        return MB_FAIL(MB_ERR_VERSION, "%s '%s' has format %u; this release reads up to %d",
                       layer->noun, file->name, version, layer->version);
    }
    return version == 0 ? MB_FAIL_PAGE(file, file->header, "is a malformed header") : MB_OK;
}

/* Opening a file is not a use of it, so it loads no frame. A cold pool stays cold, and the first
 * real use counts the miss. */
static mb_status read_header(mb_layer_file *file, uint8_t *header)
{
    const mb_status status = mb_copy_page(file->disk, file->pool, file->header, header);
    if (status != MB_OK) {
        return status == MB_ERR_NOT_ALLOCATED ? mb_layer_dangling(file, file->header) : status;
    }
    file->id = mb_load64(header + MB_PAGE_FILE_ID);
    return mb_layer_check_header(file, header);
}

mb_status mb_layer_open(const mb_layer *layer, mb_disk *disk, mb_pool *pool, const char *name,
                        mb_layer_file *file, void *header)
{
    if (layer == NULL || disk == NULL || pool == NULL || name == NULL || file == NULL) {
        return MB_FAIL_NULL();
    }
    mb_status status = mb_layer_file_init(file, layer, disk, pool, name);
    if (status == MB_OK) {
        status = mb_layer_find_header(file);
    }
    if (status != MB_OK || header != NULL) {
        return status == MB_OK ? read_header(file, header) : status;
    }
    uint8_t *const copy = malloc(file->page_size);
    status = copy != NULL ? read_header(file, copy) : MB_FAIL_MEMORY("a copy of a header page");
    free(copy);
    return status;
}

/* ---- Listing ---- */

/* Another layer's entry may name any page, even one that is not allocated. */
static mb_status is_entry_of(const mb_layer *layer, mb_pool *pool, const mb_disk_entry *entry,
                             bool *answer)
{
    mb_pin pin = {0};
    const mb_status status = entry->first == MB_NO_PAGE
                                 ? MB_ERR_NOT_ALLOCATED
                                 : mb_pool_pin(pool, entry->first, 0, &pin.page);
    if (status != MB_OK && status != MB_ERR_NOT_ALLOCATED) {
        return MB_FAIL(status, "%s (the first page of '%s')", mb_last_error(), entry->name);
    }
    const mb_layer *const layers[] = {layer, NULL};
    *answer = status == MB_OK && mb_layer_of_entry(layers, entry->name, mb_pin_bytes(&pin)) != NULL;
    return mb_unpin(pool, &pin, MB_OK);
}

mb_status mb_layer_next_entry(const mb_layer *layer, mb_disk *disk, mb_pool *pool,
                              mb_disk_entry *entry)
{
    if (layer == NULL || disk == NULL || pool == NULL || entry == NULL) {
        return MB_FAIL_NULL();
    }
    mb_status status = mb_layer_check_pool(layer->noun, disk, pool);
    for (bool found = false; status == MB_OK && !found;) {
        status = mb_disk_next_entry(disk, entry);
        if (status == MB_OK) {
            status = is_entry_of(layer, pool, entry, &found);
        }
    }
    return status;
}
