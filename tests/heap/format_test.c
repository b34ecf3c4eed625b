/* A file that version 1 wrote; see fixtures/README.md. */
#include "tests/course/heap_fixture.h"

#include <stdio.h>
#include <string.h>

static const mb_record_id MOVED_RECORD = {2, 0, 501357943};
static const mb_record_id DELETED_RECORD = {4, 0, 501357947};

static const char *copy_fixture(void)
{
    static char bytes[64 * 1024];
    const char *const path = test_scratch_path("copy.db");
    FILE *const from = fopen(test_source_path("tests/heap/fixtures/version1.db"), "rb");
    FILE *const to = fopen(path, "wb");
    CHECK(from != NULL && to != NULL);
    const size_t size = fread(bytes, 1, sizeof bytes, from);
    CHECK_EQUAL(fwrite(bytes, 1, size, to), size);
    CHECK_EQUAL(fclose(from) | fclose(to), 0);
    return path;
}

static void check_letters(mb_heap *heap)
{
    mb_heap_scan *scan;
    mb_record record;
    char expected[400];
    CHECK_OK(mb_heap_scan_open(heap, NULL, &scan));
    for (int i = 0; i < 100; i += i == 3 ? 2 : 1) {
        memset(expected, 'a' + i % 26, sizeof expected);
        CHECK_OK(mb_heap_scan_next(scan, &record));
        CHECK_EQUAL(record.size, i == 0 ? 400 : i == 2 ? 0 : 200);
        CHECK(memcmp(record.data, expected, record.size) == 0);
    }
    CHECK_STATUS(mb_heap_scan_next(scan, &record), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_heap_scan_close(scan));

    size_t size;
    CHECK_OK(mb_heap_get(heap, MOVED_RECORD, expected, sizeof expected, &size));
    CHECK_EQUAL(size, 400);
    CHECK_STATUS(mb_heap_get(heap, DELETED_RECORD, NULL, 0, &size), MB_ERR_NOT_FOUND);
}

TEST(format, version_1_is_read_and_changed)
{
    heap_fixture fixture = {0};
    CHECK_OK(mb_disk_open(copy_fixture(), NULL, &fixture.disk));
    CHECK_OK(mb_pool_create(mb_disk_device(fixture.disk), &(mb_pool_options){.frames = 4},
                            &fixture.pool));
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 56);
    CHECK_OK(mb_heap_open(fixture.disk, fixture.pool, "letters", &fixture.heap));
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 54);
    CHECK_EQUAL(fixture_counters(&fixture).records, 99);
    CHECK_EQUAL(fixture_counters(&fixture).record_pages, 51);
    check_letters(fixture.heap);

    /* Each of the three changes left room for one. */
    fixture_insert_many(&fixture, 3, 200);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 54);
    CHECK_EQUAL(fixture.records[0].id.serial, MOVED_RECORD.serial + 100);
    fixture_destroy(&fixture);
}
