/* A device that stores nothing: every page exists and reads as zeros. */
#include "base/error.h"

#include <inttypes.h>
#include <minibase/storage.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

typedef struct null_device {
    mb_device device;
    _Atomic mb_page_id next_page; /* where the next run starts; ids are never used again */
} null_device;

static mb_status null_read(void *context, mb_page_id id, void *data)
{
    const null_device *const null = context;
    (void)id;
    if (null->device.page_size > 0) {
        memset(data, 0, null->device.page_size);
    }
    return MB_OK;
}

static mb_status null_write(void *context, mb_page_id id, const void *data)
{
    (void)context, (void)id, (void)data;
    return MB_OK;
}

static mb_status null_allocate(void *context, uint64_t count, mb_page_id *first)
{
    null_device *const null = context;
    mb_page_id next = atomic_load(&null->next_page);
    do {
        if (count > MB_NO_PAGE - next) {
            return MB_FAIL(MB_ERR_NO_SPACE, "the null device has no run of %" PRIu64 " pages left",
                           count);
        }
    } while (!atomic_compare_exchange_weak(&null->next_page, &next, next + count));
    *first = next;
    return MB_OK;
}

static mb_status null_deallocate(void *context, mb_page_id first, uint64_t count)
{
    (void)context, (void)first, (void)count;
    return MB_OK;
}

mb_status mb_null_device_create(uint32_t page_size, mb_device **device)
{
    if (device == NULL) {
        return MB_FAIL_NULL();
    }
    *device = NULL;
    null_device *const null = malloc(sizeof *null);
    if (null == NULL) {
        return MB_FAIL_MEMORY("the null device");
    }
    null->device = (mb_device){.context = null,
                               .page_size = page_size,
                               .read = null_read,
                               .write = null_write,
                               .allocate = null_allocate,
                               .deallocate = null_deallocate,
                               .close = free};
    atomic_init(&null->next_page, 1);
    *device = &null->device;
    return MB_OK;
}
