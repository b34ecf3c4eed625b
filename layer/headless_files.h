/* Finds the files that have lost their header.
 *
 * A file is headless if some pages carry its id, but no readable header page does. Such pages are
 * the evidence that a directory entry, which looks like another layer's, is in truth damaged. */
#ifndef LAYER_HEADLESS_FILES_H
#define LAYER_HEADLESS_FILES_H

#include "layer/page_label.h"

typedef struct mb_seen_file {
    uint64_t id;
    const mb_layer *layer;
    bool has_header;
} mb_seen_file;

/* Start with `layers` set and the rest zeros, and free `files` when done. */
typedef struct mb_headless_files {
    const mb_layer *const *layers;
    mb_seen_file *files;
    size_t count;
    size_t capacity;
} mb_headless_files;

/* Takes note of one page. After the last page, call mb_headless_files_settle. */
mb_status mb_headless_files_see(mb_headless_files *set, const mb_page_label *label);

/* Leaves only the headless files in the set, each once. */
void mb_headless_files_settle(mb_headless_files *set);

/* The layer of the headless file with this id, or NULL. */
const mb_layer *mb_headless_files_find(const mb_headless_files *set, uint64_t id);

/* Whether a directory entry's page holds nothing that could be the start of another layer's file:
 * it is free, or blank, or a page from the inside of a known layer's file. */
bool mb_cannot_be_header(const mb_layer *const *layers, const mb_page_label *label);

#endif
