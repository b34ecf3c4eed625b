/* Freed space is found again, and cheaply. */
#include "tests/heap/workload.h"
#include "tests/support/allocations.h"

static const mb_disk_options SMALL_PAGES = {.page_size = 512};

static uint64_t pins_for_an_insert(heap_fixture *fixture, uint32_t size)
{
    mb_pool_counters before;
    mb_pool_counters after;
    CHECK_OK(mb_pool_get_counters(fixture->pool, &before));
    CHECK_OK(fixture_insert(fixture, size));
    CHECK_OK(mb_pool_get_counters(fixture->pool, &after));
    return after.hits + after.misses - before.hits - before.misses;
}

TEST(space, of_deleted_records_is_used_again_after_reopening)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, 1200, 114);
    const uint64_t pages = fixture_allocated_pages(&fixture);
    for (size_t i = 0; i < 1200; i += 3) {
        CHECK_OK(fixture_delete(&fixture, i));
    }
    fixture_reopen(&fixture);
    fixture_insert_many(&fixture, 400, 114);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), pages);
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}

TEST(space, an_emptied_page_takes_the_largest_record)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, 2000, 3);
    const mb_heap_counters before = fixture_counters(&fixture);
    for (size_t i = 0; i < 2000; i++) {
        CHECK_OK(fixture_delete(&fixture, i * 7 % 2000));
    }
    fixture_insert_many(&fixture, before.record_pages, 480);
    CHECK_EQUAL(fixture_counters(&fixture).pages, before.pages);
    fixture_destroy(&fixture);
}

TEST(space, that_updates_give_up_is_used_again)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, 400, 50);
    uint64_t pages = 0;
    for (int round = 0; round < 3; round++) {
        for (size_t i = 0; i < 400; i++) {
            CHECK_OK(fixture_update(&fixture, i, 480));
        }
        for (size_t i = 0; i < 400; i++) {
            CHECK_OK(fixture_update(&fixture, i, 50));
        }
        pages = round == 0 ? fixture_allocated_pages(&fixture) : pages;
        CHECK_EQUAL(fixture_allocated_pages(&fixture), pages);
    }
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}

/* After any history, the file grows only when no page at all has room. */
TEST(space, none_is_forgotten)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    CHECK_OK(fixture_insert(&fixture, 1));
    CHECK_OK(fixture_delete(&fixture, 0));
    mb_random random = {5};
    workload_run(&fixture, &random, test_effort(1000, 5000, 50000));
    for (size_t i = 0; i < fixture.count; i++) {
        const mb_status expected = fixture.records[i].live ? MB_OK : MB_ERR_NOT_FOUND;
        CHECK_STATUS(fixture_delete(&fixture, i), expected);
    }
    const mb_heap_counters before = fixture_counters(&fixture);
    fixture_insert_many(&fixture, before.record_pages, 480);
    CHECK_EQUAL(fixture_counters(&fixture).pages, before.pages);
    fixture_destroy(&fixture);
}

TEST(space, is_found_with_a_few_pins_in_a_large_file)
{
    enum { PAGES = 2200, FEW = 16 };
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, PAGES, 480);

    /* Each hole is filled at once, which would leave a trail of stale figures to a lazier map. */
    for (size_t i = PAGES; i > PAGES - 200; i--) {
        CHECK_OK(fixture_delete(&fixture, i - 1));
        CHECK(pins_for_an_insert(&fixture, 480) <= FEW);
    }
    CHECK_EQUAL(fixture_counters(&fixture).record_pages, PAGES);
    CHECK(pins_for_an_insert(&fixture, 480) <= 2 * FEW);
    CHECK(pins_for_an_insert(&fixture, 480) <= FEW);
    fixture_destroy(&fixture);
}

TEST(space, is_tracked_without_memory)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 256);
    fixture_insert_many(&fixture, 400, 100);
    const uint64_t allocations = allocations_count();
    for (size_t i = 0; i < 400; i += 2) {
        CHECK_OK(fixture_delete(&fixture, i));
    }
    fixture_insert_many(&fixture, 200, 100);
    CHECK_EQUAL(allocations_count(), allocations);
    fixture_destroy(&fixture);
}
