/* Each call of the pool, at the edges that the course suite does not reach. */
#include "base/page_table.h"
#include "tests/buffer/rig.h"

#include <string.h>

TEST(create, defaults_are_1024_frames_and_clock)
{
    mb_device *device;
    mb_pool *pool;
    CHECK_OK(mb_null_device_create(4096, &device));
    CHECK_OK(mb_pool_create(device, NULL, &pool));
    CHECK_EQUAL(mb_pool_frame_count(pool), 1024);
    CHECK_EQUAL(mb_pool_page_size(pool), 4096);
    CHECK(mb_pool_device(pool) == device);
    CHECK_TEXT(mb_policy_label(mb_pool_policy(pool)), "clock");
    CHECK_OK(mb_pool_destroy(pool));
    mb_device_close(device);
}

TEST(null_device, hands_out_each_id_once_and_stores_nothing)
{
    mb_device *device;
    mb_pool *pool;
    mb_page page;
    CHECK_OK(mb_null_device_create(8, &device));
    CHECK_OK(mb_pool_create(device, &(mb_pool_options){.frames = 1}, &pool));
    CHECK_OK(mb_pool_new_page(pool, 3, &page));
    CHECK_EQUAL(page.id, 1);
    memcpy(page.data, "changed", 8);
    CHECK_OK(mb_pool_unpin(pool, &page, MB_DIRTY));

    CHECK_OK(mb_pool_free_page(pool, 3));
    CHECK_STATUS(mb_pool_new_page(pool, UINT64_MAX - 3, &page), MB_ERR_NO_SPACE);
    CHECK_OK(mb_pool_new_page(pool, 1, &page));
    CHECK_EQUAL(page.id, 4);
    CHECK_OK(mb_pool_unpin(pool, &page, MB_CLEAN));

    CHECK_OK(mb_pool_pin(pool, 1, 0, &page));
    CHECK_TEXT(page.data, "");
    CHECK_OK(mb_pool_unpin(pool, &page, MB_CLEAN));
    CHECK_OK(mb_pool_destroy(pool));
    mb_device_close(device);
}

TEST(create, refuses_what_cannot_work)
{
    rig *const r = rig_create(1, (mb_pool_options){.frames = 1});
    mb_pool *pool = r->pool;
    mb_device device = r->device;
    CHECK_STATUS(mb_pool_create(&device, &(mb_pool_options){.frames = UINT32_MAX}, &pool),
                 MB_ERR_ARGUMENT);
    CHECK(pool == NULL);
    CHECK_STATUS(mb_pool_create(&device, &(mb_pool_options){.policy = "best"}, &pool),
                 MB_ERR_ARGUMENT);
    device.deallocate = NULL;
    CHECK_STATUS(mb_pool_create(&device, NULL, &pool), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_pool_create(&(mb_device){0}, NULL, &pool), MB_ERR_ARGUMENT);
    rig_destroy(r);
}

TEST(create, pages_are_aligned_and_do_not_overlap)
{
    enum { FRAMES = 13 };
    rig *const r = rig_create(FRAMES, (mb_pool_options){.frames = FRAMES});
    mb_page pages[FRAMES];
    for (uint32_t i = 0; i < FRAMES; i++) {
        pages[i] = rig_pin(r, i + 1);
        CHECK_EQUAL((uintptr_t)pages[i].data % 64, 0);
    }
    for (uint32_t i = 0; i < FRAMES; i++) {
        CHECK(memcmp(pages[i].data, r->pages[i + 1], RIG_PAGE_SIZE) == 0);
        rig_unpin(r, &pages[i]);
    }
    rig_destroy(r);
}

TEST(arguments, null_is_an_error_and_never_a_crash)
{
    mb_page page = {0};
    const mb_status results[] = {
        mb_pool_create(NULL, NULL, NULL),
        mb_pool_pin(NULL, 1, 0, &page),
        mb_pool_unpin(NULL, &page, MB_CLEAN),
        mb_pool_mark_dirty(NULL, &page),
        mb_pool_new_page(NULL, 1, &page),
        mb_pool_free_page(NULL, 1),
        mb_pool_free_pinned(NULL, &page),
        mb_pool_flush_page(NULL, 1),
        mb_pool_flush_all(NULL),
        mb_pool_sync(NULL),
        mb_pool_rollback(NULL),
        mb_pool_touch(NULL, 1),
        mb_pool_begin_update(NULL),
        mb_pool_end_update(NULL),
        mb_pool_try_latch(NULL, &page, MB_LATCH_SHARED),
        mb_pool_prefetch(NULL, 1, 1, 0),
        mb_pool_latch(NULL, &page, MB_LATCH_SHARED),
        mb_pool_unlatch(NULL, &page),
        mb_pool_get_counters(NULL, NULL),
        mb_pool_get_frame(NULL, 0, NULL),
        mb_pool_add_observer(NULL, NULL, NULL),
        mb_pool_remove_observer(NULL, NULL, NULL),
        mb_recorder_start(NULL, NULL, NULL),
        mb_recorder_phase(NULL, "a"),
    };
    for (size_t i = 0; i < sizeof results / sizeof results[0]; i++) {
        test_context("call %zu", i);
        CHECK_STATUS(results[i], MB_ERR_ARGUMENT);
    }
    CHECK_EQUAL(mb_pool_find_frame(NULL, 1), MB_NO_FRAME);
    CHECK_OK(mb_pool_destroy(NULL));
    CHECK_OK(mb_recorder_stop(NULL));
    mb_pool_discard(NULL);
}

