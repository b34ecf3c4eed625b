/* A page's label is its tag and its file id: what the page says that it is, and whose. */
#ifndef LAYER_PAGE_LABEL_H
#define LAYER_PAGE_LABEL_H

#include <minibase/layer.h>

typedef enum mb_page_state {
    MB_PAGE_FREE,       /* not allocated; the label is zeros */
    MB_PAGE_UNREADABLE, /* it failed its checksum; the label is only a hint */
    MB_PAGE_READABLE
} mb_page_state;

typedef struct mb_page_label {
    mb_page_state state;
    uint32_t tag;
    uint64_t file_id;
} mb_page_label;

/* Copies a page as the pool sees it, and loads no frame. Fails as mb_disk_read does. */
mb_status mb_copy_page(mb_disk *disk, mb_pool *pool, mb_page_id page, uint8_t *copy);

/* The same, but a page that is free or unreadable is a result and not a failure. */
mb_status mb_read_label(mb_disk *disk, mb_pool *pool, mb_page_id page, uint8_t *copy,
                        mb_page_label *label);

/* What the layer calls a page with this tag. NULL for its header's tag, and for an unknown one. */
const char *mb_page_kind_noun(const mb_layer *layer, uint32_t tag);

/* In the next three, `layers` ends with NULL, and the result is NULL if no layer fits. */

/* The layer whose header pages have this tag, and the one whose other pages may have it. */
const mb_layer *mb_layer_of_header(const mb_layer *const *layers, uint32_t tag);
const mb_layer *mb_layer_of_body(const mb_layer *const *layers, uint32_t tag);

/* The layer that owns the directory entry `name`, whose page holds `bytes`. */
const mb_layer *mb_layer_of_entry(const mb_layer *const *layers, const char *name,
                                  const uint8_t *bytes);

/* Calls `visit` for each allocated page in order of id, and stops at its first failure. */
mb_status mb_visit_allocated_pages(mb_disk *disk, mb_page_visitor *visit, void *context);

#endif
