#include "tests/course/heap_fixture.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PATTERN_STARTS = 4093 };

static void make_pool(heap_fixture *fixture)
{
    const mb_pool_options options = {.frames = fixture->frames};
    CHECK_OK(mb_pool_create(mb_disk_device(fixture->disk), &options, &fixture->pool));
}

void fixture_create(heap_fixture *fixture, const mb_disk_options *options, uint32_t frames)
{
    *fixture = (heap_fixture){.path = test_scratch_path("heap.db"), .frames = frames};
    (void)remove(fixture->path);
    CHECK_OK(mb_disk_create(fixture->path, options, &fixture->disk));
    make_pool(fixture);
    CHECK_OK(mb_heap_create(fixture->disk, fixture->pool, FIXTURE_NAME, &fixture->heap));
}

void fixture_close(heap_fixture *fixture)
{
    CHECK_OK(mb_heap_close(fixture->heap));
    CHECK_OK(mb_pool_destroy(fixture->pool));
    CHECK_OK(mb_disk_close(fixture->disk));
    fixture->heap = NULL;
    fixture->pool = NULL;
    fixture->disk = NULL;
}

void fixture_open(heap_fixture *fixture, const mb_disk_options *options)
{
    CHECK_OK(mb_disk_open(fixture->path, options, &fixture->disk));
    make_pool(fixture);
    CHECK_OK(mb_heap_open(fixture->disk, fixture->pool, FIXTURE_NAME, &fixture->heap));
}

void fixture_reopen(heap_fixture *fixture)
{
    fixture_close(fixture);
    fixture_open(fixture, NULL);
}

void fixture_destroy(heap_fixture *fixture)
{
    fixture_close(fixture);
    free(fixture->records);
    *fixture = (heap_fixture){0};
}

heap_fixture fixture_copy(const heap_fixture *fixture)
{
    heap_fixture copy = *fixture;
    copy.capacity = fixture->count + 1;
    copy.records = malloc(copy.capacity * sizeof *copy.records);
    CHECK(copy.records != NULL);
    if (fixture->count > 0) {
        memcpy(copy.records, fixture->records, fixture->count * sizeof *copy.records);
    }
    return copy;
}

/* A record is a window on one long pattern, so making and checking it costs only a comparison. */
const uint8_t *fixture_bytes(uint32_t size, uint32_t seed)
{
    static uint8_t pattern[PATTERN_STARTS + MB_MAX_PAGE_SIZE];
    static bool is_filled;
    for (uint32_t i = 0, state = 1; !is_filled && i < sizeof pattern; i++) {
        state = state * 1664525 + 1013904223;
        pattern[i] = (uint8_t)(state >> 24);
    }
    is_filled = true;
    CHECK(size <= MB_MAX_PAGE_SIZE);
    return pattern + seed % PATTERN_STARTS;
}

mb_status fixture_insert(heap_fixture *fixture, uint32_t size)
{
    if (fixture->count == fixture->capacity) {
        fixture->capacity = 2 * fixture->capacity + 1024;
        model_record *const grown = realloc(fixture->records, fixture->capacity * sizeof *grown);
        CHECK(grown != NULL);
        fixture->records = grown;
    }
    model_record record = {.size = size, .seed = fixture->next_seed++, .live = true};
    const mb_status status =
        mb_heap_insert(fixture->heap, fixture_bytes(size, record.seed), size, &record.id);
    if (status == MB_OK) {
        fixture->records[fixture->count++] = record;
    }
    return status;
}

mb_status fixture_update(heap_fixture *fixture, size_t index, uint32_t size)
{
    model_record *const record = &fixture->records[index];
    const uint32_t seed = fixture->next_seed++;
    const mb_status status =
        mb_heap_update(fixture->heap, record->id, fixture_bytes(size, seed), size);
    if (status == MB_OK) {
        record->size = size;
        record->seed = seed;
    }
    return status;
}

mb_status fixture_delete(heap_fixture *fixture, size_t index)
{
    const mb_status status = mb_heap_delete(fixture->heap, fixture->records[index].id);
    if (status == MB_OK) {
        fixture->records[index].live = false;
    }
    return status;
}

void fixture_insert_many(heap_fixture *fixture, size_t count, uint32_t size)
{
    for (size_t i = 0; i < count; i++) {
        CHECK_OK(fixture_insert(fixture, size));
    }
}

