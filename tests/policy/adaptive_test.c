/* What `adaptive` promises on whole workloads. model_test.c checks its rule victim by victim. */
#include "base/compiler.h"
#include "policy/adaptive_ghosts.h"
#include "policy/text.h"
#include "tests/course/policy_rig.h"
#include "tests/support/allocations.h"
#include "tests/support/harness.h"

enum { FRAMES = 200, HOT = 140, TABLE = 1000, TABLE_PAGES = 4 * FRAMES };
enum { GHOSTS_TEXT_SIZE = 80 };

/* Uses `count` pages from `first` on, in order, and returns the hits. */
static uint32_t use_run(rig *pool, mb_page_id first, uint32_t count, unsigned flags)
{
    uint32_t hits = 0;
    for (uint32_t index = 0; index < count; index++) {
        hits += rig_use(pool, first + index, flags);
    }
    return hits;
}

/* Returns the hits of the last round. */
static uint32_t loop(rig *pool, mb_page_id first, uint32_t count, unsigned flags, uint32_t rounds)
{
    uint32_t hits = 0;
    for (uint32_t round = 0; round < rounds; round++) {
        hits = use_run(pool, first, count, flags);
    }
    return hits;
}

/* A full pool, in which the pages below HOT are hot. */
static rig *create_warm_pool(void)
{
    rig *const pool = rig_create("adaptive", FRAMES);
    use_run(pool, 20000, FRAMES, 0);
    CHECK_EQUAL(loop(pool, 0, HOT, 0, 4), HOT);
    return pool;
}

/* As mb_pool_prefetch does: all the pages are pinned at once. */
static void prefetch(rig *pool, mb_page_id first, uint32_t count, unsigned flags)
{
    for (uint32_t index = 0; index < count; index++) {
        rig_pin(pool, first + index, flags);
    }
    for (uint32_t index = 0; index < count; index++) {
        rig_unpin(pool, first + index);
    }
}

TEST(adaptive, scans_leave_the_hot_pages)
{
    rig *const pool = create_warm_pool();
    loop(pool, TABLE, TABLE_PAGES, MB_PIN_SCAN, 25);
    CHECK_EQUAL(use_run(pool, 0, HOT, 0), HOT);
    rig_destroy(pool);
}

TEST(adaptive, scans_do_not_make_a_page_hot_for_a_later_look_up)
{
    rig *const pool = create_warm_pool();
    loop(pool, TABLE, TABLE_PAGES, MB_PIN_SCAN, 3);
    use_run(pool, TABLE, TABLE_PAGES, 0);
    CHECK_EQUAL(use_run(pool, 0, HOT, 0), HOT);
    rig_destroy(pool);
}

TEST(adaptive, a_repeated_scan_soon_replaces_pages_that_were_used_once)
{
    rig *const pool = rig_create("adaptive", FRAMES);
    use_run(pool, 0, FRAMES, 0);
    CHECK(loop(pool, TABLE, HOT, MB_PIN_SCAN, 5) > HOT * 9 / 10);
    rig_destroy(pool);
}

TEST(adaptive, prefetched_scans_find_their_pages_and_leave_the_hot_ones)
{
    static const uint32_t batches[] = {1, 8, 32};
    for (size_t index = 0; index < MB_COUNT_OF(batches); index++) {
        const uint32_t batch = batches[index];
        test_context("batches of %u", batch);
        rig *const pool = create_warm_pool();
        for (uint32_t done = 0; done < 3 * TABLE_PAGES; done += batch) {
            prefetch(pool, TABLE + done % TABLE_PAGES, batch, MB_PIN_SCAN);
            CHECK_EQUAL(use_run(pool, TABLE + done % TABLE_PAGES, batch, MB_PIN_SCAN), batch);
        }
        CHECK_EQUAL(use_run(pool, 0, HOT, 0), HOT);
        rig_destroy(pool);
    }
}

