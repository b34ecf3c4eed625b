/* What the Minibase courses ask of a heap file, in a pool of 4 frames. */
#include "tests/course/heap_fixture.h"

enum { FRAMES = 4 };

static const mb_disk_options SMALL_PAGES = {.page_size = 1024};

static uint32_t many(void)
{
    return test_effort(3000, 100000, 1000000);
}

TEST(heap, records_are_counted_and_scanned_in_order)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, FRAMES);
    fixture_insert_many(&fixture, many(), 32);
    CHECK_EQUAL(fixture_pinned_frames(&fixture), 0);
    CHECK_EQUAL(fixture_counters(&fixture).records, many());
    fixture_check_order(&fixture);
    fixture_destroy(&fixture);
}

TEST(heap, only_an_open_scan_keeps_a_pin)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, FRAMES);
    fixture_insert_many(&fixture, 200, 32);

    mb_heap_scan *scan;
    mb_record record;
    CHECK_OK(mb_heap_scan_open(fixture.heap, NULL, &scan));
    CHECK_EQUAL(fixture_pinned_frames(&fixture), 1);
    for (size_t i = 0; i < 100; i++) {
        CHECK_OK(mb_heap_scan_next(scan, &record));
        mb_frame_info frame;
        CHECK_OK(mb_pool_get_frame(fixture.pool, mb_pool_find_frame(fixture.pool, record.id.page),
                                   &frame));
        CHECK_EQUAL(frame.pin_count, 1);
        CHECK_EQUAL(fixture_pinned_frames(&fixture), 1);
    }
    CHECK_OK(mb_heap_scan_close(scan));

    CHECK_OK(fixture_update(&fixture, 0, 900));
    CHECK_OK(fixture_delete(&fixture, 1));
    fixture_check(&fixture);
    CHECK_EQUAL(fixture_pinned_frames(&fixture), 0);
    fixture_destroy(&fixture);
}

/* Scans the whole file, and updates to `size` or deletes each `step`th record. */
static void change_during_a_scan(heap_fixture *fixture, size_t step, bool delete, uint32_t size)
{
    const uint64_t count = fixture_counters(fixture).records;
    mb_heap_scan *scan;
    mb_record record;
    CHECK_OK(mb_heap_scan_open(fixture->heap, NULL, &scan));
    for (uint64_t i = 0; i < count; i++) {
        CHECK_OK(mb_heap_scan_next(scan, &record));
        const size_t index = fixture_identify(fixture, &record);
        if (i % step == 0) {
            CHECK_OK(delete ? fixture_delete(fixture, index)
                            : fixture_update(fixture, index, size));
        }
    }
    CHECK_STATUS(mb_heap_scan_next(scan, &record), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_heap_scan_close(scan));
}

TEST(heap, a_scan_deletes_and_updates_as_it_goes)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, FRAMES);
    fixture_insert_many(&fixture, many(), 32);
    fixture_reopen(&fixture);

    change_during_a_scan(&fixture, 2, true, 0);
    CHECK_EQUAL(fixture_counters(&fixture).records, many() / 2);
    change_during_a_scan(&fixture, 1, false, 32);
    fixture_check(&fixture);

    /* Now they outgrow their pages, twice over. */
    change_during_a_scan(&fixture, 7, false, 300);
    change_during_a_scan(&fixture, 7, false, 500);
    fixture_reopen(&fixture);
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}

TEST(heap, sizes_mix_and_one_too_large_is_refused)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, FRAMES);
    for (uint32_t i = 0; i < 1000; i++) {
        CHECK_OK(fixture_insert(&fixture, 8 + i * 37 % 505));
    }
    CHECK_STATUS(fixture_insert(&fixture, 1024), MB_ERR_ARGUMENT);
    CHECK_CONTAINS(mb_last_error(), "the limit is 992");
    CHECK_STATUS(fixture_update(&fixture, 0, 993), MB_ERR_ARGUMENT);
    CHECK_CONTAINS(mb_last_error(), "the limit is 992");
    fixture_check_order(&fixture);
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}

TEST(heap, dropping_gives_every_page_back)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, FRAMES);
    fixture_insert_many(&fixture, 1000, 400);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), fixture_counters(&fixture).pages);
    CHECK_OK(mb_heap_drop(fixture.heap));
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 0);

    mb_heap *heap;
    CHECK_STATUS(mb_heap_open(fixture.disk, fixture.pool, FIXTURE_NAME, &heap), MB_ERR_NOT_FOUND);
    fixture_destroy(&fixture);
}

TEST(heap_faults, deleting_the_last_record_of_a_page_does_not_free_it_under_the_scan)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, FRAMES);
    fixture_insert_many(&fixture, 20, 900);

    mb_heap_scan *scan;
    mb_record record;
    CHECK_OK(mb_heap_scan_open(fixture.heap, NULL, &scan));
    for (size_t i = 0; i < 20; i++) {
        CHECK_OK(mb_heap_scan_next(scan, &record));
        CHECK_OK(fixture_delete(&fixture, fixture_identify(&fixture, &record)));
        CHECK_STATUS(mb_pool_free_page(fixture.pool, record.id.page), MB_ERR_PINNED);
    }
    CHECK_STATUS(mb_heap_scan_next(scan, &record), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_heap_scan_close(scan));
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}
