/* The steps of opening a file, for the parts of the kit that must also handle a damaged one. */
#ifndef LAYER_NAMED_FILE_H
#define LAYER_NAMED_FILE_H

#include <minibase/layer.h>

/* MB_ERR_ARGUMENT unless `pool` stands on `disk`. */
mb_status mb_layer_check_pool(const char *noun, mb_disk *disk, const mb_pool *pool);

/* Fills in all but `header` and `id`, for the file that is or will be entered as `name`. */
mb_status mb_layer_file_init(mb_layer_file *file, const mb_layer *layer, mb_disk *disk,
                             mb_pool *pool, const char *name);

/* Fills in `header` from the directory. */
mb_status mb_layer_find_header(mb_layer_file *file);

/* Verifies the tag and the version on the bytes of the header page. */
mb_status mb_layer_check_header(const mb_layer_file *file, const uint8_t *header);

/* For a link that leads nowhere. The file itself gave the id, so that is damage. */
static inline mb_status mb_layer_dangling(const mb_layer_file *file, mb_page_id page)
{
    return MB_FAIL_PAGE(file, page, "is linked to, but is not allocated");
}

/* Fails with that error if the page is not allocated. It reads nothing. */
mb_status mb_layer_check_allocated(const mb_layer_file *file, mb_page_id page);

#endif
