/* The database file as a device. */
#include "storage/disk.h"

static mb_status device_read(void *disk, mb_page_id id, void *data)
{
    return mb_disk_read(disk, id, data);
}

static mb_status device_write(void *disk, mb_page_id id, const void *data)
{
    return mb_disk_write(disk, id, data);
}

static mb_status device_read_many(void *disk, const mb_page_buffer *pages, size_t count)
{
    return mb_disk_read_many(disk, pages, count);
}

static mb_status device_write_many(void *disk, const mb_page_buffer *pages, size_t count)
{
    return mb_disk_write_many(disk, pages, count);
}

static mb_status device_allocate(void *disk, uint64_t count, mb_page_id *first)
{
    return mb_disk_allocate(disk, count, first);
}

static mb_status device_deallocate(void *disk, mb_page_id first, uint64_t count)
{
    return mb_disk_free(disk, first, count);
}

static mb_status device_probe(void *disk, mb_page_id id)
{
    return mb_disk_probe(disk, id);
}

static mb_status device_sync(void *disk)
{
    return mb_disk_sync(disk);
}

static void device_abandon(void *context)
{
    mb_disk *const disk = context;
    disk->abandoned = true;
}

static mb_status device_rollback(void *disk, mb_changed_pages *changed, void *listener)
{
    return mb_disk_roll_back_and_tell(disk, changed, listener);
}

void mb_disk_init_device(mb_disk *disk)
{
    disk->device = (mb_device){.context = disk,
                               .page_size = disk->store.page_size,
                               .read = device_read,
                               .write = device_write,
                               .read_many = device_read_many,
                               .write_many = device_write_many,
                               .allocate = device_allocate,
                               .deallocate = device_deallocate,
                               .probe = device_probe,
                               .sync = device_sync,
                               .abandon = device_abandon,
                               .rollback = device_rollback,
                               .read_only = disk->read_only};
}

mb_device *mb_disk_device(mb_disk *disk)
{
    return disk != NULL ? &disk->device : NULL;
}

mb_status mb_device_sync(const mb_device *device, mb_sync_sealed *sealed, void *listener)
{
    if (device->sync == device_sync) {
        return mb_disk_sync_and_tell(device->context, sealed, listener);
    }
    sealed(listener);
    return device->sync != NULL ? device->sync(device->context) : MB_OK;
}