TEST(arguments, values_out_of_range_change_nothing)
{
    rig *const r = rig_create(2, (mb_pool_options){.frames = 2});
    mb_page page = rig_pin(r, 1);
    mb_page other;
    mb_frame_info info;
    CHECK_STATUS(mb_pool_pin(r->pool, 1, 4, &other), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_pool_pin(r->pool, 1, 0, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_pool_pin(r->pool, MB_NO_PAGE, 0, &other), MB_ERR_NOT_ALLOCATED);
    CHECK_STATUS(mb_pool_free_page(r->pool, MB_NO_PAGE), MB_ERR_NOT_ALLOCATED);
    CHECK_STATUS(mb_pool_new_page(r->pool, 0, &other), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_pool_unpin(r->pool, &page, (mb_unpin_mode)2), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_pool_latch(r->pool, &page, (mb_latch_mode)2), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_pool_prefetch(r->pool, 1, 1, MB_PIN_BLANK), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_pool_get_frame(r->pool, 2, &info), MB_ERR_ARGUMENT);
    CHECK_EQUAL(rig_frame(r, 0).pin_count, 1);
    rig_unpin(r, &page);
    rig_destroy(r);
}

static void check_holds_no_pin(rig *r, mb_page page)
{
    CHECK_STATUS(mb_pool_unpin(r->pool, &page, MB_DIRTY), MB_ERR_NOT_PINNED);
    CHECK_STATUS(mb_pool_mark_dirty(r->pool, &page), MB_ERR_NOT_PINNED);
    CHECK_STATUS(mb_pool_free_pinned(r->pool, &page), MB_ERR_NOT_PINNED);
}

TEST(handles, only_a_live_pin_of_this_pool_is_taken)
{
    for (int thread_safe = 0; thread_safe < 2; thread_safe++) {
        rig *const r = rig_create(2, (mb_pool_options){.frames = 1, .thread_safe = thread_safe});
        rig *const other = rig_create(2, (mb_pool_options){.frames = 1});
        mb_page page = rig_pin(r, 1);
        const mb_page stale = page;
        rig_unpin(r, &page);
        rig_read(r, 1);
        check_holds_no_pin(r, stale);

        rig_read(r, 2);
        page = rig_pin(r, 2); /* in the same frame */
        mb_page foreign = rig_pin(other, 2);
        check_holds_no_pin(r, stale);
        check_holds_no_pin(r, foreign);
        check_holds_no_pin(r, (mb_page){0});
        CHECK_STATUS(mb_pool_latch(r->pool, &foreign, MB_LATCH_SHARED), MB_ERR_NOT_PINNED);
        CHECK_STATUS(mb_pool_unlatch(r->pool, &foreign), MB_ERR_NOT_PINNED);
        CHECK(!rig_frame(r, 0).dirty);
        rig_unpin(r, &page);
        rig_unpin(other, &foreign);
        rig_destroy(other);
        rig_destroy(r);
    }
}

TEST(pin, a_page_that_does_not_exist_evicts_nothing)
{
    rig *const r = rig_create(1, (mb_pool_options){.frames = 1});
    mb_page page;
    rig_write(r, 1, 9);
    CHECK_STATUS(mb_pool_pin(r->pool, 5, 0, &page), MB_ERR_NOT_ALLOCATED);
    CHECK(page.data == NULL);
    CHECK_EQUAL(mb_pool_find_frame(r->pool, 1), 0);
    CHECK_EQUAL(r->writes, 0);
    rig_destroy(r);
}

TEST(pin, a_blank_hit_keeps_the_bytes_and_stays_clean)
{
    rig *const r = rig_create(3, (mb_pool_options){.frames = 1});
    mb_page page;
    rig_read(r, 3);
    CHECK_OK(mb_pool_pin(r->pool, 3, MB_PIN_BLANK, &page));
    CHECK_EQUAL(*(const uint8_t *)page.data, 3);
    CHECK(!rig_frame(r, 0).dirty);
    rig_unpin(r, &page);
    rig_destroy(r);
}

static uint32_t longest_chain(const mb_page_table *table, uint32_t slots)
{
    uint32_t longest = 0;
    for (uint32_t first = 0; first < slots; first++) {
        uint32_t length = 0;
        for (uint32_t slot = first; slot != MB_NO_SLOT; slot = table->entries[slot].next) {
            length++;
        }
        longest = MB_MAX(longest, length);
    }
    return longest;
}

TEST(page_table, no_stride_of_ids_makes_its_chains_long)
{
    enum { SLOTS = 2000 };
    /* Fibonacci numbers, powers of two, and the inverse of the first multiplier. */
    static const uint64_t strides[] = {1,
                                       2971215073,
                                       1836311903,
                                       102334155,
                                       832040,
                                       4096,
                                       UINT64_C(1) << 32,
                                       UINT64_C(1) << 52,
                                       UINT64_C(0xF1DE83E19937733D)};
    for (size_t s = 0; s < MB_COUNT_OF(strides); s++) {
        test_context("stride %zu", s);
        mb_page_table table;
        CHECK_OK(mb_page_table_init(&table, SLOTS));
        for (uint32_t slot = 0; slot < SLOTS; slot++) {
            mb_page_table_insert(&table, slot * strides[s], slot);
        }
        for (uint32_t slot = 0; slot < SLOTS; slot++) {
            CHECK_EQUAL(mb_page_table_find(&table, slot * strides[s]), slot);
        }
        CHECK(longest_chain(&table, SLOTS) <= 10);
        mb_page_table_release(&table);
    }
}

TEST(new_page, hides_a_page_that_was_freed_behind_the_pool)
{
    for (uint64_t count = 2; count <= 5;
         count += 3) { /* a run within the pool's size, and past it */
        rig *const r = rig_create(2, (mb_pool_options){.frames = 3});
        rig_write(r, 1, 7);
        rig_write(r, 2, 7);
        r->allocated[1] = r->allocated[2] = false;
        mb_page page;
        CHECK_OK(mb_pool_new_page(r->pool, count, &page));
        CHECK_EQUAL(*(const uint8_t *)page.data, 0);
        CHECK_EQUAL(rig_read(r, 2), 0);
        rig_unpin(r, &page);
        rig_destroy(r);
    }
}

TEST(device, read_and_write_are_enough)
{
    rig *const r = rig_create(8, (mb_pool_options){.frames = 8});
    r->device = (mb_device){
        .context = r, .page_size = RIG_PAGE_SIZE, .read = r->device.read, .write = r->device.write};
    mb_page page;
    CHECK_OK(mb_pool_prefetch(r->pool, 1, 3, 0));
    rig_write(r, 1, 50);
    rig_write(r, 2, 51);
    CHECK_OK(mb_pool_sync(r->pool));
    CHECK_EQUAL(r->transfers, 5);
    CHECK_EQUAL(r->pages[2][0], 51);
    CHECK_STATUS(mb_pool_new_page(r->pool, 1, &page), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_pool_free_page(r->pool, 1), MB_ERR_ARGUMENT);
    rig_destroy(r);
}

TEST(flush, all_goes_in_order_of_id_and_many_to_a_call)
{
    enum { PAGES = 600 };
    rig *const r = rig_create(PAGES, (mb_pool_options){.frames = PAGES});
    for (mb_page_id id = PAGES; id > 0; id--) {
        rig_write(r, id, 1);
    }
    r->transfers = 0;
    CHECK_OK(mb_pool_flush_all(r->pool));
    CHECK_EQUAL(r->writes, PAGES);
    CHECK_EQUAL(r->transfers, 3);
    CHECK_EQUAL(r->syncs, 0);
    CHECK_EQUAL(rig_counters(r).flushes, PAGES);
    rig_destroy(r);
}

TEST(flush, a_page_that_is_not_resident_need_only_exist)
{
    rig *const r = rig_create(1, (mb_pool_options){.frames = 1});
    CHECK_OK(mb_pool_flush_page(r->pool, 1));
    CHECK_STATUS(mb_pool_flush_page(r->pool, 2), MB_ERR_NOT_ALLOCATED);
    CHECK_EQUAL(r->transfers, 0);
    rig_destroy(r);
}

TEST(flush, sync_commits_nothing_after_a_failed_write)
{
    rig *const r = rig_create(1, (mb_pool_options){.frames = 1});
    rig_write(r, 1, 9);
    rig_fail(r, 1, false);
    CHECK_STATUS(mb_pool_sync(r->pool), MB_ERR_IO);
    CHECK_EQUAL(r->syncs, 0);
    CHECK_OK(mb_pool_sync(r->pool));
    CHECK_EQUAL(r->syncs, 1);
    CHECK_EQUAL(r->pages[1][0], 9);
    rig_destroy(r);
}

TEST(batch_writes, a_dirty_victim_takes_the_dirty_unpinned_pages_along)
{
    for (int thread_safe = 0; thread_safe < 2; thread_safe++) {
        rig *const r = rig_create(20, (mb_pool_options){.frames = 6,
                                                        .policy = "lru",
                                                        .thread_safe = thread_safe,
                                                        .batch_writes = true});
        for (mb_page_id id = 9; id > 4; id--) {
            rig_write(r, id, 77);
        }
        rig_read(r, 1);
        mb_page held = rig_pin(r, 7);
        r->transfers = 0;
        rig_read(r, 2);
        CHECK_EQUAL(r->transfers, 2);
        CHECK_EQUAL(r->writes, 4);
        CHECK_EQUAL(r->pages[7][0], 7);
        const mb_pool_counters counters = rig_counters(r);
        CHECK(counters.evictions == 1 && counters.write_backs == 1 && counters.flushes == 3);
        CHECK(!rig_frame(r, mb_pool_find_frame(r->pool, 5)).dirty);
        rig_unpin(r, &held);
        rig_destroy(r);
    }
}

TEST(batch_writes, a_call_has_at_most_256_pages_and_one_without_write_many)
{
    enum { FRAMES = 300 };
    for (int has_write_many = 0; has_write_many < 2; has_write_many++) {
        rig *const r =
            rig_create(FRAMES + 1, (mb_pool_options){.frames = FRAMES, .batch_writes = true});
        r->device.write_many = has_write_many ? r->device.write_many : NULL;
        for (mb_page_id id = FRAMES + 1; id > 0; id--) {
            rig_write(r, id, 1);
        }
        CHECK_EQUAL(r->writes, has_write_many ? 256 : 1);
        rig_destroy(r);
    }
}

TEST(prefetch, reads_runs_and_skips_what_is_resident_or_absent)
{
    rig *const r = rig_create(10, (mb_pool_options){.frames = 40});
    rig_write(r, 4, 99);
    r->allocated[8] = false;
    r->transfers = 0;
    CHECK_OK(mb_pool_prefetch(r->pool, 1, 15, MB_PIN_SCAN));
    CHECK_EQUAL(r->transfers, 2);
    CHECK_EQUAL(rig_counters(r).prefetches, 8);
    CHECK_EQUAL(rig_counters(r).pinned_frames, 0);
    CHECK_EQUAL(rig_read(r, 4), 99);
    CHECK_EQUAL(rig_read(r, 10), 10);
    CHECK_EQUAL(r->transfers, 2);
    rig_destroy(r);
}

TEST(prefetch, stays_within_half_the_frames_and_the_unpinned_ones)
{
    rig *const r = rig_create(50, (mb_pool_options){.frames = 4});
    CHECK_OK(mb_pool_prefetch(r->pool, 1, UINT64_MAX, 0));
    CHECK_OK(mb_pool_prefetch(r->pool, MB_NO_PAGE - 1, 2, 0));
    CHECK_EQUAL(r->reads, 2);
    mb_page pages[] = {rig_pin(r, 1), rig_pin(r, 2), rig_pin(r, 3)};
    CHECK_OK(mb_pool_prefetch(r->pool, 20, 2, 0));
    CHECK_EQUAL(rig_counters(r).prefetches, 3);
    for (size_t i = 0; i < 3; i++) {
        rig_unpin(r, &pages[i]);
    }
    rig_destroy(r);
}

TEST(destroy, flushes_and_names_the_leaked_pages)
{
    rig *const r = rig_create(30, (mb_pool_options){.frames = 30});
    rig_write(r, 7, 70);
    rig_pin(r, 7);
    for (mb_page_id id = 7; id < 27; id++) {
        rig_pin(r, id);
    }
    CHECK_STATUS(mb_pool_destroy(r->pool), MB_ERR_PINNED);
    CHECK_CONTAINS(mb_last_error(), "page 7 (2 pins), page 8 (1 pin),");
    CHECK_CONTAINS(mb_last_error(), "page 22 (1 pin) and 4 more");
    CHECK_EQUAL(r->pages[7][0], 70);
    CHECK(!r->abandoned);
    r->pool = NULL;
    rig_destroy(r);
}

TEST(destroy, discarding_writes_nothing_and_warns_the_device_of_a_lost_change)
{
    for (int dirty = 0; dirty < 2; dirty++) {
        rig *const r = rig_create(1, (mb_pool_options){.frames = 1});
        mb_page page = rig_pin(r, 1);
        CHECK_OK(mb_pool_unpin(r->pool, &page, dirty ? MB_DIRTY : MB_CLEAN));
        mb_pool_discard(r->pool);
        CHECK_EQUAL(r->writes, 0);
        CHECK_EQUAL(r->abandoned, dirty);
        r->pool = NULL;
        rig_destroy(r);
    }
}
