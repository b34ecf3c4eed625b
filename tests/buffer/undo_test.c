/* What a rollback keeps and what it refuses. The model and disk tests check what it drops. */
#include "tests/buffer/rig.h"

static rig *rig_with_syncs(bool thread_safe)
{
    rig *const r = rig_create(9, (mb_pool_options){.frames = 8, .thread_safe = thread_safe});
    rig_keep_syncs(r);
    return r;
}

TEST(rollback, keeps_exactly_the_pages_that_have_not_changed)
{
    for (int thread_safe = 0; thread_safe < 2; thread_safe++) {
        rig *const r = rig_with_syncs(thread_safe);
        rig_write(r, 1, 50);
        CHECK_OK(mb_pool_sync(r->pool));
        rig_read(r, 2);
        rig_write(r, 3, 50);
        CHECK_OK(mb_pool_flush_all(r->pool)); /* clean again, and yet changed */
        rig_write(r, 4, 50);
        CHECK_OK(mb_pool_rollback(r->pool));

        r->reads = 0;
        CHECK(rig_read(r, 1) == 50 && rig_read(r, 2) == 2);
        CHECK_EQUAL(r->reads, 0);
        CHECK(rig_read(r, 3) == 3 && rig_read(r, 4) == 4);
        CHECK_EQUAL(r->reads, 2);
        mb_pool_discard(r->pool);
        CHECK(!r->abandoned);
        r->pool = NULL;
        rig_destroy(r);
    }
}

TEST(rollback, changes_nothing_under_a_pin_or_on_a_device_that_cannot)
{
    for (int thread_safe = 0; thread_safe < 2; thread_safe++) {
        rig *const r = rig_with_syncs(thread_safe);
        rig_write(r, 1, 50);
        rig_read(r, 7);
        mb_page page = rig_pin(r, 7);
        CHECK_STATUS(mb_pool_rollback(r->pool), MB_ERR_PINNED);
        CHECK_CONTAINS(mb_last_error(), "page 7 (1 pin)");
        rig_unpin(r, &page);
        r->device.rollback = NULL;
        CHECK_STATUS(mb_pool_rollback(r->pool), MB_ERR_ARGUMENT);
        CHECK_CONTAINS(mb_last_error(), "cannot roll back");
        CHECK_EQUAL(rig_read(r, 1), 50);
        rig_destroy(r);
    }
}

static mb_status report_every_page(void *context, mb_changed_pages *changed, void *listener)
{
    (void)context;
    changed(listener, 0, UINT64_MAX);
    return MB_OK;
}

TEST(rollback, a_device_may_say_that_every_page_has_changed)
{
    rig *const r = rig_with_syncs(false);
    r->device.rollback = report_every_page;
    rig_read(r, 1);
    CHECK_OK(mb_pool_rollback(r->pool));
    CHECK_EQUAL(mb_pool_find_frame(r->pool, 1), MB_NO_FRAME);
    rig_destroy(r);
}