TEST(adaptive, a_scan_may_read_ahead_page_by_page)
{
    enum { AHEAD = 4 };
    rig *const pool = create_warm_pool();
    use_run(pool, TABLE, AHEAD, MB_PIN_SCAN);
    for (mb_page_id page = TABLE; page < TABLE + TABLE_PAGES; page++) {
        prefetch(pool, page + AHEAD, 1, MB_PIN_SCAN);
        CHECK(rig_use(pool, page, MB_PIN_SCAN));
    }
    CHECK_EQUAL(use_run(pool, 0, HOT, 0), HOT);
    rig_destroy(pool);
}

/* The window must find frames for a whole batch, since its pages are pinned together. */
TEST(adaptive, a_prefetched_scan_without_the_flag_takes_at_most_one_batch)
{
    enum { BATCH = 32 };
    rig *const pool = create_warm_pool();
    for (mb_page_id first = TABLE; first < TABLE + TABLE_PAGES; first += BATCH) {
        prefetch(pool, first, BATCH, 0);
        CHECK_EQUAL(use_run(pool, first, BATCH, 0), BATCH);
    }
    CHECK(use_run(pool, 0, HOT, 0) >= HOT - BATCH);
    rig_destroy(pool);
}

TEST(adaptive, pins_in_a_row_do_not_make_a_page_hot)
{
    rig *const pool = create_warm_pool();
    for (mb_page_id page = TABLE; page < TABLE + TABLE_PAGES; page++) {
        CHECK_EQUAL(loop(pool, page, 1, 0, 4), 1);
    }
    CHECK_EQUAL(use_run(pool, 0, HOT, 0), HOT);
    rig_destroy(pool);
}

/* Second uses in a pool that is still filling raise the target far above the frames that are left.
 */
TEST(adaptive, an_old_target_does_not_let_new_pages_push_out_hot_ones)
{
    enum { PAGES = FRAMES * 9 / 10 };
    rig *const pool = rig_create("adaptive", FRAMES);
    use_run(pool, 0, PAGES, 0);
    for (mb_page_id page = PAGES; page-- > 0;) {
        rig_use(pool, page, 0);
    }
    use_run(pool, TABLE, TABLE_PAGES, 0);
    CHECK(use_run(pool, 0, PAGES, 0) >= PAGES - FRAMES / 64); /* all but the window's */
    rig_destroy(pool);
}

TEST(adaptive, a_long_loop_takes_over_the_pool)
{
    for (unsigned flags = 0; flags <= MB_PIN_SCAN; flags++) {
        rig *const pool = create_warm_pool();
        CHECK(loop(pool, TABLE, 2 * FRAMES, flags, 50) > FRAMES * 9 / 10);
        rig_destroy(pool);
    }
}

TEST(adaptive, a_new_scanned_loop_replaces_an_old_one)
{
    rig *const pool = rig_create("adaptive", FRAMES);
    CHECK(loop(pool, 0, 2 * FRAMES, MB_PIN_SCAN, 3) >= FRAMES - 1);
    CHECK(loop(pool, TABLE, 2 * FRAMES, MB_PIN_SCAN, 3) >= FRAMES - 1);
    rig_destroy(pool);
}

/* Most hit in the third round. A window that grew instead would be too small, and have no hits. */
TEST(adaptive, each_new_loop_that_nearly_fits_takes_over_the_pool)
{
    enum { PAGES = FRAMES * 11 / 10 };
    rig *const pool = rig_create("adaptive", FRAMES);
    for (mb_page_id turn = 0; turn < 4; turn++) {
        CHECK(loop(pool, turn * PAGES, PAGES, 0, 3) > FRAMES * 3 / 4);
    }
    rig_destroy(pool);
}

/* Each page is used twice, half a pool apart, so only a large window has hits. The loop that
 * follows has hits only with a small one. */
