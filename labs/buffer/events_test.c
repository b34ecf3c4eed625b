/* What a buffer manager tells its policy, what it does with the answer, and what it counts. The
 * policy here is a spy: it notes each event and proposes whatever the test says. */
#include "policy/text.h"
#include "tests/support/harness.h"

#include <inttypes.h>
#include <minibase/buffer.h>

enum { FRAMES = 2, PAGE_BYTES = 512 };

static char heard[1024]; /* since the test last looked */
static mb_frame_id proposal;
static mb_device *device;
static mb_pool *pool;

static mb_status spy_create(const mb_policy_setup *setup, void **self)
{
    *self = setup->context;
    return MB_OK;
}

static void spy_destroy(void *self)
{
    (void)self;
}

static void spy_state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                              unsigned flags)
{
    static const char *const states[] = {"LOADED",   "PINNED",  "REPINNED",
                                         "UNPINNED", "EVICTED", "FREE"};
    CHECK(state <= MB_FRAME_FREE);
    mb_text_append(self, sizeof heard, "%s page %" PRIu64, states[state], page);
    if (frame != MB_NO_FRAME) {
        mb_text_append(self, sizeof heard, " in frame %u", frame + 1);
    }
    mb_text_append(self, sizeof heard, "%s; ", (flags & MB_PIN_SCAN) != 0 ? " by a scan" : "");
}

static mb_frame_id spy_pick_victim(void *self, mb_page_id incoming)
{
    mb_text_append(self, sizeof heard, "asked for room for page %" PRIu64 "; ", incoming);
    return proposal;
}

static const mb_policy_type spy = {.interface_version = MB_POLICY_INTERFACE,
                                   .name = "spy",
                                   .create = spy_create,
                                   .destroy = spy_destroy,
                                   .state_changed = spy_state_changed,
                                   .pick_victim = spy_pick_victim};

#define CHECK_HEARD(events)                                                                        \
    (test_check_text(__FILE__, __LINE__, "what the policy heard", heard, events), heard[0] = '\0')

static void start(void)
{
    heard[0] = '\0';
    const mb_pool_options options = {
        .frames = FRAMES, .policy_type = &spy, .policy_context = heard};
    CHECK_OK(mb_null_device_create(PAGE_BYTES, &device));
    CHECK_OK(mb_pool_create(device, &options, &pool));
}

static void finish(void)
{
    CHECK_OK(mb_pool_destroy(pool));
    mb_device_close(device);
}

static void touch(mb_page_id id, mb_unpin_mode mode)
{
    mb_page page;
    CHECK_OK(mb_pool_pin(pool, id, 0, &page));
    CHECK_OK(mb_pool_unpin(pool, &page, mode));
}

TEST(events, pins_and_unpins)
{
    start();
    mb_page outer;
    mb_page inner;
    CHECK_OK(mb_pool_pin(pool, 17, MB_PIN_SCAN, &outer));
    CHECK_HEARD("LOADED page 17 in frame 1 by a scan; ");
    CHECK_OK(mb_pool_pin(pool, 17, MB_PIN_SCAN, &inner));
    CHECK_HEARD("REPINNED page 17 in frame 1 by a scan; ");
    CHECK_OK(mb_pool_unpin(pool, &inner, MB_DIRTY));
    CHECK_OK(mb_pool_flush_all(pool));
    CHECK_HEARD("");
    CHECK_OK(mb_pool_unpin(pool, &outer, MB_CLEAN));
    CHECK_HEARD("UNPINNED page 17 in frame 1; ");
    CHECK_OK(mb_pool_pin(pool, 17, MB_PIN_SCAN, &outer));
    CHECK_HEARD("PINNED page 17 in frame 1 by a scan; ");
    CHECK_OK(mb_pool_unpin(pool, &outer, MB_CLEAN));
    finish();
}

TEST(events, evictions_and_frees)
{
    start();
    touch(11, MB_CLEAN);
    heard[0] = '\0';
    touch(12, MB_DIRTY);
    CHECK_HEARD("LOADED page 12 in frame 2; UNPINNED page 12 in frame 2; ");

    mb_page page;
    proposal = 1;
    CHECK_OK(mb_pool_pin(pool, 13, 0, &page));
    CHECK_HEARD("asked for room for page 13; EVICTED page 12 in frame 2; "
                "LOADED page 13 in frame 2; ");
    CHECK_EQUAL(mb_pool_find_frame(pool, 12), MB_NO_FRAME);
    CHECK_OK(mb_pool_free_pinned(pool, &page));
    CHECK_HEARD("FREE page 13 in frame 2; ");
    CHECK_THAT(page.data == NULL, "expected mb_pool_free_pinned to clear the mb_page");
    CHECK_OK(mb_pool_free_page(pool, 11));
    CHECK_HEARD("FREE page 11 in frame 1; ");
    CHECK_OK(mb_pool_free_page(pool, 12));
    CHECK_HEARD("FREE page 12; ");
    finish();
}

TEST(events, a_bad_victim_is_refused)
{
    start();
    mb_page held;
    mb_page page;
    CHECK_OK(mb_pool_pin(pool, 11, 0, &held));
    touch(12, MB_CLEAN);
    test_context("the policy proposed a pinned frame");
    proposal = held.frame;
    CHECK_STATUS(mb_pool_pin(pool, 13, 0, &page), MB_ERR_POLICY);
    test_context("the policy proposed a frame past the last");
    proposal = FRAMES;
    CHECK_STATUS(mb_pool_pin(pool, 13, 0, &page), MB_ERR_POLICY);
    CHECK_OK(mb_pool_unpin(pool, &held, MB_CLEAN));
    finish();
}

TEST(events, everything_is_counted)
{
    start();
    proposal = 0;
    touch(11, MB_DIRTY);
    touch(12, MB_DIRTY);
    for (int round = 0; round < 5; round++) {
        touch(12, MB_CLEAN);
    }
    touch(13, MB_CLEAN); /* evicts 11, which is dirty */
    touch(14, MB_DIRTY); /* evicts 13, which is not */
    CHECK_OK(mb_pool_flush_page(pool, 12));
    touch(12, MB_DIRTY);
    CHECK_OK(mb_pool_flush_all(pool));
    mb_page page;
    proposal = MB_NO_FRAME; /* a pin that fails is neither a hit nor a miss */
    CHECK_STATUS(mb_pool_pin(pool, 15, 0, &page), MB_ERR_POOL_FULL);

    mb_pool_counters counters;
    CHECK_OK(mb_pool_get_counters(pool, &counters));
    CHECK_EQUAL(counters.hits, 6);
    CHECK_EQUAL(counters.misses, 4);
    CHECK_EQUAL(counters.evictions, 2);
    CHECK_EQUAL(counters.write_backs, 1);
    CHECK_EQUAL(counters.flushes, 3);
    finish();
}
