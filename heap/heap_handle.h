/* The handle, and how the rest of the package reaches a file's pages. The calls of layer.h verify a
 * page's tag and owner; those here add what only a heap file knows. */
#ifndef HEAP_HEAP_HANDLE_H
#define HEAP_HEAP_HANDLE_H

#include "heap/record_page.h"

#include <minibase/heap.h>

/* All that changes about a file is on its pages. That is why handles need not know of each other,
 * why a sync misses nothing, and why a rollback leaves a handle valid. */
struct mb_heap {
    mb_layer_file file;
    bool temporary;

    /* The serial number after the last one that this handle gave out, if it has given one. */
    bool has_inserted;
    uint32_t next_serial;

    uint8_t scratch[]; /* a page long; it means nothing between calls */
};

static inline mb_record_page mb_heap_records(const mb_layer_file *file, const mb_pin *pin)
{
    return (mb_record_page){.bytes = pin->page.data, .size = file->page_size};
}

static inline uint64_t mb_heap_page_count(const mb_pin *header)
{
    return mb_load64(mb_pin_bytes(header) + HEADER_PAGE_COUNT);
}

static inline uint64_t mb_heap_page_number(const mb_pin *pin)
{
    return mb_load64(mb_pin_bytes(pin) + PAGE_NUMBER);
}

/* For a page whose own number disagrees with the directory. */
static inline mb_status mb_heap_out_of_place(const mb_layer_file *file, mb_page_id page)
{
    return MB_FAIL_PAGE(file, page, "is not where the directory has it");
}

/* As mb_layer_open, and verifies the header's counts. `scratch` is a page long. */
mb_status mb_heap_open_file(mb_disk *disk, mb_pool *pool, const char *name, mb_layer_file *file,
                            uint8_t *scratch);

/* These hold no pin after a failure. */

/* As mb_layer_pin_header, and verifies the header's counts. */
mb_status mb_heap_pin_header(const mb_layer_file *file, unsigned flags, mb_pin *pin);

/* Follows a link to a record page, whose slots must fit it. */
mb_status mb_heap_pin_records(const mb_layer_file *file, mb_page_id id, unsigned flags,
                              mb_pin *pin);

#endif
