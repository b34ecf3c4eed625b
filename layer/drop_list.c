#include "layer/drop_list.h"

#include "layer/named_file.h"

#include <stdlib.h>

static mb_page_id end_of(const mb_disk_run *run)
{
    return run->first + run->count;
}

mb_status mb_drop_list_add(mb_drop_list *list, mb_page_id page)
{
    if (page > MB_MAX_PAGES) {
        return mb_layer_dangling(list->file, page);
    }
    if (list->count > 0 && end_of(&list->runs[list->count - 1]) == page) {
        list->runs[list->count - 1].count++;
        return MB_OK;
    }
    if (list->count == list->capacity) {
        const size_t capacity = MB_MAX(2 * list->capacity, 16);
        mb_disk_run *const runs = realloc(list->runs, capacity * sizeof *runs);
        if (runs == NULL) {
            return MB_FAIL_MEMORY("the list of a file's pages");
        }
        list->runs = runs;
        list->capacity = capacity;
    }
    list->runs[list->count++] = (mb_disk_run){.first = page, .count = 1};
    return MB_OK;
}

static int compare_runs(const void *left, const void *right)
{
    const mb_page_id a = ((const mb_disk_run *)left)->first;
    const mb_page_id b = ((const mb_disk_run *)right)->first;
    return (a > b) - (a < b);
}

static mb_status check_distinct(mb_drop_list *list)
{
    if (list->count > 1) {
        qsort(list->runs, list->count, sizeof *list->runs, compare_runs);
    }
    for (size_t i = 1; i < list->count; i++) {
        if (list->runs[i].first < end_of(&list->runs[i - 1])) {
            return MB_FAIL_PAGE(list->file, list->runs[i].first, "is linked to twice");
        }
    }
    return MB_OK;
}

static mb_status check_freeable(const mb_layer_file *file, mb_page_id page)
{
    mb_status status = mb_layer_check_allocated(file, page);
    const mb_frame_id frame = status == MB_OK ? mb_pool_find_frame(file->pool, page) : MB_NO_FRAME;
    mb_frame_info info = {0};
    if (frame != MB_NO_FRAME) {
        status = mb_pool_get_frame(file->pool, frame, &info);
    }
    if (status == MB_OK && info.page == page && info.pin_count > 0) {
        mb_layer_blame(file, page, "is pinned; close the file's scans before it is dropped");
        return MB_ERR_PINNED;
    }
    return status;
}

static mb_status free_page(const mb_layer_file *file, mb_page_id page)
{
    return mb_pool_free_page(file->pool, page);
}

static mb_status for_each_page(const mb_drop_list *list,
                               mb_status (*action)(const mb_layer_file *file, mb_page_id page))
{
    mb_status status = MB_OK;
    for (size_t i = 0; i < list->count; i++) {
        const mb_disk_run *const run = &list->runs[i];
        for (mb_page_id page = run->first; status == MB_OK && page < end_of(run); page++) {
            status = action(list->file, page);
        }
    }
    return status;
}

mb_status mb_drop_list_finish(mb_drop_list *list)
{
    mb_status status = check_distinct(list);
    if (status == MB_OK) {
        status = for_each_page(list, check_freeable);
    }
    if (status == MB_OK) {
        status = mb_disk_remove_entry(list->file->disk, list->file->name);
    }
    return status == MB_OK ? for_each_page(list, free_page) : status;
}

static mb_status list_page(void *list, mb_page_id page)
{
    return mb_drop_list_add(list, page);
}

mb_status mb_layer_drop(const mb_layer_file *file)
{
    if (file == NULL) {
        return MB_FAIL_NULL();
    }
    if (file->layer->walk == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a %s cannot be dropped: its layer has no `walk`",
                       file->layer->noun);
    }
    mb_drop_list list = {.file = file};
    mb_status status = mb_layer_check_writable(file);
    if (status == MB_OK) {
        status = mb_drop_list_add(&list, file->header);
    }
    if (status == MB_OK) {
        status = file->layer->walk(file, list_page, &list);
    }
    if (status == MB_OK) {
        status = mb_drop_list_finish(&list);
    }
    free(list.runs);
    return status;
}
