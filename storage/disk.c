/* The life of a handle: create or open, and close or discard. */
#include "storage/disk.h"

#include "base/error.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEFAULT_PAGE_SIZE = 4096 };

void mb_disk_release(mb_disk *disk)
{
    if (disk == NULL) {
        return;
    }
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
    if (disk->read_only) {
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

static mb_status load_maps(mb_disk *disk)
{
    const mb_status status = mb_space_map_load(&disk->space_map, &disk->store);
    return status == MB_OK ? mb_directory_load(&disk->directory, &disk->store) : status;
}

static mb_status load(mb_disk *disk, const mb_system *system, const char *path,
                      const mb_disk_options *options)
{
    const mb_access access = options->snapshot    ? MB_ACCESS_SNAPSHOT
                             : options->read_only ? MB_ACCESS_READ
                                                  : MB_ACCESS_WRITE;
    mb_status status = mb_store_open(&disk->store, system, path, access);
    if (status == MB_OK) {
        status = check_geometry(&disk->store, options);
    }
    if (status == MB_OK) {
        status = load_maps(disk);
    }
    if (status == MB_OK && access == MB_ACCESS_WRITE) {
        status = mb_store_begin_writing(&disk->store);
    }
    return status;
}

static mb_status begin_handle(bool read_only, mb_disk **disk)
{
    *disk = malloc(sizeof **disk);
    if (*disk == NULL) {
        return MB_FAIL_MEMORY("a database handle");
    }
    **disk = (mb_disk){.sync_lock = PTHREAD_MUTEX_INITIALIZER,
                       .change_lock = PTHREAD_MUTEX_INITIALIZER,
                       .lookup_lock = PTHREAD_MUTEX_INITIALIZER,
                       .store.file.descriptor = -1,
                       .read_only = read_only};
    return MB_OK;
}

/* `status` says whether the file was opened. If not, it leaves NULL in place of the handle. */
static mb_status finish_handle(mb_status status, mb_disk **disk)
{
    if (status == MB_OK) {
        (*disk)->session = (*disk)->store.committed.generation;
        mb_disk_init_device(*disk);
    } else {
        mb_disk_release(*disk);
        *disk = NULL;
    }
    return status;
}

mb_status mb_disk_create_in(const mb_file *file, const mb_store *model, mb_disk **disk)
{
    mb_status status = begin_handle(false, disk);
    if (status == MB_OK) {
        status = mb_store_create_in(&(*disk)->store, file, model->page_size, model->max_pages);
    }
    return finish_handle(status, disk);
}

mb_status mb_disk_open_last_sync(const mb_disk *writer, mb_disk **disk)
{
    mb_status status = begin_handle(true, disk);
    if (status == MB_OK) {
        status = mb_store_open_last_commit(&(*disk)->store, &writer->store);
    }
    return finish_handle(status == MB_OK ? load_maps(*disk) : status, disk);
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
    const mb_status status = begin_handle(options.read_only || options.snapshot, result);
    return finish_handle(status == MB_OK ? open_file(*result, system, path, &options) : status,
                         result);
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

/* Leaves the file of a writer with two equal headers, and as short as it can be. The last sync is
 * safe whether or not this works, so it reports nothing, and keeps the text of an earlier error. */
static void tidy_up(mb_disk *disk, bool is_synced)
{
    mb_store *const store = &disk->store;
    char cause[MB_ERROR_SIZE];
    snprintf(cause, sizeof cause, "%s", mb_last_error());
    if (is_synced) {
        (void)mb_disk_move_maps_forward(disk);
    }
    if (store->fsync_error == 0) {
        (void)mb_store_settle(store);
    }
    mb_store_drop_changes(store);
    mb_set_error("%s", cause);
}

mb_status mb_disk_close(mb_disk *disk)
{
    if (disk == NULL) {
        return MB_OK;
    }
    mb_status status = mb_disk_sync(disk);
    if (!disk->read_only) {
        if (status == MB_OK) {
            status = mb_store_settle(&disk->store);
        }
        tidy_up(disk, status == MB_OK);
    }
    mb_disk_release(disk);
    return status;
}

void mb_disk_discard(mb_disk *disk)
{
    if (disk != NULL && !disk->read_only && !mb_file_is_inherited(&disk->store.file)) {
        tidy_up(disk, false);
    }
    mb_disk_release(disk);
}
