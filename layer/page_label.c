#include "layer/page_label.h"

/* A page that is not resident is up to date on the disk. */
mb_status mb_copy_page(mb_disk *disk, mb_pool *pool, mb_page_id page, uint8_t *copy)
{
    if (page == MB_NO_PAGE || mb_pool_find_frame(pool, page) == MB_NO_FRAME) {
        return mb_disk_read(disk, page, copy);
    }
    mb_pin pin = {0};
    const mb_status status = mb_pool_pin(pool, page, 0, &pin.page);
    if (status == MB_OK) {
        memcpy(copy, mb_pin_bytes(&pin), mb_disk_page_size(disk));
    }
    return mb_unpin(pool, &pin, status);
}

/* A read that fails its checksum leaves the damaged bytes in `copy`. Most damage is to a few bytes,
 * so the label is likely to be whole, and 64 random bits do not match a file's id by chance. */
mb_status mb_read_label(mb_disk *disk, mb_pool *pool, mb_page_id page, uint8_t *copy,
                        mb_page_label *label)
{
    memset(copy, 0, MB_PAGE_BODY);
    const mb_status status = mb_copy_page(disk, pool, page, copy);
    *label = (mb_page_label){.state = MB_PAGE_FREE};
    if (status != MB_OK && status != MB_ERR_CORRUPT) {
        return status == MB_ERR_NOT_ALLOCATED ? MB_OK : status;
    }
    label->state = status == MB_OK ? MB_PAGE_READABLE : MB_PAGE_UNREADABLE;
    label->tag = mb_load32(copy + MB_PAGE_TAG);
    label->file_id = mb_load64(copy + MB_PAGE_FILE_ID);
    return MB_OK;
}

const char *mb_page_kind_noun(const mb_layer *layer, uint32_t tag)
{
    for (size_t i = 0; i < MB_MAX_PAGE_KINDS; i++) {
        if (layer->kinds[i].tag == tag) {
            return layer->kinds[i].noun;
        }
    }
    return NULL;
}

static bool has_header_tag(const mb_layer *layer, uint32_t tag)
{
    return layer->recognizes == NULL && layer->header_tag == tag;
}

const mb_layer *mb_layer_of_header(const mb_layer *const *layers, uint32_t tag)
{
    while (*layers != NULL && !has_header_tag(*layers, tag)) {
        layers++;
    }
    return *layers;
}

const mb_layer *mb_layer_of_body(const mb_layer *const *layers, uint32_t tag)
{
    while (*layers != NULL && mb_page_kind_noun(*layers, tag) == NULL) {
        layers++;
    }
    return *layers;
}

const mb_layer *mb_layer_of_entry(const mb_layer *const *layers, const char *name,
                                  const uint8_t *bytes)
{
    for (const mb_layer *const *each = layers; *each != NULL; each++) {
        if ((*each)->recognizes != NULL && (*each)->recognizes(name, bytes)) {
            return *each;
        }
    }
    return mb_layer_of_header(layers, mb_load32(bytes + MB_PAGE_TAG));
}

mb_status mb_visit_allocated_pages(mb_disk *disk, mb_page_visitor *visit, void *context)
{
    mb_disk_run run = {0};
    mb_status found;
    while ((found = mb_disk_next_run(disk, &run)) == MB_OK) {
        for (mb_page_id page = run.first; page < run.first + run.count; page++) {
            const mb_status status = visit(context, page);
            if (status != MB_OK) {
                return status;
            }
        }
    }
    return found == MB_ERR_NOT_FOUND ? MB_OK : found;
}
