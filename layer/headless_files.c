#include "layer/headless_files.h"

#include <stdlib.h>

static mb_status append(mb_headless_files *set, mb_seen_file file)
{
    if (set->count == set->capacity) {
        mb_seen_file *const files = realloc(set->files, (2 * set->capacity + 16) * sizeof *files);
        if (files == NULL) {
            return MB_FAIL_MEMORY("the ids of a database's files");
        }
        set->files = files;
        set->capacity = 2 * set->capacity + 16;
    }
    set->files[set->count++] = file;
    return MB_OK;
}

mb_status mb_headless_files_see(mb_headless_files *set, const mb_page_label *label)
{
    const mb_layer *const layer = mb_layer_of_header(set->layers, label->tag);
    if (layer != NULL && label->state == MB_PAGE_READABLE) {
        return append(set, (mb_seen_file){label->file_id, layer, true});
    }
    const mb_layer *const owner = mb_layer_of_body(set->layers, label->tag);
    const bool repeats = set->count > 0 && set->files[set->count - 1].id == label->file_id;
    return owner == NULL || repeats ? MB_OK
                                    : append(set, (mb_seen_file){label->file_id, owner, false});
}

static int compare_ids(const void *left, const void *right)
{
    const mb_seen_file *const a = left;
    const mb_seen_file *const b = right;
    return a->id < b->id ? -1 : a->id != b->id;
}

void mb_headless_files_settle(mb_headless_files *set)
{
    if (set->count > 1) {
        qsort(set->files, set->count, sizeof *set->files, compare_ids);
    }
    size_t kept = 0;
    for (size_t i = 0; i < set->count;) {
        const mb_seen_file file = set->files[i];
        bool has_header = false;
        for (; i < set->count && set->files[i].id == file.id; i++) {
            has_header = has_header || set->files[i].has_header;
        }
        if (!has_header) {
            set->files[kept++] = file;
        }
    }
    set->count = kept;
}

const mb_layer *mb_headless_files_find(const mb_headless_files *set, uint64_t id)
{
    const mb_seen_file wanted = {.id = id};
    const mb_seen_file *const found =
        set->count == 0 ? NULL
                        : bsearch(&wanted, set->files, set->count, sizeof wanted, compare_ids);
    return found != NULL ? found->layer : NULL;
}

bool mb_cannot_be_header(const mb_layer *const *layers, const mb_page_label *label)
{
    return (label->tag == 0 && label->file_id == 0) || mb_layer_of_body(layers, label->tag) != NULL;
}
