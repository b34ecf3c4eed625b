#include "tests/storage/model.h"

#include "base/compiler.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_RUN = 6, LARGEST_PAGE = 4096 };

void model_fill(void *page, uint32_t page_size, uint32_t stamp)
{
    memset(page, (int)(stamp % 251), page_size);
    for (uint32_t at = 0; at < page_size && stamp != 0; at += 512) {
        const uint32_t mark[] = {stamp, at};
        memcpy((uint8_t *)page + at, mark, sizeof mark);
    }
}

/* In byte order by number, and from 2 to 255 bytes long. */
static void spell(char name[MB_MAX_NAME_LENGTH + 1], unsigned number)
{
    const size_t length = 2 + 23 * (size_t)number;
    memset(name, 'a' + (int)number, length);
    name[length] = '\0';
}

/* How many pages from `first` on, up to `limit`, are allocated or free as asked. */
static uint32_t stretch(const disk_model *model, mb_page_id first, uint32_t limit, bool allocated)
{
    uint32_t count = 0;
    while (count < limit && first + count <= MODEL_PAGES &&
           model->now.allocated[first + count] == allocated) {
        count++;
    }
    return count;
}

static bool complete(const disk_model *model, model_step *step)
{
    switch (step->verb) {
    case MODEL_SYNC:
        step->verb = step->stamp % 5 == 0 ? MODEL_COMPACT : MODEL_SYNC;
        return true;
    case MODEL_ROLLBACK:
        return step->stamp % 3 == 0; /* seldom, so that most work is kept */
    case MODEL_ALLOCATE:
        for (step->first = 1; step->first <= MODEL_PAGES; step->first++) {
            if (stretch(model, step->first, step->count, false) == step->count) {
                return true;
            }
        }
        return false;
    case MODEL_ADD_NAME:
    case MODEL_REMOVE_NAME:
        return (model->now.names[step->stamp % MODEL_NAMES] == 0) == (step->verb == MODEL_ADD_NAME);
    default:
        step->count =
            stretch(model, step->first, step->verb == MODEL_WRITE ? 1 : step->count, true);
        return step->count > 0;
    }
}

model_step model_choose(const disk_model *model, mb_random *random)
{
    static const model_verb verbs[] = {
        MODEL_ALLOCATE, MODEL_ALLOCATE,   MODEL_FREE,        MODEL_FREE,  MODEL_READ,
        MODEL_WRITE,    MODEL_WRITE,      MODEL_WRITE,       MODEL_WRITE, MODEL_WRITE_MANY,
        MODEL_ADD_NAME, MODEL_WRITE_MANY, MODEL_REMOVE_NAME, MODEL_SYNC,  MODEL_ROLLBACK};
    model_step step;
    do {
        step.verb = verbs[mb_random_below(random, MB_COUNT_OF(verbs))];
        step.first = 1 + mb_random_below(random, MODEL_PAGES);
        step.count = 1 + mb_random_below(random, LONGEST_RUN);
        step.stamp = 1 + mb_random_below(random, 1000000000);
    } while (!complete(model, &step));
    return step;
}

static bool holds(const disk_model *model, mb_page_id id, const uint8_t *page, uint32_t page_size)
{
    uint8_t expected[LARGEST_PAGE];
    model_fill(expected, page_size, model->now.stamps[id]);
    if (memcmp(page, expected, page_size) == 0) {
        return true;
    }
    model_fill(expected, page_size, model->now.maybe[id]);
    return memcmp(page, expected, page_size) == 0;
}

static mb_status transfer(const disk_model *model, mb_disk *disk, model_step step)
{
    const mb_device *const device = mb_disk_device(disk);
    uint8_t data[LONGEST_RUN][LARGEST_PAGE];
    mb_page_buffer pages[LONGEST_RUN];
    for (uint32_t i = 0; i < step.count; i++) {
        pages[i] = (mb_page_buffer){step.first + i, data[i]};
        model_fill(data[i], device->page_size, step.stamp + i);
    }
    if (step.verb == MODEL_WRITE) {
        return mb_disk_write(disk, step.first, data[0]);
    }
    if (step.verb == MODEL_WRITE_MANY) {
        return device->write_many(device->context, pages, step.count);
    }
    const mb_status status = device->read_many(device->context, pages, step.count);
    for (uint32_t i = 0; i < step.count && status == MB_OK; i++) {
        if (!holds(model, step.first + i, data[i], device->page_size)) {
            return MB_FAIL(MB_ERR_CORRUPT, "page %d was read wrongly", (int)(step.first + i));
        }
    }
    return status;
}

static void note_changed(void *told, mb_page_id first, uint64_t count)
{
    memset((bool *)told + first, true, count);
}

