/* Pages that are malformed although their checksums are right, as after a stray write in the pool.
 */
#include "heap/format.h"
#include "tests/heap/workload.h"

#include <stdlib.h>
#include <string.h>

enum { PAGE_SIZE = 512, HEADER = 1, MOVED = 0, AT_HOME = 1 };

/* A file with two directory pages. Its first record has moved, and its third is deleted. */
static void create_sample(heap_fixture *fixture)
{
    fixture_create(fixture, &(mb_disk_options){.page_size = PAGE_SIZE}, 80);
    fixture_insert_many(fixture, 200, 110);
    CHECK_OK(fixture_update(fixture, MOVED, 300));
    CHECK_OK(fixture_delete(fixture, 2));
}

/* Stores `width` bytes of `value`, and returns what was there. */
static uint64_t poke(const heap_fixture *fixture, mb_page_id id, size_t offset, size_t width,
                     uint64_t value)
{
    uint8_t old[8] = {0};
    uint8_t new[8];
    mb_store64(new, value);
    mb_page page;
    CHECK_OK(mb_pool_pin(fixture->pool, id, 0, &page));
    memcpy(old, (uint8_t *)page.data + offset, width);
    memcpy((uint8_t *)page.data + offset, new, width);
    CHECK_OK(mb_pool_unpin(fixture->pool, &page, MB_DIRTY));
    return mb_load64(old);
}

static uint64_t peek(const heap_fixture *fixture, mb_page_id id, size_t offset, size_t width)
{
    const uint64_t value = poke(fixture, id, offset, width, 0);
    (void)poke(fixture, id, offset, width, value);
    return value;
}

static mb_page_id child(const heap_fixture *fixture, mb_page_id node, size_t entry)
{
    return peek(fixture, node, DIRECTORY_ENTRIES + entry * ENTRY_SIZE, 8);
}

static mb_status scan_all(const heap_fixture *fixture)
{
    mb_heap_scan *scan;
    mb_status status = mb_heap_scan_open(fixture->heap, NULL, &scan);
    for (size_t given = 0; status == MB_OK; given++) {
        CHECK_THAT(given < 100 * fixture->count, "the scan does not end");
        mb_record record;
        static uint8_t copy[PAGE_SIZE];
        status = mb_heap_scan_next(scan, &record);
        if (status == MB_OK) {
            CHECK(record.size <= mb_heap_max_record_size(fixture->heap));
            memcpy(copy, record.data, record.size);
        }
    }
    CHECK_OK(mb_heap_scan_close(scan));
    return status == MB_ERR_NOT_FOUND ? MB_OK : status;
}

static mb_status get(const heap_fixture *fixture, size_t index)
{
    uint8_t buffer[PAGE_SIZE];
    size_t size;
    return mb_heap_get(fixture->heap, fixture->records[index].id, buffer, sizeof buffer, &size);
}

typedef struct damage {
    const char *what;
    mb_page_id page;
    size_t offset;
    size_t width;
    uint64_t value;
    int victim; /* a record that it makes unreachable by id as well, or -1 */
} damage;

static void check_damage(heap_fixture *fixture, const damage *each)
{
    test_context("%s", each->what);
    const uint64_t old = poke(fixture, each->page, each->offset, each->width, each->value);
    CHECK_STATUS(scan_all(fixture), MB_ERR_CORRUPT);
    CHECK_CONTAINS(mb_last_error(), "heap file 'records': page ");
    CHECK_STATUS(fixture_check_structure(fixture), MB_ERR_CORRUPT);
    if (each->victim >= 0) {
        CHECK_STATUS(get(fixture, (size_t)each->victim), MB_ERR_CORRUPT);
        CHECK_STATUS(fixture_update(fixture, (size_t)each->victim, 400), MB_ERR_CORRUPT);
        CHECK_STATUS(fixture_delete(fixture, (size_t)each->victim), MB_ERR_CORRUPT);
        CHECK_OK(get(fixture, 100));
    }
    CHECK_EQUAL(fixture_pinned_frames(fixture), 0);
    (void)poke(fixture, each->page, each->offset, each->width, old);
    CHECK_OK(fixture_check_structure(fixture));
    fixture_check(fixture);
}

