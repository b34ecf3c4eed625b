/* Records, their ids, and scans. */
#include "tests/course/heap_fixture.h"

#include <string.h>

static const mb_disk_options SMALL_PAGES = {.page_size = 512};

static mb_pool_counters pool_counters(const heap_fixture *fixture)
{
    mb_pool_counters counters;
    CHECK_OK(mb_pool_get_counters(fixture->pool, &counters));
    return counters;
}

static uint64_t pins(const heap_fixture *fixture)
{
    return pool_counters(fixture).hits + pool_counters(fixture).misses;
}

static void check_refused(mb_heap *heap, mb_record_id id)
{
    char buffer[512];
    size_t size;
    CHECK_STATUS(mb_heap_get(heap, id, buffer, sizeof buffer, &size), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_heap_update(heap, id, "x", 1), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_heap_delete(heap, id), MB_ERR_NOT_FOUND);
}

TEST(records, may_be_empty_or_fill_a_page_of_any_size)
{
    for (uint32_t page_size = MB_MIN_PAGE_SIZE; page_size <= MB_MAX_PAGE_SIZE; page_size *= 2) {
        test_context("pages of %u bytes", page_size);
        heap_fixture fixture;
        fixture_create(&fixture, &(mb_disk_options){.page_size = page_size}, 4);
        CHECK_EQUAL(mb_heap_max_record_size(fixture.heap), page_size - 32);
        CHECK_STATUS(fixture_insert(&fixture, page_size - 31), MB_ERR_ARGUMENT);
        CHECK_OK(fixture_insert(&fixture, page_size - 32));
        fixture_insert_many(&fixture, page_size / 16, 0);
        fixture_check_order(&fixture);

        /* The second page is as full of slots as it can be, and its first record still grows. */
        CHECK_OK(fixture_update(&fixture, 1, page_size - 32));
        CHECK_OK(fixture_update(&fixture, 0, 0));
        fixture_check(&fixture);
        fixture_destroy(&fixture);
    }
}

TEST(records, an_empty_one_needs_no_buffer_and_a_short_buffer_learns_the_size)
{
    heap_fixture fixture;
    fixture_create(&fixture, NULL, 4);
    mb_record_id id;
    size_t size = 1;
    CHECK_OK(mb_heap_insert(fixture.heap, NULL, 0, &id));
    CHECK_OK(mb_heap_get(fixture.heap, id, NULL, 0, &size));
    CHECK_EQUAL(size, 0);

    char buffer[4] = "abc";
    CHECK_OK(mb_heap_update(fixture.heap, id, "longer", 6));
    CHECK_STATUS(mb_heap_get(fixture.heap, id, buffer, sizeof buffer, &size), MB_ERR_ARGUMENT);
    CHECK_EQUAL(size, 6);
    CHECK_TEXT(buffer, "abc");
    CHECK_STATUS(mb_heap_insert(fixture.heap, buffer, SIZE_MAX, NULL), MB_ERR_ARGUMENT);
    fixture_destroy(&fixture);
}

TEST(records, stay_one_step_from_home_however_often_they_move)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, 100, 20);
    for (uint32_t size = 100; size <= 400; size += 60) {
        CHECK_OK(fixture_update(&fixture, 0, size));
        fixture_insert_many(&fixture, 40, 20);

        char buffer[512];
        size_t got;
        const uint64_t before = pins(&fixture);
        CHECK_OK(mb_heap_get(fixture.heap, fixture.records[0].id, buffer, sizeof buffer, &got));
        CHECK_EQUAL(pins(&fixture) - before, 2);
    }
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}

TEST(records, deleted_bytes_do_not_stay_on_the_page)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    mb_record_id id;
    CHECK_OK(mb_heap_insert(fixture.heap, "a secret", 8, &id));
    CHECK_OK(mb_heap_delete(fixture.heap, id));
    mb_page page;
    CHECK_OK(mb_pool_pin(fixture.pool, id.page, 0, &page));
    CHECK(memmem(page.data, 512, "secret", 6) == NULL);
    CHECK_OK(mb_pool_unpin(fixture.pool, &page, MB_CLEAN));
    fixture_destroy(&fixture);
}

TEST(ids, a_deleted_one_does_not_name_the_next_record_in_its_slot)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, 3, 20);
    CHECK_OK(fixture_delete(&fixture, 1));
    CHECK_OK(fixture_insert(&fixture, 20));
    CHECK_EQUAL(fixture.records[3].id.page, fixture.records[1].id.page);
    CHECK_EQUAL(fixture.records[3].id.slot, fixture.records[1].id.slot);
    check_refused(fixture.heap, fixture.records[1].id);
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}

TEST(ids, made_up_ones_are_refused)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, 100, 200);
    CHECK_OK(fixture_update(&fixture, 0, 480));
    mb_page_id raw;
    CHECK_OK(mb_disk_allocate(fixture.disk, 1, &raw));

    /* Every page of every kind, and the slot to which the record moved, with its serial. */
    const mb_record_id real = fixture.records[0].id;
    for (mb_page_id page = 0; page <= raw + 1; page++) {
        for (uint32_t slot = page == real.page; slot < 3; slot++) {
            check_refused(fixture.heap, (mb_record_id){page, slot, real.serial});
        }
    }
    check_refused(fixture.heap, (mb_record_id){MB_NO_PAGE, 0, real.serial});
    check_refused(fixture.heap, (mb_record_id){real.page, 1 << 16, real.serial});
    check_refused(fixture.heap, (mb_record_id){real.page, 0, real.serial | 1U << 31});
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}

