/* Backup: the last sync is loaded into a new database, through the calls that any program has.
 * The new file gets its name only when it is complete and durable. */
#include "base/compiler.h"
#include "base/error.h"
#include "storage/disk.h"

#include <stdlib.h>

enum { BATCH_BYTES = 1 << 18 }; /* small enough to stay in the processor's cache */

typedef struct backup {
    mb_disk *source; /* it does not change */
    mb_progress progress;
    uint8_t *buffer; /* of BATCH_BYTES */
} backup;

/* Allocates all ids up to the highest, and then frees the gaps between the source's runs. */
static mb_status copy_space_map(mb_disk *source, mb_disk *copy)
{
    const uint32_t highest = mb_run_map_end(&source->space_map.allocated);
    mb_page_id next = 1;
    mb_status status = highest > 0 ? mb_disk_allocate(copy, highest, &next) : MB_OK;
    for (mb_disk_run run = {0}; status == MB_OK && next <= highest; next = run.first + run.count) {
        status = mb_disk_next_run(source, &run);
        if (status == MB_OK && run.first > next) {
            status = mb_disk_free(copy, next, run.first - next);
        }
    }
    return status;
}

static mb_status copy_names(const mb_disk *source, mb_disk *copy)
{
    mb_status status = MB_OK;
    for (const mb_name *name = source->directory.index.lanes[0]; name != NULL && status == MB_OK;
         name = name->lanes[0]) {
        status = mb_disk_add_entry(copy, name->text, name->first);
    }
    return status;
}

/* A page that was never written takes no slot, in the copy either. */
static mb_status copy_pages(const backup *job, mb_disk *copy)
{
    const mb_store *const store = &job->source->store;
    const size_t batch = MB_MIN(BATCH_BYTES / store->page_size, MB_TRANSFER_PAGES);
    mb_status status = MB_OK;
    mb_page_id id = 1;
    for (uint32_t done = 0; done < store->data_slots && status == MB_OK;) {
        mb_page_buffer pages[MB_TRANSFER_PAGES];
        size_t count = 0;
        for (; count < batch && done < store->data_slots; id++) {
            if (mb_store_locate(store, MB_AREA_DATA, mb_place_of_page(id).index).slot != 0) {
                pages[count] = (mb_page_buffer){id, job->buffer + count * store->page_size};
                count++;
                done++;
            }
        }
        status = mb_disk_read_many(job->source, pages, count);
        if (status == MB_OK) {
            status = mb_disk_write_many(copy, pages, count);
        }
        mb_progress_report(job->progress, done, store->data_slots);
    }
    return status;
}

/* The copy keeps the count of syncs, because mb_disk_session must go on rising if it is restored.
 */
static mb_status commit_as(mb_disk *copy, uint64_t generation)
{
    if (generation == 0) {
        return MB_OK;
    }
    copy->store.committed.generation = generation - 1;
    copy->store.changed = true;
    const mb_status status = mb_disk_commit(copy);
    return status == MB_OK ? mb_store_settle(&copy->store) : status;
}

static mb_status fill_copy(void *context, const mb_file *file)
{
    const backup *const job = context;
    const mb_store *const original = &job->source->store;
    mb_disk *copy = NULL;
    mb_status status = mb_file_restrict_to(file, &original->file);
    if (status == MB_OK) {
        status = mb_disk_create_in(file, original, &copy);
    }
    if (status == MB_OK) {
        status = copy_space_map(job->source, copy);
    }
    if (status == MB_OK) {
        status = copy_names(job->source, copy);
    }
    if (status == MB_OK) {
        status = copy_pages(job, copy);
    }
    if (status == MB_OK) {
        status = commit_as(copy, original->committed.generation);
    }
    mb_disk_release(copy);
    return status;
}

static mb_status back_up(backup job, const mb_system *system, const char *path)
{
    mb_file file;
    mb_status status = mb_file_init(&file, system, path);
    job.buffer = malloc(BATCH_BYTES);
    if (status == MB_OK) {
        status = job.buffer != NULL ? mb_file_create(&file, fill_copy, &job)
                                    : MB_FAIL_MEMORY("the pages of a backup");
    }
    free(job.buffer);
    mb_file_release(&file);
    return status;
}

/* A writer may have changes that are not synced, so its last sync is loaded again from the file.
 * The slots of that sync stay as they are until the next one, which has to wait. */
mb_status mb_disk_backup_on(mb_disk *disk, const mb_system *system, const char *path)
{
    if (disk->read_only) {
        return back_up((backup){disk, disk->progress, NULL}, system, path);
    }
    mb_disk *last_sync;
    mb_lock(&disk->sync_lock);
    mb_status status = mb_disk_open_last_sync(disk, &last_sync);
    if (status == MB_OK) {
        status = back_up((backup){last_sync, disk->progress, NULL}, system, path);
    }
    mb_unlock(&disk->sync_lock);
    mb_disk_release(last_sync);
    return status;
}

mb_status mb_disk_backup(mb_disk *disk, const char *path)
{
    if (disk == NULL || path == NULL) {
        return MB_FAIL_NULL();
    }
    return mb_disk_backup_on(disk, mb_real_system(), path);
}
