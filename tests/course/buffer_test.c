/* What the courses check in a buffer manager. */
#include "tests/course/buffer_fixture.h"

#include <string.h>

BUFFER_SCENARIO(one_page_more_than_the_pool_holds_is_read_back)
{
    const mb_page_id first = make_stamped_pages(on, on->frames + 1);
    check_stamped_pages(on, first, on->frames + 1);
    free_pages(on, first, on->frames + 1);
}

BUFFER_SCENARIO(a_full_pool_refuses_one_more_pin)
{
    const mb_page_id other = make_stamped_pages(on, 1);
    mb_page pages[MOST_FRAMES];
    mb_page extra;
    pin_new_pages(on, pages, on->frames);
    CHECK_EQUAL(pool_counters(on).unpinned_frames, 0);
    CHECK_STATUS(mb_pool_pin(on->pool, other, 0, &extra), MB_ERR_POOL_FULL);
    free_pinned_pages(on, pages, on->frames);
    check_stamped_pages(on, other, 1);
    free_pages(on, other, 1);
}

BUFFER_SCENARIO(a_page_pinned_twice_cannot_be_freed)
{
    mb_page one;
    mb_page two;
    CHECK_OK(mb_pool_new_page(on->pool, 1, &one));
    CHECK_OK(mb_pool_pin(on->pool, one.id, 0, &two));
    CHECK_STATUS(mb_pool_free_page(on->pool, one.id), MB_ERR_PINNED);
    CHECK_STATUS(mb_pool_free_pinned(on->pool, &one), MB_ERR_PINNED);
    CHECK_OK(mb_pool_unpin(on->pool, &two, MB_CLEAN));
    CHECK_STATUS(mb_pool_free_page(on->pool, one.id), MB_ERR_PINNED);
    CHECK_OK(mb_pool_free_pinned(on->pool, &one));
}

BUFFER_SCENARIO(a_second_unpin_is_refused)
{
    mb_page page;
    CHECK_OK(mb_pool_new_page(on->pool, 1, &page));
    mb_page copy = page;
    const mb_page_id id = page.id;
    CHECK_OK(mb_pool_unpin(on->pool, &page, MB_CLEAN));
    CHECK_THAT(page.data == NULL, "expected the unpin to clear the mb_page");
    CHECK_STATUS(mb_pool_unpin(on->pool, &page, MB_CLEAN), MB_ERR_NOT_PINNED);
    CHECK_STATUS(mb_pool_unpin(on->pool, &copy, MB_CLEAN), MB_ERR_NOT_PINNED);
    free_pages(on, id, 1);
}

