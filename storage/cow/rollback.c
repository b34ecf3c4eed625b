/* Rolling back: making the page maps equal to those of the committed header again.
 *
 * No log of changes is kept, because the file still has the old maps: copy-on-write has left them
 * alone. Each map is compared with its old self from the root downwards, and only the nodes that
 * differ are read. So the cost follows what was changed, and not the size of the file.
 *
 * The sets of changed nodes are the list of the work that remains. A rollback that fails to read a
 * node can therefore be repeated. */
#include "storage/cow/store.h"

typedef struct map_rollback {
    mb_store *store;
    mb_area area;
    unsigned old_height;
    mb_place_visitor *restored;
    void *context;
} map_rollback;

static void restore(const map_rollback *rollback, unsigned level, uint32_t index, mb_location old)
{
    mb_store *const store = rollback->store;
    mb_page_map *const map = &store->maps[rollback->area];
    if (level == rollback->old_height && index == 0) {
        old = store->committed.areas[rollback->area].root;
    }
    if (mb_page_map_get(map, level, index).slot == old.slot) {
        return;
    }
    const mb_place place = {rollback->area, level, index};
    mb_store_relocate(store, place, old);
    if (old.slot != 0) {
        mb_slots_revive(&store->slots, (uint32_t)old.slot);
    }
    if (level > 0) {
        mb_number_set_add(&map->levels[level - 1].changed_nodes, index);
    } else {
        rollback->restored(rollback->context, place);
    }
}

/* The level above has been restored, so it leads to the old contents of the node. */
static mb_status restore_node(const map_rollback *rollback, unsigned level, uint32_t node)
{
    mb_store *const store = rollback->store;
    const mb_page_map *const map = &store->maps[rollback->area];
    const mb_place place = {rollback->area, level + 1, node};
    const mb_status status =
        mb_store_read(store, place, mb_page_map_get(map, level + 1, node), store->scratch);
    for (uint32_t i = 0; i < map->fanout && status == MB_OK; i++) {
        const mb_location old = mb_location_decode(store->scratch + (size_t)i * MB_LOCATION_SIZE);
        restore(rollback, level, node * map->fanout + i, old);
    }
    return status;
}

static mb_status restore_map(map_rollback *rollback)
{
    mb_page_map *const map = &rollback->store->maps[rollback->area];
    const uint32_t old_pages = (uint32_t)rollback->store->committed.areas[rollback->area].pages;
    mb_status status = mb_page_map_grow(map, old_pages); /* a compaction may have shortened it */
    if (status != MB_OK) {
        return status;
    }
    rollback->old_height = mb_page_map_height_for(map, old_pages);
    mb_page_map_touch(map, rollback->old_height, 0); /* the way down to the old root */
    restore(rollback, map->height, 0, (mb_location){0});
    for (unsigned level = map->height; level-- > 0;) {
        mb_number_set *const changed = &map->levels[level].changed_nodes;
        MB_FOR_EACH_NUMBER (node, changed) {
            status = restore_node(rollback, level, node);
            if (status != MB_OK) {
                return status;
            }
            mb_number_set_remove(changed, node);
        }
    }
    mb_page_map_shrink(map, old_pages);
    return MB_OK;
}

mb_status mb_store_roll_back(mb_store *store, mb_place_visitor *restored, void *context)
{
    /* A sync that failed may have written its header. No crash must find that one from now on. */
    mb_status status = store->other == MB_OTHER_STALE ? mb_store_settle(store) : MB_OK;
    for (mb_area area = 0; area < MB_AREAS && status == MB_OK; area++) {
        status = restore_map(&(map_rollback){store, area, 0, restored, context});
    }
    return status;
}
