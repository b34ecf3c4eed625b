#include "storage/space_map.h"

#include "base/compiler.h"

#include <inttypes.h>
#include <minibase/helpers.h>
#include <minibase/storage.h>

static uint32_t bits_per_part(const mb_store *store)
{
    return 8 * store->page_size;
}

static uint32_t parts_for(const mb_store *store, uint32_t pages)
{
    return (pages + bits_per_part(store) - 1) / bits_per_part(store);
}

/* The bitmap always covers whole parts, so a part is simply a stretch of its words. */
static uint64_t *words_of_part(const mb_space_map *map, const mb_store *store, uint32_t part)
{
    return map->allocated.words + (size_t)part * (store->page_size / sizeof(uint64_t));
}

static mb_status reserve(mb_space_map *map, const mb_store *store, uint32_t pages)
{
    const uint32_t parts = parts_for(store, pages);
    const mb_status status = mb_run_map_reserve(&map->allocated, parts * bits_per_part(store));
    return status == MB_OK ? mb_number_set_reserve(&map->changed_parts, parts) : status;
}

static void mark(mb_space_map *map, mb_store *store, uint32_t start, uint32_t count, bool allocated)
{
    mb_run_map_mark(&map->allocated, start, count, allocated);
    const uint32_t end_part = parts_for(store, start + count);
    for (uint32_t part = start / bits_per_part(store); part < end_part; part++) {
        mb_number_set_add(&map->changed_parts, part);
    }
    store->changed = true;
}

mb_status mb_space_map_allocate(mb_space_map *map, mb_store *store, uint64_t count,
                                mb_page_id *first)
{
    const uint64_t limit =
        store->max_pages == 0 ? MB_MAX_PAGES : MB_MIN(store->max_pages, MB_MAX_PAGES);
    const uint32_t start = count <= limit ? mb_run_map_find(&map->allocated, (uint32_t)count) : 0;
    if (count > limit - start) {
        return MB_FAIL(MB_ERR_NO_SPACE,
                       "%s: no free run of %" PRIu64 " page%s within the limit of %" PRIu64,
                       store->file.path, count, count == 1 ? "" : "s", limit);
    }
    const uint32_t end = start + (uint32_t)count;
    mb_status status = reserve(map, store, end);
    if (status == MB_OK) {
        status = mb_store_grow(store, MB_AREA_DATA, end);
    }
    if (status == MB_OK) {
        mark(map, store, start, (uint32_t)count, true);
        *first = (mb_page_id)start + 1;
    }
    return status;
}

mb_status mb_space_map_free(mb_space_map *map, mb_store *store, mb_page_id first, uint64_t count)
{
    if (!mb_space_map_has(map, first)) {
        return mb_fail_not_allocated(store, first);
    }
    const uint32_t start = (uint32_t)(first - 1);
    const uint32_t end = start + (uint32_t)MB_MIN(count, map->allocated.capacity - start);
    const uint32_t gap = mb_run_map_scan(&map->allocated, start, end, false);
    if (gap - start < count) {
        return mb_fail_not_allocated(store, (mb_page_id)gap + 1);
    }
    mark(map, store, start, end - start, false);
    mb_store_erase(store, MB_AREA_DATA, start, end - start);
    return MB_OK;
}

static mb_status load_part(mb_space_map *map, mb_store *store, uint32_t part)
{
    const mb_place place = {MB_AREA_SPACE_MAP, 0, part};
    const mb_status status = mb_store_read_part(store, place, store->scratch);
    uint64_t *const words = words_of_part(map, store, part);
    for (size_t i = 0; status == MB_OK && i < store->page_size / sizeof *words; i++) {
        words[i] = mb_load64(store->scratch + i * sizeof *words);
    }
    return status;
}