BUFFER_SCENARIO(pinned_pages_stay_while_others_come_and_go)
{
    enum { EVERY = 20 };
    const uint32_t count = on->frames + 10;
    mb_page pages[MOST_FRAMES + 10];
    mb_page_id ids[MOST_FRAMES + 10];
    for (uint32_t i = 0; i < count; i++) {
        CHECK_OK(mb_pool_new_page(on->pool, 1, &pages[i]));
        ids[i] = pages[i].id;
        stamp(&pages[i]);
        if (i % EVERY != 0) {
            CHECK_OK(mb_pool_unpin(on->pool, &pages[i], MB_DIRTY));
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        check_stamped_pages(on, ids[i], 1);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (i % EVERY == 0) {
            check_stamp(&pages[i]);
            CHECK_OK(mb_pool_unpin(on->pool, &pages[i], MB_DIRTY));
        }
        free_pages(on, ids[i], 1);
    }
}

BUFFER_SCENARIO(a_page_that_is_not_allocated_cannot_be_pinned)
{
    mb_page page;
    const mb_page_id freed = make_stamped_pages(on, 1);
    CHECK_STATUS(mb_pool_pin(on->pool, freed + 1, 0, &page), MB_ERR_NOT_ALLOCATED);
    free_pages(on, freed, 1);
    CHECK_STATUS(mb_pool_pin(on->pool, freed, 0, &page), MB_ERR_NOT_ALLOCATED);
    CHECK_STATUS(mb_pool_pin(on->pool, freed, MB_PIN_BLANK, &page), MB_ERR_NOT_ALLOCATED);
    CHECK_STATUS(mb_pool_free_page(on->pool, freed), MB_ERR_NOT_ALLOCATED);
}

BUFFER_SCENARIO(a_filled_database_reaches_the_disk_and_is_zero_when_new_again)
{
    enum { FILL = 0xA5 };
    /* At light effort the large database is filled only in part. */
    const uint32_t count = on->max_pages > 1000 ? test_effort(250, 20000, 20000) : on->max_pages;
    mb_page page;
    for (uint32_t i = 0; i < count; i++) {
        CHECK_OK(mb_pool_new_page(on->pool, 1, &page));
        memset(page.data, FILL, PAGE_SIZE);
        CHECK_OK(mb_pool_unpin(on->pool, &page, MB_DIRTY));
    }
    if (count == on->max_pages) {
        CHECK_STATUS(mb_pool_new_page(on->pool, 1, &page), MB_ERR_NO_SPACE);
    }
    CHECK_OK(mb_pool_flush_all(on->pool));
    for (mb_page_id id = 1; id <= count; id++) {
        uint8_t data[PAGE_SIZE];
        CHECK_OK(mb_disk_read(on->disk, id, data));
        check_filled(data, FILL);
    }
    free_pages(on, 1, count);

    mb_page pages[MOST_FRAMES];
    const uint32_t frames = on->frames;
    pin_new_pages(on, pages, frames);
    for (uint32_t i = 0; i < frames; i++) {
        check_filled(pages[i].data, 0);
    }
    free_pinned_pages(on, pages, frames);
}

BUFFER_SCENARIO(a_change_survives_a_clean_unpin_and_eviction)
{
    const mb_page_id id = make_stamped_pages(on, 1);
    check_stamped_pages(on, id, 1);
    evict_everything(on);
    check_stamped_pages(on, id, 1);
    free_pages(on, id, 1);
}

BUFFER_SCENARIO(a_change_survives_rebuilding_the_pool)
{
    const mb_page_id first = make_stamped_pages(on, 3);
    rebuild_pool(on);
    check_stamped_pages(on, first, 3);
    free_pages(on, first, 3);
}

BUFFER_SCENARIO(a_second_pin_has_the_same_address_and_no_read)
{
    const mb_page_id id = make_stamped_pages(on, 1);
    rebuild_pool(on);
    const uint64_t reads = disk_counters(on).reads;
    mb_page one;
    mb_page two;
    CHECK_OK(mb_pool_pin(on->pool, id, 0, &one));
    CHECK_OK(mb_pool_pin(on->pool, id, 0, &two));
    CHECK(one.data == two.data);
    CHECK_EQUAL(disk_counters(on).reads - reads, 1);
    CHECK_EQUAL(frame_info(on, one.frame).pin_count, 2);
    CHECK_EQUAL(pool_counters(on).hits, 1);
    CHECK_EQUAL(pool_counters(on).misses, 1);
    CHECK_OK(mb_pool_unpin(on->pool, &two, MB_CLEAN));
    CHECK_OK(mb_pool_free_pinned(on->pool, &one));
}

BUFFER_SCENARIO(a_clean_page_is_never_written)
{
    const uint32_t count = on->frames + 5;
    const mb_page_id first = make_stamped_pages(on, count);
    CHECK_OK(mb_pool_flush_all(on->pool));
    const uint64_t writes = disk_counters(on).writes;
    check_stamped_pages(on, first, count);
    CHECK_OK(mb_pool_flush_page(on->pool, first + count - 1));
    CHECK_OK(mb_pool_flush_all(on->pool));
    rebuild_pool(on);
    CHECK_EQUAL(disk_counters(on).writes - writes, 0);
    free_pages(on, first, count);
}

BUFFER_SCENARIO(flushing_a_pinned_page_writes_it_and_keeps_its_pin)
{
    mb_page page;
    CHECK_OK(mb_pool_new_page(on->pool, 1, &page));
    memset(page.data, 7, PAGE_SIZE);
    CHECK_OK(mb_pool_mark_dirty(on->pool, &page));
    CHECK_OK(mb_pool_flush_page(on->pool, page.id));

    uint8_t data[PAGE_SIZE];
    CHECK_OK(mb_disk_read(on->disk, page.id, data));
    check_filled(data, 7);
    CHECK_EQUAL(frame_info(on, page.frame).pin_count, 1);
    CHECK(!frame_info(on, page.frame).dirty);
    CHECK_OK(mb_pool_free_pinned(on->pool, &page));
}

BUFFER_SCENARIO(a_miss_takes_the_lowest_free_frame)
{
    mb_page pages[5];
    pin_new_pages(on, pages, 5);
    for (mb_frame_id frame = 0; frame < 5; frame++) {
        CHECK_EQUAL(pages[frame].frame, frame);
    }
    free_pinned_pages(on, &pages[1], 3);
    pin_new_pages(on, &pages[1], 3);
    for (mb_frame_id frame = 0; frame < 5; frame++) {
        CHECK_EQUAL(pages[frame].frame, frame);
    }
    free_pinned_pages(on, pages, 5);
}

BUFFER_SCENARIO(a_blank_pin_skips_the_read_and_is_dirty)
{
    /* The page gets the frame that the other one has left, so zeros do not come by chance. */
    const mb_page_id id = make_stamped_pages(on, 2);
    rebuild_pool(on);
    check_stamped_pages(on, id + 1, 1);
    free_pages(on, id + 1, 1);
    const uint64_t reads = disk_counters(on).reads;
    mb_page page;
    CHECK_OK(mb_pool_pin(on->pool, id, MB_PIN_BLANK, &page));
    CHECK_EQUAL(disk_counters(on).reads - reads, 0);
    check_filled(page.data, 0);
    CHECK(frame_info(on, page.frame).dirty);
    CHECK_OK(mb_pool_free_pinned(on->pool, &page));
}
