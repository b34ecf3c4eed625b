/* Moving pages towards the start of the file, so that its end can be cut off.
 *
 * A move is an ordinary change: the page is written to a free slot, and its old slot stays as it is
 * until the next commit is durable. That is why a crash at any point is harmless. */
#include "base/compiler.h"
#include "storage/cow/store.h"

static bool lies_beyond(const mb_store *store, mb_place place, uint32_t end)
{
    return mb_page_map_get(&store->maps[place.area], place.level, place.index).slot >= end;
}

static uint32_t stored_on_level(const mb_store *store, mb_area area, unsigned level)
{
    return store->maps[area].levels[level].filled;
}

uint32_t mb_store_data_end(const mb_store *store)
{
    uint64_t end = 0;
    for (uint32_t index = 0; index < stored_on_level(store, MB_AREA_DATA, 0); index++) {
        end = MB_MAX(end, mb_store_locate(store, MB_AREA_DATA, index).slot + 1);
    }
    return (uint32_t)end;
}

/* The page is verified on its way, so that a bad read cannot replace a good copy. */
static mb_status move_pages(mb_store *store, mb_area area, uint32_t end, mb_progress progress)
{
    const uint32_t count = stored_on_level(store, area, 0);
    mb_status status = MB_OK;
    for (mb_place place = {area, 0, 0}; place.index < count && status == MB_OK; place.index++) {
        if (lies_beyond(store, place, end)) {
            status = mb_store_read_part(store, place, store->scratch);
            if (status == MB_OK) {
                status = mb_store_write(store, place, store->scratch);
            }
        }
        if (place.index % MB_TRANSFER_PAGES == 0 || place.index + 1 == count) {
            mb_progress_report(progress, place.index + 1, count);
        }
    }
    return status;
}

/* A node is only marked as changed. The commit then writes it to the lowest free slot. */
static void move_nodes(mb_store *store, mb_area area, uint32_t end)
{
    mb_page_map *const map = &store->maps[area];
    for (unsigned level = 1; level <= map->height; level++) {
        for (uint32_t node = 0; node < stored_on_level(store, area, level); node++) {
            if (lies_beyond(store, (mb_place){area, level, node}, end)) {
                mb_page_map_touch(map, level - 1, node * map->fanout);
                store->changed = true;
            }
        }
    }
}

mb_status mb_store_move_below(mb_store *store, uint32_t end, mb_progress progress)
{
    mb_status status = MB_OK;
    for (mb_area area = 0; area < MB_AREAS && status == MB_OK; area++) {
        status = move_pages(store, area, end, area == MB_AREA_DATA ? progress : (mb_progress){0});
        move_nodes(store, area, end);
    }
    return status;
}

void mb_store_shrink(mb_store *store, mb_area area, uint32_t pages)
{
    mb_page_map *const map = &store->maps[area];
    if (pages >= mb_store_pages(store, area)) {
        return;
    }
    const unsigned height = mb_page_map_height_for(map, pages);
    uint32_t count = pages;
    for (unsigned level = 0; level <= map->height; level++) {
        for (mb_place place = {area, level, level <= height ? count : 0};
             place.index < stored_on_level(store, area, level); place.index++) {
            if (lies_beyond(store, place, 1)) {
                mb_store_install(store, place, (mb_location){0});
            }
        }
        count = mb_page_map_nodes_for(map, count);
    }
    mb_page_map_shrink(map, pages);
    store->changed = true;
}