TEST(ids, do_not_reach_into_another_file)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    CHECK_OK(fixture_insert(&fixture, 20));
    mb_heap *other;
    CHECK_OK(mb_heap_create(fixture.disk, fixture.pool, "other", &other));
    check_refused(other, fixture.records[0].id);
    fixture_check(&fixture);
    CHECK_OK(mb_heap_close(other));

    /* Nor into one that has taken over the name and the pages. */
    mb_record_id id;
    CHECK_OK(mb_heap_drop(fixture.heap));
    CHECK_OK(mb_heap_create(fixture.disk, fixture.pool, FIXTURE_NAME, &other));
    CHECK_OK(mb_heap_insert(other, "new", 3, &id));
    CHECK_EQUAL(id.page, fixture.records[0].id.page);
    check_refused(other, fixture.records[0].id);
    check_refused(fixture.heap, id);
    CHECK_OK(mb_heap_close(other));
    fixture_destroy(&fixture);
}

static void count_scan_pins(void *context, const mb_pool_event *event)
{
    if (event->kind == MB_EVENT_HIT || event->kind == MB_EVENT_MISS) {
        *(uint64_t *)context += event->flags == MB_PIN_SCAN;
    }
}

TEST(scans, pin_the_header_and_each_page_once_with_the_scan_flag)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 64);
    fixture_insert_many(&fixture, 80, 100);
    fixture_reopen(&fixture);
    uint64_t flagged = 0;
    CHECK_OK(mb_pool_add_observer(fixture.pool, count_scan_pins, &flagged));
    fixture_check_order(&fixture);
    CHECK_EQUAL(flagged, 21);
    CHECK_EQUAL(pool_counters(&fixture).misses, 21);
    CHECK_EQUAL(pool_counters(&fixture).hits, 0);
    fixture_destroy(&fixture);
}

TEST(scans, read_ahead_on_request)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 64);
    fixture_insert_many(&fixture, 200, 400);
    fixture_reopen(&fixture);
    mb_heap_scan *scan;
    mb_record record;
    CHECK_OK(mb_heap_scan_open(fixture.heap, &(mb_heap_scan_options){.prefetch = true}, &scan));
    for (size_t i = 0; i < 200; i++) {
        CHECK_OK(mb_heap_scan_next(scan, &record));
        CHECK_EQUAL(fixture_identify(&fixture, &record), i);
    }
    CHECK_OK(mb_heap_scan_close(scan));
    CHECK(pool_counters(&fixture).prefetches >= 190);
    fixture_destroy(&fixture);
}

TEST(scans, end_although_each_record_is_inserted_again)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, 40, 100);
    mb_heap_scan *scan;
    mb_record record;
    CHECK_OK(mb_heap_scan_open(fixture.heap, NULL, &scan));
    for (size_t i = 0; i < 40; i++) {
        CHECK_OK(mb_heap_scan_next(scan, &record));
        CHECK_OK(mb_heap_insert(fixture.heap, record.data, record.size, NULL));
    }
    CHECK_STATUS(mb_heap_scan_next(scan, &record), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_heap_scan_next(scan, &record), MB_ERR_NOT_FOUND);
    CHECK_EQUAL(fixture_pinned_frames(&fixture), 0);
    CHECK_OK(mb_heap_scan_close(scan));
    fixture_destroy(&fixture);
}

TEST(scans, lend_a_record_to_a_change_of_its_own_page)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    CHECK_OK(fixture_insert(&fixture, 20));
    fixture_insert_many(&fixture, 2, 100);
    mb_heap_scan *scan;
    mb_record record;
    CHECK_OK(mb_heap_scan_open(fixture.heap, NULL, &scan));
    CHECK_OK(mb_heap_scan_next(scan, &record));
    CHECK_OK(mb_heap_scan_next(scan, &record));

    /* Making room in slot 0 slides the very bytes that are to go there. */
    CHECK_OK(mb_heap_update(fixture.heap, fixture.records[0].id, record.data, record.size));
    fixture.records[0].size = fixture.records[1].size;
    fixture.records[0].seed = fixture.records[1].seed;
    CHECK_OK(mb_heap_scan_close(scan));
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}

TEST(scans, outlive_their_handle)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, 60, 400);
    mb_heap_scan *scan;
    mb_record record;
    CHECK_OK(mb_heap_scan_open(fixture.heap, NULL, &scan));
    CHECK_OK(mb_heap_close(fixture.heap));
    fixture.heap = NULL;
    for (size_t i = 0; i < 60; i++) {
        CHECK_OK(mb_heap_scan_next(scan, &record));
        CHECK_EQUAL(fixture_identify(&fixture, &record), i);
    }
    CHECK_OK(mb_heap_scan_close(scan));
    fixture_destroy(&fixture);
}