static void check_bytes(const model_record *expected, const void *data, size_t size)
{
    CHECK_EQUAL(size, expected->size);
    CHECK_THAT(memcmp(data, fixture_bytes(expected->size, expected->seed), size) == 0,
               "the record in slot %" PRIu32 " of page %" PRIu64 " has other bytes",
               expected->id.slot, expected->id.page);
}

size_t fixture_identify(const heap_fixture *fixture, const mb_record *record)
{
    /* Scans mostly follow the array, so the search starts where the last one ended. */
    static size_t last;
    for (size_t i = 0; i < fixture->count; i++) {
        const size_t index = (last + i) % fixture->count;
        const model_record *const expected = &fixture->records[index];
        if (expected->live && memcmp(&expected->id, &record->id, sizeof record->id) == 0) {
            check_bytes(expected, record->data, record->size);
            return last = index;
        }
    }
    FAIL("a scan gave slot %" PRIu32 " of page %" PRIu64 ", which should hold no record",
         record->id.slot, record->id.page);
}

static size_t check_ids(const heap_fixture *fixture)
{
    static uint8_t buffer[MB_MAX_PAGE_SIZE];
    size_t live = 0;
    for (size_t i = 0; i < fixture->count; i++) {
        const model_record *const expected = &fixture->records[i];
        size_t size = 0;
        CHECK_STATUS(mb_heap_get(fixture->heap, expected->id, buffer, sizeof buffer, &size),
                     expected->live ? MB_OK : MB_ERR_NOT_FOUND);
        if (expected->live) {
            check_bytes(expected, buffer, size);
            live++;
        }
    }
    return live;
}

void fixture_check(const heap_fixture *fixture)
{
    const size_t live = check_ids(fixture);
    CHECK_EQUAL(fixture_counters(fixture).records, live);

    bool *const seen = calloc(fixture->count + 1, sizeof *seen);
    CHECK(seen != NULL);
    mb_heap_scan *scan;
    mb_record record;
    CHECK_OK(mb_heap_scan_open(fixture->heap, NULL, &scan));
    for (size_t i = 0; i < live; i++) {
        CHECK_OK(mb_heap_scan_next(scan, &record));
        const size_t index = fixture_identify(fixture, &record);
        CHECK_THAT(!seen[index], "a scan gave record %zu twice", index);
        seen[index] = true;
    }
    CHECK_STATUS(mb_heap_scan_next(scan, &record), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_heap_scan_close(scan));
    free(seen);
}

mb_status fixture_check_structure(const heap_fixture *fixture)
{
    const mb_layer *const layers[] = {mb_heap_layer(), NULL};
    mb_check_result result;
    const mb_status status =
        mb_check(fixture->disk, fixture->pool, &(mb_check_options){.layers = layers}, &result);
    CHECK_EQUAL(result.faults > 0, status == MB_ERR_CORRUPT);
    CHECK_EQUAL(result.owned_pages + result.unowned_pages, fixture_allocated_pages(fixture));
    if (status == MB_OK && result.unowned_pages > 0) {
        return MB_FAIL(MB_ERR_NOT_FOUND, "%" PRIu64 " pages have no owner", result.unowned_pages);
    }
    return status;
}

void fixture_check_order(const heap_fixture *fixture)
{
    mb_heap_scan *scan;
    mb_record record;
    CHECK_OK(mb_heap_scan_open(fixture->heap, NULL, &scan));
    for (size_t i = 0; i < fixture->count; i++) {
        if (fixture->records[i].live) {
            CHECK_OK(mb_heap_scan_next(scan, &record));
            CHECK_EQUAL(fixture_identify(fixture, &record), i);
        }
    }
    CHECK_STATUS(mb_heap_scan_next(scan, &record), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_heap_scan_close(scan));
}

mb_heap_counters fixture_counters(const heap_fixture *fixture)
{
    mb_heap_counters counters;
    CHECK_OK(mb_heap_get_counters(fixture->heap, &counters));
    return counters;
}

uint64_t fixture_allocated_pages(const heap_fixture *fixture)
{
    mb_disk_counters counters;
    CHECK_OK(mb_disk_get_counters(fixture->disk, &counters));
    return counters.allocated_pages;
}

uint32_t fixture_pinned_frames(const heap_fixture *fixture)
{
    mb_pool_counters counters;
    CHECK_OK(mb_pool_get_counters(fixture->pool, &counters));
    return counters.pinned_frames;
}
