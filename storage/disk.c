/* The life of a handle: create or open, sync, close or discard. */
#include "storage/disk.h"

#include "base/error.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEFAULT_PAGE_SIZE = 4096 };

static void release(mb_disk *disk)
{
    mb_directory_release(&disk->directory);
    mb_space_map_release(&disk->space_map);
    mb_store_release(&disk->store);
    mb_must_succeed(pthread_mutex_destroy(&disk->sync_lock));
    mb_must_succeed(pthread_mutex_destroy(&disk->change_lock));
    mb_must_succeed(pthread_mutex_destroy(&disk->lookup_lock));
    free(disk);
}

static mb_status create(mb_disk *disk, const mb_system *system, const char *path,
                        const mb_disk_options *options)
{
    if (options->read_only) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s: a database cannot be created read-only", path);
    }
    const uint32_t page_size = options->page_size != 0 ? options->page_size : DEFAULT_PAGE_SIZE;
    return mb_store_create(&disk->store, system, path, page_size, options->max_pages);
}

/* A caller who names a page size has buffers of that size, so a difference is not passed over. */
static mb_status check_geometry(const mb_store *store, const mb_disk_options *options)
{
    if (options->page_size != 0 && options->page_size != store->page_size) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s: its pages have %" PRIu32 " bytes, not %" PRIu32,
                       store->file.path, store->page_size, options->page_size);
    }
    if (options->max_pages != 0 && options->max_pages != store->max_pages) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s: it was not created with a limit of %" PRIu64 " pages",
                       store->file.path, options->max_pages);
    }
    return MB_OK;
}

static mb_status load(mb_disk *disk, const mb_system *system, const char *path,
                      const mb_disk_options *options)
{
    mb_store *const store = &disk->store;
    mb_status status = mb_store_open(store, system, path, options->read_only);
    if (status == MB_OK) {
        status = check_geometry(store, options);
    }
    if (status == MB_OK) {
        status = mb_space_map_load(&disk->space_map, store);
    }
    if (status == MB_OK) {
        status = mb_directory_load(&disk->directory, store);
    }
    if (status == MB_OK && !options->read_only) {
        status = mb_store_begin_writing(store);
    }
    return status;
}

typedef mb_status opener(mb_disk *disk, const mb_system *system, const char *path,
                         const mb_disk_options *options);

static mb_status make_handle(opener *open_file, const mb_system *system, const char *path,
                             const mb_disk_options *given, mb_disk **result)
{
    *result = NULL;
    const mb_disk_options options = given != NULL ? *given : (mb_disk_options){0};
    if (options.page_size != 0 && !mb_is_page_size(options.page_size)) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "%s: the page size must be a power of two from %d to %d, not %" PRIu32, path,
                       MB_MIN_PAGE_SIZE, MB_MAX_PAGE_SIZE, options.page_size);
    }
    mb_disk *const disk = malloc(sizeof *disk);
    if (disk == NULL) {
        return MB_FAIL_MEMORY("a database handle");
    }
    *disk = (mb_disk){.sync_lock = PTHREAD_MUTEX_INITIALIZER,
                      .change_lock = PTHREAD_MUTEX_INITIALIZER,
                      .lookup_lock = PTHREAD_MUTEX_INITIALIZER,
                      .store.file.descriptor = -1,
                      .read_only = options.read_only};
    const mb_status status = open_file(disk, system, path, &options);
    if (status != MB_OK) {
        release(disk);
        return status;
    }
    disk->session = disk->store.committed.generation;
    mb_disk_init_device(disk);
    *result = disk;
    return MB_OK;
}

mb_status mb_disk_create_on(const mb_system *system, const char *path,
                            const mb_disk_options *options, mb_disk **disk)
{
    return make_handle(create, system, path, options, disk);
}

mb_status mb_disk_open_on(const mb_system *system, const char *path, const mb_disk_options *options,
                          mb_disk **disk)
{
    return make_handle(load, system, path, options, disk);
}

mb_status mb_disk_create(const char *path, const mb_disk_options *options, mb_disk **disk)
{
    if (path == NULL || disk == NULL) {
        return MB_FAIL_NULL();
    }
    return mb_disk_create_on(mb_real_system(), path, options, disk);
}

mb_status mb_disk_open(const char *path, const mb_disk_options *options, mb_disk **disk)
{
    if (path == NULL || disk == NULL) {
        return MB_FAIL_NULL();
    }
    return mb_disk_open_on(mb_real_system(), path, options, disk);
}

mb_status mb_disk_check_writable(const mb_disk *disk)
{
    const char *const path = disk->store.file.path;
    if (disk->read_only) {
        return MB_FAIL(MB_ERR_READ_ONLY, "%s: the database is open for reading only", path);
    }
    if (disk->store.flush_failed) {
        return mb_store_check_usable(&disk->store);
    }
    if (disk->abandoned) {
        return MB_FAIL(MB_ERR_IO,
                       "%s: a pool left changes unwritten, so nothing since the last sync can be "
                       "committed; roll back, or reopen the database",
                       path);
    }
    return mb_disk_check_readable(disk);
}

static mb_status prepare(mb_disk *disk, mb_header *header)
{
    mb_status status = mb_space_map_save(&disk->space_map, &disk->store);
    if (status == MB_OK) {
        status = mb_directory_save(&disk->directory, &disk->store);
    }
    return status == MB_OK ? mb_store_prepare(&disk->store, header) : status;
}

static mb_status commit(mb_disk *disk)
{
    mb_header header;
    mb_lock(&disk->change_lock);
    mb_status status = mb_disk_check_writable(disk);
    const bool changed = disk->store.changed;
    if (status == MB_OK && changed) {
        status = prepare(disk, &header);
    }
    mb_unlock(&disk->change_lock);
    if (status != MB_OK || !changed) {
        return status;
    }

    status = mb_store_publish(&disk->store, &header);

    mb_lock(&disk->change_lock);
    mb_store_finish(&disk->store, status == MB_OK);
    mb_unlock(&disk->change_lock);
    if (status == MB_OK) {
        disk->syncs++;
    }
    return status;
}

mb_status mb_disk_sync(mb_disk *disk)
{
    if (disk == NULL) {
        return MB_FAIL_NULL();
    }
    if (disk->read_only) {
        return MB_OK;
    }
    mb_lock(&disk->sync_lock);
    const mb_status status = commit(disk);
    mb_unlock(&disk->sync_lock);
    return status;
}

mb_status mb_disk_close(mb_disk *disk)
{
    if (disk == NULL) {
        return MB_OK;
    }
    mb_status status = mb_disk_sync(disk);
    if (status != MB_OK) {
        mb_disk_discard(disk);
        return status;
    }
    status = mb_store_settle(&disk->store);
    release(disk);
    return status;
}

void mb_disk_discard(mb_disk *disk)
{
    if (disk == NULL) {
        return;
    }
    if (!disk->read_only && !disk->store.flush_failed && !mb_file_is_inherited(&disk->store.file)) {
        /* The last sync is safe whether or not this tidying works, and the caller is likely to be
         * about to report the failure that led here. */
        char cause[MB_ERROR_SIZE];
        snprintf(cause, sizeof cause, "%s", mb_last_error());
        if (mb_store_settle(&disk->store) != MB_OK) {
            mb_set_error("%s", cause);
        } else if (disk->store.changed) {
            mb_slots_drop_fresh(&disk->store.slots);
            mb_store_trim(&disk->store, 0);
        }
    }
    release(disk);
}