TEST(damage, of_each_kind_is_reported_with_its_page)
{
    heap_fixture fixture;
    create_sample(&fixture);
    const mb_page_id leaf = child(&fixture, HEADER, 0);
    const mb_page_id home = child(&fixture, leaf, 0);
    const mb_page_id neighbour = child(&fixture, leaf, 1);
    const size_t link = PAGE_SIZE - FORWARD_SIZE;
    const mb_page_id away = peek(&fixture, home, link + FORWARD_PAGE, 8);
    const size_t slot = RECORDS_SLOTS + AT_HOME * SLOT_SIZE;
    const damage damages[] = {
        {"a header of the wrong kind", HEADER, MB_PAGE_TAG, 4, TAG_RECORDS, -1},
        {"version 0", HEADER, MB_HEADER_VERSION, 2, 0, -1},
        {"a page count too high", HEADER, HEADER_PAGE_COUNT, 8, 52, -1},
        {"a page count that needs more levels", HEADER, HEADER_PAGE_COUNT, 8, 1ULL << 48, -1},
        {"an impossible page count", HEADER, HEADER_PAGE_COUNT, 8, UINT64_MAX, -1},
        {"a root that leads to itself", HEADER, DIRECTORY_ENTRIES, 8, HEADER, -1},
        {"a leaf in two places", HEADER, DIRECTORY_ENTRIES + ENTRY_SIZE, 8, leaf, -1},
        {"a leaf of the wrong level", leaf, DIRECTORY_LEVEL, 2, 1, -1},
        {"a leaf that leads to itself", leaf, DIRECTORY_ENTRIES, 8, leaf, -1},
        {"a record page in two places", leaf, DIRECTORY_ENTRIES, 8, neighbour, -1},
        {"a null link", leaf, DIRECTORY_ENTRIES, 8, 0, -1},
        {"a link to no page", leaf, DIRECTORY_ENTRIES, 8, MB_NO_PAGE, -1},
        {"a record page of the wrong kind", home, MB_PAGE_TAG, 4, TAG_DIRECTORY, AT_HOME},
        {"a page of another file", home, MB_PAGE_FILE_ID, 8, 7, AT_HOME},
        {"more slots than fit", home, RECORDS_SLOT_COUNT, 2, 62, AT_HOME},
        {"a first free slot past the end", home, RECORDS_FIRST_FREE, 2, 5, AT_HOME},
        {"a first free slot that is in use", home, RECORDS_FIRST_FREE, 2, 1, AT_HOME},
        {"a cell outside the page", home, slot + SLOT_DEPTH, 2, 600, AT_HOME},
        {"cells that overlap", home, slot + SLOT_DEPTH, 2, 115, AT_HOME},
        {"a length that is not the cell's", home, slot + SLOT_LENGTH, 2, 109, AT_HOME},
        {"a free slot with a cell", home, slot + SLOT_STAMP, 4, 0, AT_HOME},
        {"a forward to itself", home, link + FORWARD_PAGE, 8, home, MOVED},
        {"a forward to another record", home, link + FORWARD_PAGE, 8, neighbour, MOVED},
        {"a forward to a free page", home, link + FORWARD_PAGE, 8, 999, MOVED},
        {"a forward to no slot", home, link + FORWARD_SLOT, 2, 9, MOVED},
        {"moved bytes of another serial", away, RECORDS_SLOTS + SLOT_STAMP, 1,
         fixture.records[MOVED].id.serial + 1, MOVED},
    };
    for (size_t i = 0; i < sizeof damages / sizeof *damages; i++) {
        check_damage(&fixture, &damages[i]);
    }
    fixture_destroy(&fixture);
}

