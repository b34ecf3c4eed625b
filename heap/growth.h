/* Adds a record page to a file, all or nothing.
 *
 * Preparing does all that can fail: it makes the page and the directory pages that it needs, and
 * links them from an entry past the page count, where no one looks. Committing raises the count,
 * and touches only the header. In between, the caller must leave the directory alone. */
#ifndef HEAP_GROWTH_H
#define HEAP_GROWTH_H

#include "heap/heap_handle.h"

/* Start from a zeroed one. */
typedef struct mb_heap_growth {
    /* The record page, then the new directory pages above it, from the bottom up. */
    mb_page_id branch[MAX_LEVELS];
    unsigned length;

    /* If the root is full, the page to which its entries move down; else 0. */
    mb_page_id old_root;
} mb_heap_growth;

/* The new page holds `cell` in slot 0. One pin is taken at a time besides the caller's. */
mb_status mb_heap_prepare_growth(const mb_layer_file *file, mb_pin *header, const mb_cell *cell,
                                 mb_heap_growth *growth);

/* Makes the new page part of the file, and its current page. */
void mb_heap_commit_growth(const mb_layer_file *file, mb_pin *header, const mb_heap_growth *growth);

/* Frees all that was prepared, also by a call that failed. */
void mb_heap_cancel_growth(const mb_layer_file *file, const mb_heap_growth *growth);

#endif