TEST(adaptive, the_window_grows_and_shrinks_with_the_workload)
{
    rig *const pool = create_warm_pool();
    uint32_t hits = 0;
    for (mb_page_id page = TABLE; page < TABLE + 3000; page++) {
        rig_use(pool, page + FRAMES / 4, 0);
        hits += rig_use(pool, page, 0);
    }
    CHECK(hits > 2000);
    CHECK(loop(pool, 0, 2 * FRAMES, 0, 15) > FRAMES * 8 / 10);
    rig_destroy(pool);
}

TEST(adaptive, ghosts_keep_64_bit_times_and_count_distances_past_32_bits)
{
    const uint64_t uses[] = {UINT64_C(3) << 40, UINT64_C(1) << 40};
    mb_ghost_ring ring;
    mb_returned_ghost ghost;
    CHECK_OK(mb_ghost_ring_init(&ring, 4));
    ring.departures[MB_PART_MAIN] = UINT32_MAX - 2;
    for (mb_page_id page = 0; page < 5; page++) {
        mb_ghost_ring_add(&ring, page, page == 2 ? MB_PART_WINDOW : MB_PART_MAIN, uses);
    }
    CHECK(!mb_ghost_ring_take(&ring, 0, &ghost));
    CHECK(mb_ghost_ring_take(&ring, 1, &ghost));
    CHECK(ghost.uses[0] == uses[0] && ghost.uses[1] == uses[1] && ghost.part == MB_PART_MAIN);
    CHECK_EQUAL(ghost.distance, 2);
    CHECK(!mb_ghost_ring_take(&ring, 1, &ghost));
    CHECK_EQUAL(ring.count, 3);
    mb_ghost_ring_free(&ring);
}

/* Fibonacci hashing would put ids at the second stride into one bucket. */
TEST(adaptive, ghosts_spread_over_the_buckets_at_any_stride)
{
    enum { SIZE = 1000 };
    static const mb_page_id strides[] = {1, 2971215073, UINT64_C(1) << 32, UINT64_C(1) << 52};
    for (size_t index = 0; index < MB_COUNT_OF(strides); index++) {
        mb_ghost_ring ring;
        CHECK_OK(mb_ghost_ring_init(&ring, SIZE));
        for (mb_page_id step = 0; step < SIZE; step++) {
            mb_ghost_ring_add(&ring, step * strides[index], MB_PART_MAIN, (uint64_t[]){1, 0});
        }
        uint32_t used = 0;
        for (uint32_t bucket = 0; bucket < SIZE; bucket++) {
            used += ring.buckets[bucket] != 0;
        }
        CHECK(used > SIZE / 2);
        mb_ghost_ring_free(&ring);
    }
}

TEST(adaptive, takes_at_most_360_bytes_for_each_frame)
{
    enum { MANY = 10000, FIXED_BYTES = 1000 };
    const uint64_t before = allocations_bytes();
    mb_policy *policy;
    CHECK_OK(mb_policy_create("adaptive", MANY, &policy));
    CHECK(allocations_bytes() - before <= 360 * MANY + FIXED_BYTES);
    mb_policy_destroy(policy);
}

static void append_ghost(void *context, const char *list, mb_page_id page)
{
    if (page == MB_NO_PAGE) {
        mb_text_append(context, GHOSTS_TEXT_SIZE, "%s:", list);
    } else {
        mb_text_append(context, GHOSTS_TEXT_SIZE, " %c", (char)page);
    }
}

/* One frame has ghosts for 8 evictions. A and B are too old, E was freed and G has come back. */
TEST(adaptive, lists_its_ghosts_oldest_first)
{
    rig *const pool = rig_create("adaptive", 1);
    rig_play(pool, "A B C D E F G H I J !E G");
    char text[GHOSTS_TEXT_SIZE] = "";
    mb_policy_list_ghosts(rig_policy(pool), NULL, append_ghost, text);
    CHECK_TEXT(text, "ghosts: C D F H I J");
    rig_destroy(pool);
}