/* The device must tell of every page that changes, or a pool would keep a stale copy. */
static mb_status roll_back(const disk_model *model, mb_disk *disk)
{
    const mb_device *const device = mb_disk_device(disk);
    const bool is_repeated = mb_disk_next_run(disk, &(mb_disk_run){0}) == MB_ERR_IO;
    bool told[MODEL_PAGES + 1] = {false};
    const mb_status status = device->rollback(device->context, note_changed, told);
    for (mb_page_id id = 1; id <= MODEL_PAGES && status == MB_OK && !is_repeated; id++) {
        if (!told[id] && (model->now.allocated[id] != model->synced.allocated[id] ||
                          model->now.stamps[id] != model->synced.stamps[id])) {
            return MB_FAIL(MB_ERR_CORRUPT, "the rollback did not tell of page %d", (int)id);
        }
    }
    return status;
}

static mb_status take_on_disk(const disk_model *model, mb_disk *disk, model_step step)
{
    char name[MB_MAX_NAME_LENGTH + 1];
    spell(name, step.stamp % MODEL_NAMES);
    mb_page_id first = step.first;
    switch (step.verb) {
    case MODEL_ALLOCATE: {
        const mb_status status = mb_disk_allocate(disk, step.count, &first);
        if (first != step.first) {
            return MB_FAIL(MB_ERR_CORRUPT, "that was not first fit");
        }
        return status;
    }
    case MODEL_FREE:
        return mb_disk_free(disk, first, step.count);
    case MODEL_ADD_NAME:
        return mb_disk_add_entry(disk, name, first);
    case MODEL_REMOVE_NAME:
        return mb_disk_remove_entry(disk, name);
    case MODEL_SYNC:
        return mb_disk_sync(disk);
    case MODEL_COMPACT:
        return mb_disk_compact(disk);
    case MODEL_ROLLBACK:
        return roll_back(model, disk);
    default:
        return transfer(model, disk, step);
    }
}

mb_status model_take(disk_model *model, mb_disk *disk, model_step step)
{
    const mb_status status = disk != NULL ? take_on_disk(model, disk, step) : MB_OK;
    if (status == MB_OK && model_commits(step)) {
        model->synced = model->now;
    }
    if (status == MB_OK && step.verb == MODEL_ROLLBACK) {
        model->now = model->synced;
    }
    if (status == MB_OK && (step.verb == MODEL_ADD_NAME || step.verb == MODEL_REMOVE_NAME)) {
        model->now.names[step.stamp % MODEL_NAMES] = step.verb == MODEL_ADD_NAME ? step.first : 0;
    }
    for (uint32_t i = 0; i < step.count; i++) {
        const mb_page_id id = step.first + i;
        if (status == MB_OK && (step.verb == MODEL_ALLOCATE || step.verb == MODEL_FREE)) {
            model->now.allocated[id] = step.verb == MODEL_ALLOCATE;
            model->now.stamps[id] = model->now.maybe[id] = 0;
        } else if (status == MB_OK && (step.verb == MODEL_WRITE || step.verb == MODEL_WRITE_MANY)) {
            model->now.stamps[id] = model->now.maybe[id] = step.stamp + i;
        } else if (step.verb == MODEL_WRITE_MANY) {
            model->now.maybe[id] = step.stamp + i;
        }
    }
    return status;
}

static bool pages_match(const disk_model *model, mb_disk *disk)
{
    bool allocated[MODEL_PAGES + 1] = {false};
    for (mb_disk_run run = {0}; mb_disk_next_run(disk, &run) == MB_OK;) {
        if (run.first + run.count > MODEL_PAGES + 1) {
            return MB_FAIL(false, "too high a page is allocated");
        }
        memset(&allocated[run.first], true, run.count);
    }
    if (memcmp(allocated, model->now.allocated, sizeof allocated) != 0) {
        return MB_FAIL(false, "the space map differs");
    }
    for (mb_page_id id = 1; id <= MODEL_PAGES; id++) {
        uint8_t page[LARGEST_PAGE];
        if (allocated[id] && mb_disk_read(disk, id, page) != MB_OK) {
            return false;
        }
        if (allocated[id] && !holds(model, id, page, mb_disk_page_size(disk))) {
            return MB_FAIL(false, "page %d differs", (int)id);
        }
    }
    return true;
}

static bool names_match(const disk_model *model, mb_disk *disk)
{
    mb_disk_entry entry = {0};
    for (unsigned number = 0; number < MODEL_NAMES; number++) {
        char name[MB_MAX_NAME_LENGTH + 1];
        spell(name, number);
        if (model->now.names[number] != 0 &&
            (mb_disk_next_entry(disk, &entry) != MB_OK || strcmp(entry.name, name) != 0 ||
             entry.first != model->now.names[number])) {
            return MB_FAIL(false, "name %u differs", number);
        }
    }
    return mb_disk_next_entry(disk, &entry) == MB_ERR_NOT_FOUND ||
           MB_FAIL(false, "there is a name too many");
}

bool model_matches(const disk_model *model, mb_disk *disk)
{
    return pages_match(model, disk) && names_match(model, disk);
}
