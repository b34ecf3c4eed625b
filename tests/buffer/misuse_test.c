/* A mistake with a latch, an update or a read-only device fails at the call that makes it. */
#include "tests/buffer/rig.h"

#include <string.h>

enum { THREAD_SAFE = 1, CHECKED = 2 };

static mb_pool_options options_of(int kind)
{
    test_context("%s, %s", kind & THREAD_SAFE ? "thread-safe" : "plain",
                 kind & CHECKED ? "checked" : "unchecked");
    return (mb_pool_options){
        .frames = 2, .thread_safe = kind & THREAD_SAFE, .check_clean_unpins = kind & CHECKED};
}

/* ---- Latches ---- */

static void check_last_pin_is_kept(rig *r, mb_latch_mode mode)
{
    mb_page page = rig_pin(r, 1);
    CHECK_OK(mb_pool_latch(r->pool, &page, mode));
    rig_read(r, 1); /* another pin may come and go */
    CHECK_STATUS(mb_pool_unpin(r->pool, &page, MB_CLEAN), MB_ERR_LOCKED);
    CHECK_CONTAINS(mb_last_error(), "last pin of page 1");
    CHECK_STATUS(mb_pool_free_pinned(r->pool, &page), MB_ERR_LOCKED);
    CHECK_EQUAL(rig_frame(r, page.frame).pin_count, 1);
    CHECK_OK(mb_pool_unlatch(r->pool, &page));
    const mb_page stale = page;
    rig_unpin(r, &page);
    CHECK_STATUS(mb_pool_latch(r->pool, &stale, mode), MB_ERR_NOT_PINNED);
}

TEST(latch_mistakes, the_last_pin_of_a_latched_page_is_kept_and_a_leak_is_named)
{
    for (int kind = 1; kind < 4; kind++) {
        rig *const r = rig_create(3, options_of(kind));
        check_last_pin_is_kept(r, MB_LATCH_SHARED);
        check_last_pin_is_kept(r, MB_LATCH_EXCLUSIVE);

        rig_write(r, 2, 50);
        const mb_page pages[] = {rig_pin(r, 1), rig_pin(r, 2)};
        CHECK_OK(mb_pool_latch(r->pool, &pages[0], MB_LATCH_SHARED));
        CHECK_OK(mb_pool_latch(r->pool, &pages[1], MB_LATCH_EXCLUSIVE));
        CHECK_STATUS(mb_pool_destroy(r->pool), MB_ERR_PINNED);
        CHECK_CONTAINS(mb_last_error(),
                       "page 1 (1 pin, shared latch), page 2 (1 pin, exclusive latch)");
        CHECK_EQUAL(r->pages[2][0], 50);
        r->pool = NULL;
        rig_destroy(r);
    }
}

TEST(latch_mistakes, the_debug_option_reports_what_could_hang_in_both_kinds_of_pool)
{
    for (int variant = 0; variant < 4; variant++) {
        rig *const r = rig_create(1, options_of(CHECKED | variant % 2));
        const mb_latch_mode held = variant / 2 ? MB_LATCH_EXCLUSIVE : MB_LATCH_SHARED;
        mb_page page = rig_pin(r, 1);
        CHECK_STATUS(mb_pool_unlatch(r->pool, &page), MB_ERR_ARGUMENT);
        CHECK_OK(mb_pool_latch(r->pool, &page, held));
        CHECK_STATUS(mb_pool_latch(r->pool, &page, MB_LATCH_EXCLUSIVE), MB_ERR_LOCKED);
        CHECK_CONTAINS(mb_last_error(),
                       variant / 2 ? "exclusive latch of page 1" : "shared latch of page 1");
        CHECK_STATUS(mb_pool_latch(r->pool, &page, MB_LATCH_SHARED), MB_ERR_LOCKED);
        CHECK_STATUS(mb_pool_try_latch(r->pool, &page, MB_LATCH_SHARED), MB_ERR_LOCKED);
        CHECK_STATUS(mb_pool_flush_page(r->pool, 1), MB_ERR_LOCKED);
        CHECK_STATUS(mb_pool_flush_all(r->pool), MB_ERR_LOCKED);
        CHECK_STATUS(mb_pool_sync(r->pool), MB_ERR_LOCKED);
        CHECK_STATUS(mb_pool_begin_update(r->pool), MB_ERR_LOCKED);
        CHECK_OK(mb_pool_unlatch(r->pool, &page));
        CHECK_STATUS(mb_pool_unlatch(r->pool, &page), MB_ERR_ARGUMENT);
        CHECK_OK(mb_pool_sync(r->pool));
        rig_unpin(r, &page);
        rig_destroy(r);
    }
}