TEST(damage, that_a_scan_does_not_notice_is_found_by_the_check)
{
    heap_fixture fixture;
    create_sample(&fixture);
    const mb_page_id home = fixture.records[MOVED].id.page;
    const mb_page_id plain = fixture.records[100].id.page;
    const struct {
        damage damage;
        const char *message;
    } cases[] = {
        {{"a record count too high", HEADER, HEADER_RECORD_COUNT, 8, 200, -1},
         "page 1 counts 200 records, but the file has 199"},
        {{"a page count too low", HEADER, HEADER_PAGE_COUNT, 8, 49, -1}, "counts 199 records"},
        {{"a current page elsewhere", HEADER, HEADER_CURRENT_PAGE, 8, 999, -1}, "sends inserts"},
        {{"a free slot that is hidden", home, RECORDS_FIRST_FREE, 2, 4, -1}, "has a free slot"},
        {{"a record that seems to have moved here", plain, RECORDS_SLOTS + SLOT_STAMP + 3, 1, 0xC0,
          -1},
         "but the file has 198"},
    };
    for (size_t i = 0; i < MB_COUNT_OF(cases); i++) {
        const damage *const each = &cases[i].damage;
        test_context("%s", each->what);
        const uint64_t old = poke(&fixture, each->page, each->offset, each->width, each->value);
        CHECK_OK(scan_all(&fixture));
        CHECK_STATUS(fixture_check_structure(&fixture), MB_ERR_CORRUPT);
        CHECK_CONTAINS(mb_last_error(), cases[i].message);
        (void)poke(&fixture, each->page, each->offset, each->width, old);
    }

    (void)poke(&fixture, plain, RECORDS_SLOTS + SLOT_STAMP + 3, 1, 0xC0);
    (void)poke(&fixture, HEADER, HEADER_RECORD_COUNT, 8, 198);
    CHECK_STATUS(fixture_check_structure(&fixture), MB_ERR_CORRUPT);
    CHECK_CONTAINS(mb_last_error(), "do not have one home each");
    fixture_destroy(&fixture);
}

/* The check is at least as strict as every other call: none finds damage in a file that it passed.
 */
TEST(damage, that_passes_the_check_is_harmless)
{
    heap_fixture fixture;
    create_sample(&fixture);
    mb_random random = {3};
    workload_run(&fixture, &random, 100);
    CHECK_OK(mb_pool_sync(fixture.pool));
    const uint32_t pages = (uint32_t)fixture_allocated_pages(&fixture);
    const uint32_t rounds = test_effort(100, 1500, 200000);
    uint32_t passed = 0;
    for (uint32_t round = 0; round < rounds; round++) {
        test_context("round %u", round);
        const mb_page_id page = round % 8 == 0 ? HEADER : 1 + mb_random_below(&random, pages);
        const size_t offset = mb_random_below(&random, 80);
        const uint64_t flip = 1U << mb_random_below(&random, 8);
        (void)poke(&fixture, page, offset, 1, peek(&fixture, page, offset, 1) ^ flip);
        if (fixture_check_structure(&fixture) == MB_OK) {
            passed++;
            CHECK_OK(scan_all(&fixture));
            heap_fixture copy = fixture_copy(&fixture);
            for (int step = 0; step < 10; step++) {
                const mb_status status = workload_apply(&copy, workload_choose(&copy, &random));
                CHECK_THAT(status == MB_OK || status == MB_ERR_NOT_FOUND, "%s", mb_last_error());
            }
            free(copy.records);
            CHECK_OK(fixture_check_structure(&fixture));
        }
        CHECK_OK(mb_pool_rollback(fixture.pool));
    }
    CHECK(passed > rounds / 10 && passed < rounds / 10 * 9);
    fixture_destroy(&fixture);
}

TEST(damage, counts_that_are_too_low_are_reported)
{
    heap_fixture fixture;
    create_sample(&fixture);
    (void)poke(&fixture, HEADER, HEADER_RECORD_COUNT, 8, 0);
    CHECK_STATUS(fixture_delete(&fixture, AT_HOME), MB_ERR_CORRUPT);

    mb_heap_scan *scan;
    mb_record record;
    mb_status status = mb_heap_scan_open(fixture.heap, NULL, &scan);
    (void)poke(&fixture, HEADER, HEADER_PAGE_COUNT, 8, 1);
    while (status == MB_OK) {
        status = mb_heap_scan_next(scan, &record);
    }
    CHECK_STATUS(status, MB_ERR_CORRUPT);
    CHECK_OK(mb_heap_scan_close(scan));
    fixture_destroy(&fixture);
}

TEST(damage, a_newer_format_is_refused_by_its_number)
{
    heap_fixture fixture;
    create_sample(&fixture);
    (void)poke(&fixture, HEADER, MB_HEADER_VERSION, 2, HEAP_VERSION + 1);
    mb_heap *heap;
    CHECK_STATUS(mb_heap_open(fixture.disk, fixture.pool, FIXTURE_NAME, &heap), MB_ERR_VERSION);
    CHECK_CONTAINS(mb_last_error(), "has format 2");
    fixture_destroy(&fixture);
}