static mb_status check_against_store(const mb_space_map *map, const mb_store *store)
{
    const uint32_t end = mb_run_map_end(&map->allocated);
    if (end > mb_store_pages(store, MB_AREA_DATA)) {
        return mb_store_fail_damaged(store, mb_place_of_page(end),
                                     "it is allocated, but beyond what the header counts");
    }
    const uint32_t filled = store->maps[MB_AREA_DATA].levels[0].filled;
    for (mb_page_id id = 1; id <= filled; id++) {
        const mb_place place = mb_place_of_page(id);
        if (!mb_space_map_has(map, id) &&
            mb_store_locate(store, MB_AREA_DATA, place.index).slot != 0) {
            return mb_store_fail_damaged(store, place, "it is stored, but not allocated");
        }
    }
    return MB_OK;
}

mb_status mb_space_map_load(mb_space_map *map, mb_store *store)
{
    mb_status status = reserve(map, store, mb_store_pages(store, MB_AREA_DATA));
    const uint32_t parts = mb_store_pages(store, MB_AREA_SPACE_MAP);
    for (uint32_t part = 0; part < parts && status == MB_OK; part++) {
        status = load_part(map, store, part);
    }
    if (status != MB_OK) {
        return status;
    }
    mb_run_map_rebuild(&map->allocated);
    return check_against_store(map, store);
}

mb_status mb_space_map_save(mb_space_map *map, mb_store *store)
{
    const uint32_t parts = parts_for(store, mb_store_pages(store, MB_AREA_DATA));
    mb_status status = mb_store_grow(store, MB_AREA_SPACE_MAP, parts);
    if (status != MB_OK) {
        return status;
    }
    MB_FOR_EACH_NUMBER (part, &map->changed_parts) {
        const uint64_t *const words = words_of_part(map, store, part);
        for (size_t i = 0; i < store->page_size / sizeof *words; i++) {
            mb_store64(store->scratch + i * sizeof *words, words[i]);
        }
        if (part < parts) {
            status = mb_store_write(store, (mb_place){MB_AREA_SPACE_MAP, 0, part}, store->scratch);
        }
        if (status != MB_OK) {
            return status;
        }
        mb_number_set_remove(&map->changed_parts, part);
    }
    return MB_OK;
}

void mb_space_map_shrink(mb_space_map *map, mb_store *store)
{
    const uint32_t pages = mb_run_map_end(&map->allocated);
    mb_store_shrink(store, MB_AREA_DATA, pages);
    mb_store_shrink(store, MB_AREA_SPACE_MAP, parts_for(store, pages));
}

static void restore_word(mb_space_map *map, uint32_t word, uint64_t old, mb_changed_pages *changed,
                         void *listener)
{
    uint64_t flipped = map->allocated.words[word] ^ old;
    if (flipped != 0) {
        mb_run_map_put_word(&map->allocated, word, old);
    }
    while (flipped != 0) {
        const int first = __builtin_ctzll(flipped);
        const uint64_t run = flipped & ~(flipped + (UINT64_C(1) << first)); /* its lowest ones */
        changed(listener, 64 * (mb_page_id)word + (mb_page_id)first + 1,
                (uint64_t)__builtin_popcountll(run));
        flipped ^= run;
    }
}

/* A part that was added since the last sync is a hole now, and so reads as all free. */
mb_status mb_space_map_roll_back(mb_space_map *map, mb_store *store, mb_changed_pages *changed,
                                 void *listener)
{
    const uint32_t words = bits_per_part(store) / 64;
    MB_FOR_EACH_NUMBER (part, &map->changed_parts) {
        const mb_place place = {MB_AREA_SPACE_MAP, 0, part};
        const mb_location location = mb_store_locate(store, MB_AREA_SPACE_MAP, part);
        const mb_status status = mb_store_read(store, place, location, store->scratch);
        if (status != MB_OK) {
            return status;
        }
        for (uint32_t i = 0; i < words; i++) {
            const uint64_t old = mb_load64(store->scratch + i * sizeof old);
            restore_word(map, part * words + i, old, changed, listener);
        }
        mb_number_set_remove(&map->changed_parts, part);
    }
    return MB_OK;
}

void mb_space_map_release(mb_space_map *map)
{
    mb_run_map_release(&map->allocated);
    mb_number_set_release(&map->changed_parts);
}