TEST(latch_mistakes, a_plain_pool_without_the_option_keeps_no_latches)
{
    rig *const r = rig_create(1, options_of(0));
    mb_page page = rig_pin(r, 1);
    CHECK_OK(mb_pool_latch(r->pool, &page, MB_LATCH_SHARED));
    CHECK_OK(mb_pool_try_latch(r->pool, &page, MB_LATCH_EXCLUSIVE));
    rig_unpin(r, &page);
    rig_destroy(r);
}

/* ---- Updates ---- */

TEST(update_mistakes, half_an_update_is_never_committed)
{
    for (int kind = 0; kind < 2; kind++) {
        rig *const r = rig_create(1, options_of(kind));
        CHECK_STATUS(mb_pool_end_update(r->pool), MB_ERR_ARGUMENT);
        CHECK_OK(mb_pool_begin_update(r->pool));
        CHECK_OK(mb_pool_begin_update(r->pool));
        CHECK_OK(mb_pool_end_update(r->pool));
        rig_write(r, 1, 50);
        CHECK_STATUS(mb_pool_sync(r->pool), MB_ERR_LOCKED);
        CHECK_EQUAL(r->writes + r->syncs, 0);
        CHECK_OK(mb_pool_flush_all(r->pool));
        CHECK_STATUS(mb_pool_destroy(r->pool), MB_ERR_LOCKED);
        CHECK(r->abandoned);
        r->pool = NULL;
        rig_destroy(r);
    }
}

/* ---- A read-only device ---- */

static rig *read_only_rig(int kind)
{
    rig *const r = rig_create(9, options_of(0));
    r->device.read_only = true;
    rig_replace_pool(r, options_of(kind));
    return r;
}

/* Both frames can still be used, and the device was never asked to change. */
static void check_unharmed(rig *r)
{
    CHECK_EQUAL(rig_read(r, 1), 1);
    mb_page pages[] = {rig_pin(r, 8), rig_pin(r, 9)};
    rig_unpin(r, &pages[0]);
    rig_unpin(r, &pages[1]);
    CHECK_OK(mb_pool_sync(r->pool));
    CHECK_EQUAL(r->writes, 0);
    rig_destroy(r);
}

TEST(read_only, each_call_that_announces_a_change_refuses_it)
{
    for (int kind = 0; kind < 4; kind++) {
        rig *const r = read_only_rig(kind);
        rig_read(r, 1);
        mb_page page = rig_pin(r, 1);
        memset(page.data, 50, RIG_PAGE_SIZE);
        CHECK_STATUS(mb_pool_unpin(r->pool, &page, MB_DIRTY), MB_ERR_READ_ONLY);
        CHECK_CONTAINS(mb_last_error(), "page 1");
        CHECK(page.data == NULL);
        CHECK_STATUS(mb_pool_pin(r->pool, 2, MB_PIN_BLANK, &page), MB_ERR_READ_ONLY);
        CHECK_STATUS(mb_pool_new_page(r->pool, 1, &page), MB_ERR_READ_ONLY);
        CHECK_STATUS(mb_pool_free_page(r->pool, 2), MB_ERR_READ_ONLY);
        if (kind & CHECKED) {
            page = rig_pin(r, 1);
            memset(page.data, 50, RIG_PAGE_SIZE);
            CHECK_STATUS(mb_pool_unpin(r->pool, &page, MB_CLEAN), MB_ERR_READ_ONLY);
        }
        check_unharmed(r);
    }
}

TEST(read_only, later_pins_get_the_stored_page_while_the_changed_one_is_still_pinned)
{
    for (int kind = 0; kind < 4; kind++) {
        rig *const r = read_only_rig(kind);
        mb_page pages[] = {rig_pin(r, 1), rig_pin(r, 1)};
        CHECK_OK(mb_pool_latch(r->pool, &pages[0], MB_LATCH_EXCLUSIVE));
        CHECK_STATUS(mb_pool_mark_dirty(r->pool, &pages[0]), MB_ERR_READ_ONLY);
        memset(pages[0].data, 50, RIG_PAGE_SIZE);
        CHECK_OK(mb_pool_unlatch(r->pool, &pages[0]));
        CHECK_EQUAL(rig_read(r, 1), 1);
        CHECK_EQUAL(rig_read(r, 2), 2);
        CHECK_STATUS(mb_pool_unpin(r->pool, &pages[0], MB_DIRTY), MB_ERR_READ_ONLY);
        CHECK_EQUAL(rig_counters(r).pinned_frames, 1);
        rig_unpin(r, &pages[1]);
        check_unharmed(r);
    }
}
