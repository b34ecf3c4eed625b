/* The length of the file: when it grows, and when it is cut.
 *
 * Even a commit that only frees pages must write the changed maps to free slots, before the old
 * slots can be used again. On a full disk the file cannot grow for that. So the file always has
 * *spare* slots: free ones, as many as the maps take. Data pages leave them alone. A commit gives
 * back one old slot of the maps for each spare one that it rewrites, so they are there again. */
#include "base/compiler.h"
#include "base/error.h"
#include "storage/cow/store.h"

#include <inttypes.h>
#include <string.h>

/* Not zeros, which `cp` and some file systems would turn into a gap that has no space behind it. */
enum { PADDING_BYTE = 0xFF };

/* By less than a quarter: to a number whose bits are 0 below its highest three. */
static uint32_t round_up(uint32_t count)
{
    const uint32_t step = UINT32_C(1) << (31 - __builtin_clz(count / 4 | 1));
    return (count + step - 1) & ~(step - 1);
}

/* A new node counts twice: once to be written, and once to be spare after that. Rounding makes a
 * long load add spare slots seldom. Each time leaves a gap between its pages, and the system does
 * not read ahead for a scan that keeps skipping gaps. */
static uint32_t spare_slots(const mb_store *store)
{
    return store->map_slots + 2 * round_up(store->maps[MB_AREA_DATA].new_nodes);
}

static mb_status pad(mb_store *store, uint32_t count)
{
    mb_slots *const slots = &store->slots;
    for (count = MB_MIN(count, MB_MAX_SLOTS - slots->file_end); count > 0;) {
        struct iovec parts[MB_TRANSFER_PAGES];
        const uint32_t length = MB_MIN(count, MB_TRANSFER_PAGES);
        memset(store->scratch, PADDING_BYTE, store->page_size);
        for (uint32_t i = 0; i < length; i++) {
            parts[i] = (struct iovec){store->scratch, store->page_size};
        }
        const uint64_t offset = (uint64_t)slots->file_end * store->page_size;
        if (!mb_file_write_parts(&store->file, offset, parts, length)) {
            return MB_FAIL_ERRNO("%s: cannot write spare room for its maps", store->file.path);
        }
        slots->file_end += length;
        slots->written_end = slots->file_end;
        count -= length;
    }
    return MB_OK;
}

typedef uint32_t slot_taker(mb_slots *slots, uint32_t wanted, uint32_t spare, uint32_t *first);

static mb_status take(mb_store *store, slot_taker *taker, uint32_t spare, uint32_t *first,
                      uint32_t *count)
{
    mb_slots *const slots = &store->slots;
    if ((uint64_t)slots->in_use.used + spare >= slots->in_use.capacity) {
        /* The memory was reserved for data. A commit of much else can outrun it. */
        const mb_status status = mb_store_reserve(store, spare);
        if (status != MB_OK) {
            return status;
        }
    }
    *count = taker(slots, *count, spare, first);
    if (*count == 0) {
        return MB_FAIL(MB_ERR_NO_SPACE, "%s: the file has reached its limit of %" PRIu32 " slots",
                       store->file.path, MB_MAX_SLOTS);
    }
    return MB_OK;
}

mb_status mb_store_take_for_data(mb_store *store, bool is_disk_full, uint32_t *first,
                                 uint32_t *count)
{
    if (!store->holds_are_reviewed) {
        mb_store_review_holds(store);
    }
    const uint32_t spare = spare_slots(store);
    const uint32_t free_slots = mb_slots_free_count(&store->slots);
    const mb_status status = pad(store, spare - MB_MIN(spare, free_slots));
    if (status != MB_OK) {
        return status;
    }
    return take(store, is_disk_full ? mb_slots_take_lowest : mb_slots_take_run, spare, first,
                count);
}

mb_status mb_store_take_lowest(mb_store *store, uint32_t *slot)
{
    return take(store, mb_slots_take_lowest, 0, slot, &(uint32_t){1});
}

bool mb_store_review_holds(mb_store *store)
{
    store->holds_are_reviewed = true;
    return mb_holds_review(&store->holds, &store->slots, &store->file);
}

/* A file of release 1.0.0 has no spare slots. If it cannot get them, a commit may still go ahead,
 * as long as it does not make the maps larger. */
mb_status mb_store_restore_spare(mb_store *store)
{
    const uint64_t needed = (uint64_t)mb_store_first_slot(store) + store->data_slots +
                            store->slots.held_count + 2 * (uint64_t)store->map_slots;
    const mb_status status = pad(store, (uint32_t)(needed - MB_MIN(needed, store->slots.file_end)));
    const bool maps_grew = store->map_slots > store->committed_map_slots;
    store->lacks_spare = store->lacks_spare && status != MB_OK;
    return status == MB_ERR_NO_SPACE && !maps_grew ? MB_OK : status;
}

mb_status mb_store_explain_no_space(const mb_store *store, mb_status status)
{
    if (status == MB_ERR_NO_SPACE && store->slots.held_count > 0) {
        mb_set_error("%s; a program is reading a snapshot of the file, which keeps space in use "
                     "until it ends",
                     mb_last_error());
    } else if (status == MB_ERR_NO_SPACE && store->lacks_spare) {
        mb_set_error("%s; the file has no spare room, as Minibase 1.0.0 left none, so even freeing "
                     "pages needs up to %" PRIu64 " bytes more",
                     mb_last_error(), (uint64_t)store->committed_map_slots * store->page_size);
    }
    return status;
}

uint32_t mb_store_least_length(const mb_store *store)
{
    return store->slots.in_use.used + store->committed_map_slots;
}

void mb_store_trim(mb_store *store, uint32_t least)
{
    mb_slots *const slots = &store->slots;
    least = MB_MAX(least, mb_store_least_length(store));
    least = MB_MAX(least, mb_run_map_end(&slots->in_use));
    slots->file_end = MB_MIN(slots->file_end, least);
    slots->written_end = MB_MIN(slots->written_end, least);
    store->committed_end = MB_MIN(store->committed_end, least);
    mb_file_trim(&store->file, (uint64_t)slots->file_end * store->page_size);
}

void mb_store_drop_changes(mb_store *store)
{
    if (store->fsync_error != 0) {
        mb_file_trim(&store->file, (uint64_t)store->committed_end * store->page_size);
    } else {
        mb_slots_drop_fresh(&store->slots);
        mb_store_review_holds(store);
        mb_store_trim(store, 0);
    }
}
