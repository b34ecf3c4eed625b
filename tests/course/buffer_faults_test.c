/* Faults that buffer managers written for the courses are known to have. */
#include "tests/course/buffer_fixture.h"

BUFFER_SCENARIO(a_failed_read_gives_its_frame_back)
{
    const mb_page_id id = make_stamped_pages(on, 1);
    rebuild_pool(on);
    on->reads_fail = true;
    for (int attempt = 0; attempt < 3; attempt++) {
        mb_page page;
        CHECK_STATUS(mb_pool_pin(on->pool, id, 0, &page), MB_ERR_IO);
    }
    on->reads_fail = false;
    CHECK(!frame_info(on, 0).valid);
    evict_everything(on); /* needs every frame */
    check_stamped_pages(on, id, 1);
    free_pages(on, id, 1);
}

BUFFER_SCENARIO(a_failed_write_back_keeps_the_page_dirty)
{
    const mb_page_id first = make_stamped_pages(on, on->frames);
    mb_page page;
    on->writes_fail = true;
    CHECK_STATUS(mb_pool_new_page(on->pool, 1, &page), MB_ERR_IO);
    CHECK_STATUS(mb_pool_flush_page(on->pool, first), MB_ERR_IO);
    CHECK_STATUS(mb_pool_flush_all(on->pool), MB_ERR_IO);
    on->writes_fail = false;
    for (mb_frame_id frame = 0; frame < on->frames; frame++) {
        CHECK(frame_info(on, frame).dirty);
    }
    CHECK_OK(mb_pool_new_page(on->pool, 1, &page));
    CHECK_OK(mb_pool_free_pinned(on->pool, &page));
    rebuild_pool(on);
    check_stamped_pages(on, first, on->frames);
    free_pages(on, first, on->frames);
}

BUFFER_SCENARIO(new_page_on_a_full_pool_gives_exactly_its_run_back)
{
    mb_page pages[MOST_FRAMES];
    mb_page extra;
    pin_new_pages(on, pages, on->frames);
    CHECK_STATUS(mb_pool_new_page(on->pool, 5, &extra), MB_ERR_POOL_FULL);
    CHECK_EQUAL(disk_counters(on).allocated_pages, on->frames);
    free_pinned_pages(on, pages, on->frames); /* fails if one of these was given back instead */
}

BUFFER_SCENARIO(a_new_page_never_shows_an_earlier_page)
{
    const mb_page_id earlier = make_stamped_pages(on, 1);
    CHECK_OK(mb_pool_flush_all(on->pool));
    free_pages(on, earlier, 1);

    mb_page page;
    CHECK_OK(mb_pool_new_page(on->pool, 1, &page));
    CHECK_EQUAL(page.id, earlier);
    check_filled(page.data, 0);
    CHECK_OK(mb_pool_unpin(on->pool, &page, MB_CLEAN));
    evict_everything(on);
    CHECK_OK(mb_pool_pin(on->pool, earlier, 0, &page));
    check_filled(page.data, 0);
    CHECK_OK(mb_pool_free_pinned(on->pool, &page));
}

BUFFER_SCENARIO(a_page_pinned_by_a_hit_is_not_evicted)
{
    const mb_page_id id = make_stamped_pages(on, 1);
    mb_page page;
    CHECK_OK(mb_pool_pin(on->pool, id, 0, &page));

    mb_page others[MOST_FRAMES];
    mb_page extra;
    pin_new_pages(on, others, on->frames - 1);
    CHECK_STATUS(mb_pool_new_page(on->pool, 1, &extra), MB_ERR_POOL_FULL);
    check_stamp(&page);
    free_pinned_pages(on, others, on->frames - 1);
    CHECK_OK(mb_pool_free_pinned(on->pool, &page));
}

BUFFER_SCENARIO(flushing_does_not_evict)
{
    /* The pages before it make sure that its id is not also its frame's number. */
    const mb_page_id first = make_stamped_pages(on, 4);
    const mb_page_id id = first + 3;
    rebuild_pool(on);
    mb_page page;
    CHECK_OK(mb_pool_pin(on->pool, id, 0, &page));
    CHECK_OK(mb_pool_mark_dirty(on->pool, &page));
    CHECK_OK(mb_pool_flush_page(on->pool, id));
    CHECK_OK(mb_pool_unpin(on->pool, &page, MB_DIRTY));
    CHECK_OK(mb_pool_flush_all(on->pool));
    check_stamped_pages(on, id, 1);
    CHECK_EQUAL(pool_counters(on).misses, 1);
    free_pages(on, first, 4);
}
