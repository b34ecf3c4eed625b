/* The pages are first listed and checked, which may fail, and then freed, which needs neither a
 * frame nor a read. The list holds runs of ids, so for most files it is short. */
#include "heap/drop.h"

#include "base/error.h"
#include "heap/node.h"

#include <stdlib.h>

typedef struct page_run {
    mb_page_id first;
    mb_page_id end; /* one past the last */
} page_run;

typedef struct page_list {
    const mb_heap_file *file;
    page_run *runs;
    size_t count;
    size_t capacity;
} page_list;

static mb_status check_freeable(const mb_heap_file *file, mb_page_id page)
{
    const mb_device *const device = mb_disk_device(file->disk);
    mb_status status = device->probe(device->context, page);
    if (status == MB_ERR_NOT_ALLOCATED) {
        return mb_heap_dangling(file, page);
    }
    const mb_frame_id frame = mb_pool_find_frame(file->pool, page);
    mb_frame_info info = {0};
    if (status == MB_OK && frame != MB_NO_FRAME) {
        status = mb_pool_get_frame(file->pool, frame, &info);
    }
    if (status == MB_OK && info.page == page && info.pin_count > 0) {
        mb_heap_blame(file, page, "is pinned; close the file's scans before it is dropped");
        return MB_ERR_PINNED;
    }
    return status;
}

static mb_status list_page(void *context, mb_page_id page, heap_page_tag tag)
{
    (void)tag;
    page_list *const list = context;
    if (page == MB_NO_PAGE) {
        return mb_heap_dangling(list->file, page);
    }
    if (list->count > 0 && list->runs[list->count - 1].end == page) {
        list->runs[list->count - 1].end++;
        return MB_OK;
    }
    if (list->count == list->capacity) {
        const size_t capacity = MB_MAX(2 * list->capacity, 16);
        page_run *const runs = realloc(list->runs, capacity * sizeof *runs);
        if (runs == NULL) {
            return MB_FAIL_MEMORY("the list of a heap file's pages");
        }
        list->runs = runs;
        list->capacity = capacity;
    }
    list->runs[list->count++] = (page_run){.first = page, .end = page + 1};
    return MB_OK;
}

static mb_status list_pages(page_list *list)
{
    mb_heap_pin header;
    mb_status status = mb_heap_pin_header(list->file, 0, &header);
    if (status == MB_OK) {
        status = list_page(list, list->file->header, TAG_HEADER);
    }
    if (status == MB_OK) {
        status = mb_heap_walk(list->file, &header, list_page, list);
    }
    return mb_heap_unpin(list->file, &header, status);
}

static int compare_runs(const void *left, const void *right)
{
    const mb_page_id a = ((const page_run *)left)->first;
    const mb_page_id b = ((const page_run *)right)->first;
    return (a > b) - (a < b);
}

static mb_status check_distinct(page_list *list)
{
    qsort(list->runs, list->count, sizeof *list->runs, compare_runs);
    for (size_t i = 1; i < list->count; i++) {
        if (list->runs[i].first < list->runs[i - 1].end) {
            return MB_HEAP_CORRUPT(list->file, list->runs[i].first, "is linked to twice");
        }
    }
    return MB_OK;
}

static mb_status free_page(const mb_heap_file *file, mb_page_id page)
{
    return mb_pool_free_page(file->pool, page);
}

static mb_status for_each_page(const page_list *list,
                               mb_status (*action)(const mb_heap_file *file, mb_page_id page))
{
    mb_status status = MB_OK;
    for (size_t i = 0; i < list->count; i++) {
        for (mb_page_id page = list->runs[i].first; status == MB_OK && page < list->runs[i].end;
             page++) {
            status = action(list->file, page);
        }
    }
    return status;
}

mb_status mb_heap_file_drop(const mb_heap_file *file)
{
    page_list list = {.file = file};
    mb_status status = mb_heap_check_writable(file);
    if (status == MB_OK) {
        status = list_pages(&list);
    }
    if (status == MB_OK) {
        status = check_distinct(&list);
    }
    if (status == MB_OK) {
        status = for_each_page(&list, check_freeable);
    }
    if (status == MB_OK) {
        status = mb_disk_remove_entry(file->disk, file->name);
    }
    if (status == MB_OK) {
        status = for_each_page(&list, free_page);
    }
    free(list.runs);
    return status;
}
