/* The two policies with a sweeping hand. */
#include "tests/course/policy_rig.h"
#include "tests/support/harness.h"

TEST(clock, a_page_used_again_gets_a_second_chance)
{
    CHECK_VICTIMS("clock", 3, "A B C D B E", "A C");
    CHECK_VICTIMS("clock", 3, "A B C A D", "A");
}

TEST(clock, the_hand_moves_past_its_victim_and_only_in_a_search)
{
    CHECK_VICTIMS("clock", 3, "A B C D E F G", "A B C D");
    CHECK_VICTIMS("clock", 3, "A B C D D B C E", "A B");
    CHECK_VICTIMS("clock", 3, "A B C * *", "A B");
    CHECK_VICTIMS("clock", 3, "A B C D +D +B +C ? -D -B -C ?", "A - B");
}

TEST(clock, the_release_sets_the_bit)
{
    CHECK_VICTIMS("clock", 3, "A +B C D -B E", "A C");
}

TEST(clock, frames_not_used_since_the_hand_passed_go_first)
{
    enum { FRAMES = 10000, RELEASED = 500, GAP = FRAMES / RELEASED, FIRST_PAGE = 7 };
    rig *const pool = rig_create("clock", FRAMES);
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        rig_pin(pool, FIRST_PAGE + frame, 0);
    }
    for (uint32_t index = 0; index < RELEASED; index++) {
        rig_unpin(pool, FIRST_PAGE + index * GAP);
    }
    test_context("clock, with every %dth of %d frames released", GAP, FRAMES);
    CHECK_EQUAL(rig_evict(pool), FIRST_PAGE);

    /* That search cleared every bit. */
    for (uint32_t index = 1; index < RELEASED; index += 2) {
        rig_use(pool, FIRST_PAGE + index * GAP, 0);
    }
    for (uint32_t index = 2; index < RELEASED; index += 2) {
        const mb_page_id page_not_used_again = rig_evict(pool);
        CHECK_EQUAL(page_not_used_again, FIRST_PAGE + index * GAP);
    }
    for (uint32_t index = 1; index < RELEASED; index += 2) {
        const mb_page_id page_used_again = rig_evict(pool);
        CHECK_EQUAL(page_used_again, FIRST_PAGE + index * GAP);
    }
    CHECK_EQUAL(rig_evict(pool), MB_NO_PAGE);
    rig_destroy(pool);
}

TEST(pgclock, each_use_counts_up_to_max)
{
    CHECK_VICTIMS("pgclock", 2, "A A B C", "B");
    CHECK_VICTIMS("pgclock", 2, "A A A A A B B B B B B B C", "A");
    CHECK_VICTIMS("pgclock", 2, "A A A A A B B B B C", "B");
    CHECK_VICTIMS("pgclock:max=1", 2, "A A B C", "A");
}

TEST(pgclock, scans_and_nested_pins_count_for_little)
{
    CHECK_VICTIMS("pgclock", 2, "A ~A ~A B C", "A");
    CHECK_VICTIMS("pgclock", 3, "A B C D ~B E", "A C");
    CHECK_VICTIMS("pgclock", 2, "+A +A +A -A -A -A B C", "A");
}

TEST(pgclock, the_search_outlasts_the_highest_count)
{
    CHECK_VICTIMS("pgclock", 3, "+A +B C C C C C D", "C");
}
