#include "labs/buffer/test_disk.h"

#include "base/compiler.h"
#include "labs/common/driver.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { GARBAGE = 0x7BADBAD7, NAME_SIZE = 32 };

void disk_fill(const test_disk *disk, void *data, uint32_t text)
{
    const size_t size = disk->device.page_size;
    memcpy(data, &text, sizeof text);
    for (size_t done = sizeof text; done < size; done *= 2) {
        memcpy((char *)data + done, data, MB_MIN(done, size - done));
    }
}

static uint32_t text_of(const test_disk *disk, const void *data)
{
    uint32_t text;
    memcpy(&text, data, sizeof text);
    const size_t rest = disk->device.page_size - sizeof text;
    return memcmp(data, (const char *)data + sizeof text, rest) == 0 ? text : GARBAGE;
}

static const char *name_of(uint32_t text)
{
    static char name[NAME_SIZE];
    snprintf(name, sizeof name, "text %u", text);
    return text == 0 ? "zeros" : text == GARBAGE ? "garbage" : name;
}

const char *disk_describe(const test_disk *disk, const void *data)
{
    return data != NULL ? name_of(text_of(disk, data)) : "a NULL pointer";
}

disk_page *disk_find(const test_disk *disk, mb_page_id id)
{
    const uint64_t index = (id - disk->first) / disk->step;
    const bool exists = index < disk->capacity && (id - disk->first) % disk->step == 0;
    return exists ? &disk->pages[index] : NULL;
}

/* Whether `operation`, which is one of the FAIL_ bits or 0, can be done on the page. */
static mb_status admit(const test_disk *disk, mb_page_id id, unsigned operation)
{
    const disk_page *const page = disk_find(disk, id);
    if (page == NULL || !page->allocated) {
        return MB_FAIL(MB_ERR_NOT_ALLOCATED, "page %" PRIu64 " is not allocated", id);
    }
    const bool can_fail = !disk->is_making_a_page || operation == FAIL_WRITES;
    if (can_fail && ((disk->failures | page->failures) & operation) != 0) {
        return MB_FAIL(disk->error, "the test made the disk fail at page %" PRIu64, id);
    }
    return MB_OK;
}

bool disk_can_free(const test_disk *disk, mb_page_id id)
{
    return admit(disk, id, FAIL_FREES) == MB_OK;
}

static mb_status probe_page(void *disk, mb_page_id id)
{
    return admit(disk, id, 0);
}

/* Like a real read, one that fails may have changed the frame. */
static mb_status read_page(void *context, mb_page_id id, void *data)
{
    const test_disk *const disk = context;
    const mb_status status = admit(disk, id, FAIL_READS);
    disk_fill(disk, data, status == MB_OK ? disk_find(disk, id)->text : GARBAGE);
    if (status == MB_OK && !disk->is_making_a_page) {
        driver_report("reads", "page %" PRIu64, id);
    }
    return status;
}

static mb_status write_page(void *context, mb_page_id id, const void *data)
{
    const test_disk *const disk = context;
    const mb_status status = admit(disk, id, FAIL_WRITES);
    if (status == MB_OK) {
        disk_find(disk, id)->text = text_of(disk, data);
        disk_find(disk, id)->writes++;
    } else if (status == MB_ERR_NOT_ALLOCATED) {
        driver_report("writes", "page %" PRIu64 ", which is not allocated", id);
    }
    return status;
}

static mb_status allocate_run(void *context, uint64_t count, mb_page_id *first)
{
    const test_disk *const disk = context;
    uint32_t length = 0;
    for (uint32_t index = 0; index < disk->capacity && count > 0; index++) {
        length = disk->pages[index].allocated ? 0 : length + 1;
        if (length == count) {
            *first = disk->first + index + 1 - length;
            for (uint32_t taken = index + 1 - length; taken <= index; taken++) {
                disk->pages[taken].allocated = true;
                disk->pages[taken].text = 0;
            }
            return MB_OK;
        }
    }
    return MB_FAIL(MB_ERR_NO_SPACE, "the disk has no run of %" PRIu64 " free pages", count);
}

static mb_status deallocate_run(void *disk, mb_page_id first, uint64_t count)
{
    mb_status status = count > 0 ? MB_OK : MB_FAIL(MB_ERR_ARGUMENT, "a run of 0 pages");
    for (uint64_t index = 0; index < count && status == MB_OK; index++) {
        status = admit(disk, first + index, FAIL_FREES);
    }
    for (uint64_t index = 0; index < count && status == MB_OK; index++) {
        disk_find(disk, first + index)->allocated = false;
    }
    return status;
}

void disk_init(test_disk *disk, uint32_t page_size, mb_page_id first, uint32_t allocated,
               uint32_t capacity)
{
    *disk = (test_disk){.device = {.context = disk,
                                   .page_size = page_size,
                                   .read = read_page,
                                   .write = write_page,
                                   .allocate = allocate_run,
                                   .deallocate = deallocate_run,
                                   .probe = probe_page},
                        .first = first,
                        .step = 1,
                        .capacity = capacity,
                        .pages = driver_allocate(capacity, sizeof(disk_page))};
    for (uint32_t index = 0; index < allocated; index++) {
        disk->pages[index] =
            (disk_page){.allocated = true, .was_allocated = true, .text = index + 1};
    }
}

void disk_free(test_disk *disk)
{
    free(disk->pages);
}

void disk_report_changes(test_disk *disk)
{
    for (uint32_t index = 0; index < disk->capacity; index++) {
        disk_page *const page = &disk->pages[index];
        const mb_page_id id = disk->first + index * disk->step;
        for (; page->writes > 0; page->writes--) {
            driver_report("writes", "%s to page %" PRIu64, name_of(page->text), id);
        }
        if (page->allocated != page->was_allocated) {
            driver_report("disk", "page %" PRIu64 " %s", id,
                          page->allocated ? "allocated" : "freed");
            page->was_allocated = page->allocated;
        }
    }
}
