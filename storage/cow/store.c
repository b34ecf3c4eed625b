/* Reading and writing the store's pages. */
#include "storage/cow/store.h"

#include "base/compiler.h"
#include "base/error.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { PLACE_NAME_SIZE = 96, REASON_SIZE = 384, EXTRA_SLOTS = 64 };

static const char *name_place(mb_place place, char name[PLACE_NAME_SIZE])
{
    static const char *const areas[MB_AREAS] = {"data", "space map", "directory"};
    if (place.level > 0) {
        snprintf(name, PLACE_NAME_SIZE, "node %" PRIu32 " on level %u of the %s's page map",
                 place.index, place.level, areas[place.area]);
    } else if (place.area == MB_AREA_DATA) {
        snprintf(name, PLACE_NAME_SIZE, "page %" PRIu32, place.index + 1); /* ids start at 1 */
    } else {
        snprintf(name, PLACE_NAME_SIZE, "part %" PRIu32 " of the %s", place.index,
                 areas[place.area]);
    }
    return name;
}

/* To a snapshot, a slot that a writer has used again looks just like damage. */
static const char *doubt_about_damage(const mb_store *store)
{
    mb_header_pair now;
    if (store->access != MB_ACCESS_SNAPSHOT || mb_header_read(&store->file, &now) != MB_OK ||
        now.newest.generation == store->committed.generation) {
        return "";
    }
    return store->file.has_range_lock
               ? "; or it was overwritten after this snapshot was opened, by a writer that knows "
                 "nothing of snapshots, such as Minibase 1.0.0: open a new snapshot to find out"
               : "; or a writer has overwritten it after this snapshot was opened, because this "
                 "system has no locks to protect a snapshot: open a new snapshot to find out";
}

mb_status mb_store_fail_damaged(const mb_store *store, mb_place place, const char *format, ...)
{
    char name[PLACE_NAME_SIZE];
    char reason[REASON_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    const char *const doubt = doubt_about_damage(store);
    return MB_FAIL(MB_ERR_CORRUPT, "%s: %s is damaged: %s%s", store->file.path,
                   name_place(place, name), reason, doubt);
}

mb_status mb_store_fail_transfer(const mb_store *store, mb_place place, const char *verb)
{
    const int error = errno;
    if (error == ENODATA) {
        return mb_store_fail_damaged(store, place, "the file is truncated");
    }
    char name[PLACE_NAME_SIZE];
    name_place(place, name);
    errno = error;
    return MB_FAIL_ERRNO("%s: cannot %s %s", store->file.path, verb, name);
}

/* Until the next commit each page can come to hold one more slot, and a second while it is being
 * rewritten. */
mb_status mb_store_reserve(mb_store *store, uint32_t extra)
{
    const uint64_t pages = (uint64_t)mb_store_pages(store, MB_AREA_DATA) + extra;
    return mb_slots_reserve(&store->slots,
                            store->slots.in_use.used + 2 * pages + store->map_slots + EXTRA_SLOTS);
}

mb_status mb_store_grow(mb_store *store, mb_area area, uint32_t pages)
{
    if (pages <= mb_store_pages(store, area)) {
        return MB_OK;
    }
    const mb_status status = mb_store_reserve(store, pages - mb_store_pages(store, area));
    return status == MB_OK ? mb_page_map_grow(&store->maps[area], pages) : status;
}

mb_status mb_store_read(const mb_store *store, mb_place place, mb_location location, void *data)
{
    if (location.slot == 0) {
        memset(data, 0, store->page_size);
        return MB_OK;
    }
    const uint64_t offset = location.slot * store->page_size;
    if (!mb_file_read(&store->file, offset, data, store->page_size)) {
        return mb_store_fail_transfer(store, place, "read");
    }
    if (mb_checksum(data, store->page_size) != location.checksum) {
        return mb_store_fail_damaged(store, place, "wrong checksum at byte %" PRIu64, offset);
    }
    return MB_OK;
}

mb_status mb_store_read_part(const mb_store *store, mb_place place, void *data)
{
    const mb_location location = mb_store_locate(store, place.area, place.index);
    if (location.slot == 0) {
        return mb_store_fail_damaged(store, place, "it is missing");
    }
    return mb_store_read(store, place, location, data);
}

void mb_store_relocate(mb_store *store, mb_place place, mb_location location)
{
    mb_page_map *const map = &store->maps[place.area];
    const mb_location old = mb_page_map_get(map, place.level, place.index);
    if (old.slot != 0) {
        mb_slots_vacate(&store->slots, (uint32_t)old.slot);
    }
    mb_page_map_put(map, place.level, place.index, location);
    const bool is_data = place.area == MB_AREA_DATA && place.level == 0;
    uint32_t *const count = is_data ? &store->data_slots : &store->map_slots;
    *count = *count - (old.slot != 0) + (location.slot != 0);
}

void mb_store_install(mb_store *store, mb_place place, mb_location location)
{
    mb_store_relocate(store, place, location);
    if (location.slot != 0) {
        mb_slots_fill(&store->slots, (uint32_t)location.slot);
    }
    mb_page_map_touch(&store->maps[place.area], place.level, place.index);
    store->changed = true;
}

mb_status mb_store_write(mb_store *store, mb_place place, const void *data)
{
    uint32_t slot;
    const mb_status status = mb_store_take_lowest(store, &slot);
    if (status != MB_OK) {
        return status;
    }
    if (!mb_file_write(&store->file, (uint64_t)slot * store->page_size, data, store->page_size)) {
        mb_slots_give_back(&store->slots, slot, 1);
        return mb_store_fail_transfer(store, place, "write");
    }
    mb_store_install(store, place, (mb_location){slot, mb_checksum(data, store->page_size)});
    return MB_OK;
}

void mb_store_erase(mb_store *store, mb_area area, uint32_t first, uint32_t count)
{
    const uint32_t end = MB_MIN(first + count, store->maps[area].levels[0].filled);
    for (uint32_t index = first; index < end; index++) {
        if (mb_store_locate(store, area, index).slot != 0) {
            mb_store_install(store, (mb_place){area, 0, index}, (mb_location){0});
        }
    }
}
