/* Committing: write the changed nodes, fsync, write a header, fsync, write the other header.
 *
 * The second fsync is the instant of the commit. Before it a crash finds the old header or the new
 * one, and all that either leads to. The last write needs no fsync of its own: it only guards
 * against later damage, and the next commit's first fsync, or closing, makes it durable. */
#include "base/error.h"
#include "storage/cow/store.h"

#include <string.h>

/* Saving a node changes its parent, so one pass from the bottom reaches the root. */
static mb_status save_map(mb_store *store, mb_area area)
{
    mb_page_map *const map = &store->maps[area];
    for (unsigned level = 0; level < map->height; level++) {
        mb_number_set *const changed = &map->levels[level].changed_nodes;
        MB_FOR_EACH_NUMBER (node, changed) {
            const mb_place place = {area, level + 1, node};
            const bool is_new = mb_page_map_get(map, level + 1, node).slot == 0;
            if (mb_page_map_encode(map, level, node, store->scratch)) {
                const mb_status status = mb_store_write(store, place, store->scratch);
                if (status != MB_OK) {
                    return status;
                }
            } else {
                mb_store_install(store, place, (mb_location){0});
            }
            mb_number_set_remove(changed, node);
            map->new_nodes -= is_new;
        }
    }
    return MB_OK;
}

mb_status mb_store_prepare(mb_store *store, mb_header *header)
{
    *header = store->committed;
    if (++header->generation == 0) {
        return MB_FAIL(MB_ERR_NO_SPACE, "%s: the count of syncs is at its limit", store->file.path);
    }
    for (mb_area area = 0; area < MB_AREAS; area++) {
        const mb_status status = save_map(store, area);
        if (status != MB_OK) {
            return status;
        }
        const mb_page_map *const map = &store->maps[area];
        header->areas[area].pages = mb_store_pages(store, area);
        header->areas[area].root = mb_page_map_get(map, map->height, 0);
    }
    mb_status status = mb_store_reserve(store, 0);
    if (status == MB_OK) {
        status = mb_store_restore_spare(store);
    }
    if (status == MB_OK) {
        /* Finishing does this too. But only now can a hold leave out the slots of this commit. */
        (void)mb_holds_cover(&store->holds, &store->slots, &store->file,
                             store->committed.generation);
        mb_slots_freeze(&store->slots);
        store->committed_map_slots = store->map_slots;
        store->changed = false;
    }
    return status;
}

static mb_status force(mb_store *store)
{
    const mb_status status = mb_file_force(&store->file);
    if (status != MB_OK) {
        store->fsync_error = errno;
    }
    return status;
}

/* Always to the other copy, so that the durable one survives whatever becomes of this write. */
static bool write_header(mb_store *store, const mb_header *header)
{
    uint8_t bytes[MB_HEADER_SIZE];
    mb_header_encode(header, bytes);
    const uint64_t offset = store->durable_copy == 0 ? MB_HEADER_SPACING : 0;
    return mb_file_write(&store->file, offset, bytes, sizeof bytes);
}

static mb_status fail_to_write_header(const mb_store *store)
{
    return MB_FAIL_ERRNO("%s: cannot write the header", store->file.path);
}

mb_status mb_store_publish(mb_store *store, const mb_header *header)
{
    mb_status status = force(store);
    if (status != MB_OK) {
        return status;
    }
    if (store->other != MB_OTHER_STALE) {
        /* Both copies are durable now, so either could be written. It is always the first, so that
         * a writer who opens the file and finds two equal copies knows which of them is durable. */
        store->durable_copy = 1;
    }
    store->other = MB_OTHER_STALE;
    status = write_header(store, header) ? force(store) : fail_to_write_header(store);
    if (status != MB_OK) {
        return status;
    }
    store->committed = *header;
    store->durable_copy = !store->durable_copy;
    store->other_is_damaged = false;
    /* The commit stands even if this fails. Settling tries again, and reports it. */
    if (write_header(store, header)) {
        store->other = MB_OTHER_WRITTEN;
    }
    return MB_OK;
}

/* After a failure either header may be the newest on disk, so the slots of both are held. */
void mb_store_finish(mb_store *store, bool published)
{
    if (published || store->other == MB_OTHER_STALE) {
        store->committed_end = store->slots.written_end;
    }
    if (published) {
        mb_holds_expire(&store->holds, &store->slots, &store->file, store->committed.generation);
        store->holds_are_reviewed = false;
    } else {
        store->changed = true;
    }
}

/* The header that was read may be only in the system's cache, while the disk has an older one whose
 * slots look free. An fsync alone would not do: after a failed one, Linux takes the header for
 * written. So it is published again. */
mb_status mb_store_begin_writing(mb_store *store)
{
    const mb_header header = store->committed;
    store->other = MB_OTHER_STALE;
    mb_status status =
        mb_holds_inherit(&store->holds, &store->slots, &store->file, header.generation);
    if (status == MB_OK) {
        status = mb_store_reserve(store, 0);
    }
    if (status == MB_OK) {
        status = mb_store_publish(store, &header);
    }
    if (status == MB_OK) {
        mb_store_finish(store, true);
    }
    return status;
}

mb_status mb_store_settle(mb_store *store)
{
    if (store->other == MB_OTHER_DURABLE) {
        return MB_OK;
    }
    if (store->other == MB_OTHER_STALE && !write_header(store, &store->committed)) {
        return fail_to_write_header(store);
    }
    const mb_status status = force(store);
    if (status == MB_OK) {
        store->other = MB_OTHER_DURABLE;
    }
    return status;
}

mb_status mb_store_check_usable(const mb_store *store)
{
    if (store->fsync_error != 0) {
        return MB_FAIL(MB_ERR_IO, "%s: an earlier fsync failed (%s); reopen the database",
                       store->file.path, strerror(store->fsync_error));
    }
    return MB_OK;
}
