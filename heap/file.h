/* The handle, and how the rest of the package reaches a file's pages: every pin goes through here,
 * and no page is used before it has been found to be what its link says. */
#ifndef HEAP_FILE_H
#define HEAP_FILE_H

#include "heap/record_page.h"

#include <minibase/heap.h>

/* What never changes about a file. All that does change is on its pages, which is why handles need
 * not know of each other, and why a sync misses nothing. */
typedef struct mb_heap_file {
    mb_disk *disk;
    mb_pool *pool;
    mb_page_id header;
    uint64_t id; /* the PAGE_FILE_ID of its pages */
    uint32_t page_size;
    bool read_only;
    char name[MB_MAX_NAME_LENGTH + 1];
} mb_heap_file;

struct mb_heap {
    mb_heap_file file;
    bool temporary;
    uint8_t scratch[]; /* a page long; it means nothing between calls */
};

/* A pin that remembers how it is to be given up. A zeroed one holds nothing. */
typedef struct mb_heap_pin {
    mb_page page;
    bool changed;
} mb_heap_pin;

static inline bool mb_heap_is_held(const mb_heap_pin *pin)
{
    return pin->page.data != NULL;
}

static inline const uint8_t *mb_heap_bytes(const mb_heap_pin *pin)
{
    return pin->page.data;
}

/* The same bytes, for a caller who is about to change them. */
static inline uint8_t *mb_heap_edit(mb_heap_pin *pin)
{
    pin->changed = true;
    return pin->page.data;
}

static inline mb_record_page mb_heap_records(const mb_heap_file *file, const mb_heap_pin *pin)
{
    return (mb_record_page){.bytes = pin->page.data, .size = file->page_size};
}

static inline uint64_t mb_heap_page_count(const mb_heap_pin *header)
{
    return mb_load64(mb_heap_bytes(header) + HEADER_PAGE_COUNT);
}

static inline uint64_t mb_heap_page_number(const mb_heap_pin *pin)
{
    return mb_load64(mb_heap_bytes(pin) + PAGE_NUMBER);
}

/* Gives up the pin if it is held. Returns `status`, or if that is MB_OK how the unpin went. */
static inline mb_status mb_heap_unpin(const mb_heap_file *file, mb_heap_pin *pin, mb_status status)
{
    if (!mb_heap_is_held(pin)) {
        return status;
    }
    const mb_status unpinned =
        mb_pool_unpin(file->pool, &pin->page, pin->changed ? MB_DIRTY : MB_CLEAN);
    *pin = (mb_heap_pin){0};
    return status != MB_OK ? status : unpinned;
}

/* Says "heap file 'NAME': page N `what`", and yields MB_ERR_CORRUPT. */
#define MB_HEAP_CORRUPT(file, page, what) (mb_heap_blame((file), (page), (what)), MB_ERR_CORRUPT)
void mb_heap_blame(const mb_heap_file *file, mb_page_id page, const char *what);

/* For a page whose own number disagrees with the directory. */
static inline mb_status mb_heap_out_of_place(const mb_heap_file *file, mb_page_id page)
{
    return MB_HEAP_CORRUPT(file, page, "is not where the directory has it");
}

/* For a link that leads nowhere. */
static inline mb_status mb_heap_dangling(const mb_heap_file *file, mb_page_id page)
{
    return MB_HEAP_CORRUPT(file, page, "is linked to, but is not allocated");
}

/* MB_ERR_READ_ONLY if the file cannot be changed. A change asks before it dirties a frame. */
mb_status mb_heap_check_writable(const mb_heap_file *file);

/* Fills in all but `header` and `id`, for the file that is or will be entered as `name`. */
mb_status mb_heap_file_init(mb_heap_file *file, mb_disk *disk, mb_pool *pool, const char *name);

/* Fills in those two from the disk's directory and the header page. `scratch` is a page long. */
mb_status mb_heap_file_find(mb_heap_file *file, uint8_t *scratch);

/* These hold no pin after a failure. */

/* MB_ERR_NOT_FOUND: the file has been dropped. */
mb_status mb_heap_pin_header(const mb_heap_file *file, unsigned flags, mb_heap_pin *pin);

/* Follows a link, which must lead to a page of this file that has this tag. */
mb_status mb_heap_pin_link(const mb_heap_file *file, mb_page_id id, heap_page_tag tag,
                           unsigned flags, mb_heap_pin *pin);

/* The same for a record page, which must also be sound. */
mb_status mb_heap_pin_records(const mb_heap_file *file, mb_page_id id, unsigned flags,
                              mb_heap_pin *pin);

/* Allocates a page and marks it as this file's. The rest of it is zeros. */
mb_status mb_heap_pin_new(const mb_heap_file *file, heap_page_tag tag, mb_heap_pin *pin);

#endif
