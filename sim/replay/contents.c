#include "sim/replay/contents.h"

#include "base/error.h"
#include "base/mutex.h"
#include "base/random.h"

#include <inttypes.h>

/* ---- What a page holds: 64-bit words that count up from a number of its own ---- */

static uint64_t first_word(mb_page_id id, uint64_t version)
{
    const uint64_t scattered = mb_random_next(&(mb_random){id});
    return mb_random_next(&(mb_random){scattered + version});
}

static void fill(void *data, uint32_t page_size, uint64_t first)
{
    uint64_t *const words = data;
    for (size_t i = 0; i < page_size / sizeof *words; i++) {
        words[i] = first + i;
    }
}

mb_status sim_contents_check(const sim_contents *contents, const mb_page *page)
{
    const uint64_t version = sim_id_map_get(&contents->versions, page->id);
    const uint64_t first = first_word(page->id, version);
    const uint64_t *const words = page->data;
    for (size_t i = 0; i < contents->device.page_size / sizeof *words; i++) {
        if (words[i] != first + i) {
            return MB_FAIL(MB_ERR_CORRUPT,
                           "it does not hold what was last put in it (version %" PRIu64
                           "), from byte %zu",
                           version, i * sizeof *words);
        }
    }
    return MB_OK;
}

mb_status sim_contents_change(sim_contents *contents, const mb_page *page)
{
    uint64_t *version;
    const mb_status status = sim_id_map_enter(&contents->versions, page->id, &version);
    if (status == MB_OK) {
        fill(page->data, contents->device.page_size, first_word(page->id, ++*version));
    }
    return status;
}

/* ---- Where a page is kept ---- */

/* `*place` is left as it was by a failure. */
static mb_status write_to_new_place(mb_device *store, const void *data, uint64_t *place)
{
    mb_page_id allocated;
    mb_status status = store->allocate(store->context, 1, &allocated);
    if (status == MB_OK) {
        status = store->write(store->context, allocated, data);
    }
    if (status == MB_OK) {
        *place = allocated;
    }
    return status;
}

/* The first run to want a page stores it, with `buffer` as its work space. */
static mb_status find_original(sim_originals *originals, mb_page_id id, void *buffer,
                               mb_page_id *found)
{
    mb_lock(&originals->lock);
    uint64_t *place;
    mb_status status = sim_id_map_enter(&originals->places, id, &place);
    if (status == MB_OK && *place == 0) {
        fill(buffer, originals->store->page_size, first_word(id, 0));
        status = write_to_new_place(originals->store, buffer, place);
        fill(buffer, originals->store->page_size, 0); /* so that only a real read can pass */
    }
    *found = status == MB_OK ? *place : 0;
    mb_unlock(&originals->lock);
    return status;
}

static mb_status read_page(void *context, mb_page_id id, void *data)
{
    const sim_contents *const contents = context;
    const mb_device *const store = contents->originals->store;
    mb_page_id place = sim_id_map_get(&contents->places, id);
    const mb_status status =
        place != 0 ? MB_OK : find_original(contents->originals, id, data, &place);
    return status == MB_OK ? store->read(store->context, place, data) : status;
}

static mb_status write_page(void *context, mb_page_id id, const void *data)
{
    sim_contents *const contents = context;
    mb_device *const store = contents->originals->store;
    uint64_t *place;
    const mb_status status = sim_id_map_enter(&contents->places, id, &place);
    if (status != MB_OK) {
        return status;
    }
    return *place == 0 ? write_to_new_place(store, data, place)
                       : store->write(store->context, *place, data);
}

/* A device that can free pages has to answer this too. */
static mb_status refuse_new_pages(void *context, uint64_t count, mb_page_id *first)
{
    (void)context, (void)count, (void)first;
    return MB_FAIL(MB_ERR_NO_SPACE, "every page of a trace exists already");
}

/* A freed page goes back to its original, in case the trace uses its id again. */
static mb_status forget_page(sim_contents *contents, mb_page_id id)
{
    const mb_device *const store = contents->originals->store;
    uint64_t *const place = sim_id_map_find(&contents->places, id);
    if (place != NULL && *place != 0) {
        const mb_status status = store->deallocate(store->context, *place, 1);
        if (status != MB_OK) {
            return status;
        }
        *place = 0;
    }
    uint64_t *const version = sim_id_map_find(&contents->versions, id);
    if (version != NULL) {
        *version = 0;
    }
    return MB_OK;
}

static mb_status forget_pages(void *context, mb_page_id first, uint64_t count)
{
    mb_status status = MB_OK;
    for (uint64_t i = 0; i < count && status == MB_OK; i++) {
        status = forget_page(context, first + i);
    }
    return status;
}

/* ---- Beginning and end ---- */

void sim_originals_release(sim_originals *originals)
{
    mb_must_succeed(pthread_mutex_destroy(&originals->lock));
    sim_id_map_release(&originals->places);
}

void sim_contents_init(sim_contents *contents, sim_originals *originals)
{
    *contents = (sim_contents){.device = {.context = contents,
                                          .page_size = originals->store->page_size,
                                          .read = read_page,
                                          .write = write_page,
                                          .allocate = refuse_new_pages,
                                          .deallocate = forget_pages},
                               .originals = originals};
}

void sim_contents_release(sim_contents *contents)
{
    sim_id_map_release(&contents->versions);
    sim_id_map_release(&contents->places);
}
