/* A set of a disk's pages, with one bit for each. */
#ifndef LAYER_PAGE_BITMAP_H
#define LAYER_PAGE_BITMAP_H

#include <minibase/layer.h>
#include <stdlib.h>

typedef struct mb_page_bitmap {
    uint8_t *bits; /* free it when done */
    mb_page_id highest;
} mb_page_bitmap;

/* Makes an empty set, with room for every page that is allocated now. */
static inline mb_status mb_page_bitmap_init(mb_page_bitmap *set, mb_disk *disk)
{
    *set = (mb_page_bitmap){0};
    for (mb_disk_run run = {0}; mb_disk_next_run(disk, &run) == MB_OK;) {
        set->highest = run.first + run.count - 1;
    }
    set->bits = calloc((size_t)(set->highest / 8 + 1), 1);
    return set->bits != NULL ? MB_OK : MB_FAIL_MEMORY("a set of pages");
}

static inline bool mb_page_bitmap_has(const mb_page_bitmap *set, mb_page_id page)
{
    return page <= set->highest && (set->bits[page / 8] >> page % 8 & 1) != 0;
}

/* Ignores a page that there is no room for, which cannot be allocated. */
static inline void mb_page_bitmap_add(mb_page_bitmap *set, mb_page_id page)
{
    if (page <= set->highest) {
        set->bits[page / 8] |= (uint8_t)(1U << page % 8);
    }
}

#endif
