/* Drops a file, all or nothing.
 *
 * The pages are first listed and checked, which may fail. Then they are freed, which needs neither
 * a frame nor a read. The list holds runs of ids, so for most files it is short. */
#ifndef LAYER_DROP_LIST_H
#define LAYER_DROP_LIST_H

#include <minibase/layer.h>

/* Start with `file` set and the rest zeros, and free `runs` when done. */
typedef struct mb_drop_list {
    const mb_layer_file *file;
    mb_disk_run *runs;
    size_t count;
    size_t capacity;
} mb_drop_list;

mb_status mb_drop_list_add(mb_drop_list *list, mb_page_id page);

/* Removes the file's name and frees the listed pages, unless one of them is listed twice, is not
 * allocated or is pinned. */
mb_status mb_drop_list_finish(mb_drop_list *list);

#endif