TEST(damage, to_the_directory_stops_a_drop_before_it_frees_a_page)
{
    heap_fixture fixture;
    create_sample(&fixture);
    const uint64_t pages = fixture_allocated_pages(&fixture);
    const mb_page_id leaf = child(&fixture, HEADER, 1);
    const mb_page_id links[] = {HEADER, leaf, 0, 999, MB_NO_PAGE};
    const mb_page_id old = child(&fixture, leaf, 0);
    for (size_t i = 0; i < sizeof links / sizeof *links; i++) {
        (void)poke(&fixture, leaf, DIRECTORY_ENTRIES, 8, links[i]);
        CHECK_STATUS(mb_heap_drop(fixture.heap), MB_ERR_CORRUPT);
        CHECK_EQUAL(fixture_allocated_pages(&fixture), pages);
    }

    /* A damaged record page is no obstacle. */
    (void)poke(&fixture, leaf, DIRECTORY_ENTRIES, 8, old);
    (void)poke(&fixture, old, MB_PAGE_TAG, 4, 0);
    CHECK_OK(mb_heap_drop(fixture.heap));
    fixture_destroy(&fixture);
}

TEST(damage, to_the_figures_for_room_cannot_trap_an_insert)
{
    heap_fixture fixture;
    create_sample(&fixture);
    const mb_page_id leaf = child(&fixture, HEADER, 0);
    (void)poke(&fixture, HEADER, DIRECTORY_ENTRIES + ENTRY_ROOM, 2, UINT16_MAX);
    for (size_t entry = 0; entry < 46; entry++) {
        (void)poke(&fixture, leaf, DIRECTORY_ENTRIES + entry * ENTRY_SIZE + ENTRY_ROOM, 2, 480);
    }
    CHECK_OK(fixture_insert(&fixture, 480));
    fixture_check(&fixture);

    /* Here the figure would be corrected in the other entry, and this one offered for ever. */
    (void)poke(&fixture, HEADER, DIRECTORY_ENTRIES + ENTRY_ROOM, 2, 480);
    (void)poke(&fixture, leaf, DIRECTORY_ENTRIES + ENTRY_ROOM, 2, 480);
    (void)poke(&fixture, leaf, DIRECTORY_ENTRIES, 8, child(&fixture, leaf, 1));
    CHECK_STATUS(fixture_insert(&fixture, 480), MB_ERR_CORRUPT);
    fixture_destroy(&fixture);
}

static void check_harmless(const heap_fixture *fixture, mb_status status)
{
    CHECK_THAT(status == MB_OK || status == MB_ERR_CORRUPT || status == MB_ERR_NOT_FOUND ||
                   status == MB_ERR_VERSION,
               "%s: %s", mb_status_name(status), mb_last_error());
    CHECK_EQUAL(fixture_pinned_frames(fixture), 0);
}

/* Damage piles up while the file is used. Valgrind and AddressSanitizer watch the pages' edges. */
TEST(damage, at_random_never_crashes_hangs_or_leaks_a_pin)
{
    for (uint32_t seed = 0; seed < test_effort(3, 25, 3000); seed++) {
        test_context("seed %u", seed);
        heap_fixture fixture;
        create_sample(&fixture);
        mb_random random = {seed};
        workload_run(&fixture, &random, 100);
        const uint32_t pages = (uint32_t)fixture_allocated_pages(&fixture);
        for (int round = 0; round < 100; round++) {
            const uint32_t reach = mb_random_below(&random, 4) == 0 ? PAGE_SIZE : 64;
            const uint64_t value = mb_random_next(&random) >> (48 + mb_random_below(&random, 16));
            (void)poke(&fixture, 1 + mb_random_below(&random, pages),
                       2 * mb_random_below(&random, reach / 2), 2, value);
            check_harmless(&fixture, scan_all(&fixture));
            for (int step = 0; step < 20; step++) {
                check_harmless(&fixture,
                               workload_apply(&fixture, workload_choose(&fixture, &random)));
            }
        }
        check_harmless(&fixture, fixture_check_structure(&fixture));
        check_harmless(&fixture, seed % 2 == 0
                                     ? mb_heap_drop(fixture.heap)
                                     : mb_layer_drop_by_name(mb_heap_layer(), fixture.disk,
                                                             fixture.pool, FIXTURE_NAME, NULL));
        fixture_destroy(&fixture);
    }
}
