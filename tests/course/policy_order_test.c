/* The policies that keep one order: by release, by pin, by load, or by frame. */
#include "tests/course/policy_rig.h"
#include "tests/support/harness.h"

enum { FRAMES = 101, FIRST_PAGE = 1000 };

static mb_page_id loaded(uint32_t turn)
{
    return FIRST_PAGE + turn;
}

/* FRAMES is prime, so this visits every page. */
static mb_page_id released(uint32_t turn)
{
    return loaded((turn * 37 + 11) % FRAMES);
}

static void check_shuffled_release(const char *policy, mb_page_id (*order)(uint32_t), bool reversed)
{
    rig *const pool = rig_create(policy, FRAMES);
    for (uint32_t turn = 0; turn < FRAMES; turn++) {
        rig_pin(pool, loaded(turn), 0);
    }
    for (uint32_t turn = 0; turn < FRAMES; turn++) {
        rig_unpin(pool, released(turn));
    }
    for (uint32_t turn = 0; turn < FRAMES; turn++) {
        test_context("%s, eviction %u after %d pages were loaded in order and released shuffled",
                     policy, turn + 1, FRAMES);
        const mb_page_id victim = rig_evict(pool);
        CHECK_EQUAL(victim, order(reversed ? FRAMES - 1 - turn : turn));
    }
    rig_destroy(pool);
}

TEST(lru, picks_in_order_of_release)
{
    CHECK_VICTIMS("lru", 2, "+A +B -B -A C", "B");
    CHECK_VICTIMS("lru", 2, "+A +A -A B -A C", "B");
    check_shuffled_release("lru", released, false);
}

TEST(lru, a_hit_saves_a_page)
{
    CHECK_VICTIMS("lru", 3, "A B C A D E F", "B C A");
    CHECK_VICTIMS("lru", 3, "A B C B D E F", "A C B");
}

TEST(lru_by_pin, picks_in_order_of_the_latest_pin)
{
    CHECK_VICTIMS("lru:order=pin", 2, "+A +B -B -A C", "A");
    CHECK_VICTIMS("lru:order=pin", 2, "+A B +A -A -A C", "B");
    CHECK_VICTIMS("lru:order=pin", 3, "+A B C D -A E", "B A");
    check_shuffled_release("lru:order=pin", loaded, false);
}

TEST(mru, picks_in_reverse_order_of_release)
{
    CHECK_VICTIMS("mru", 2, "+A +B -B -A C", "A");
    check_shuffled_release("mru", released, true);
}

TEST(mru, a_hit_dooms_a_page)
{
    CHECK_VICTIMS("mru", 3, "A B C A D E", "A D");
    CHECK_VICTIMS("mru", 3, "A B C D A B C D", "C B");
}

TEST(fifo, ignores_releases_and_hits)
{
    CHECK_VICTIMS("fifo", 3, "A B C D A B E A B C D E", "A B C D A B");
    check_shuffled_release("fifo", loaded, false);
}

TEST(fifo, a_pinned_page_keeps_its_place)
{
    CHECK_VICTIMS("fifo", 3, "+A B C D -A E F", "B A C");
    CHECK_VICTIMS("fifo", 4, "+A +B C D E -B -A F G H", "C A B D");
}

TEST(lifo, ignores_releases_and_hits)
{
    CHECK_VICTIMS("lifo", 3, "A B C A D B E", "C D");
    check_shuffled_release("lifo", loaded, true);
}

TEST(lifo, a_pinned_page_keeps_its_place)
{
    CHECK_VICTIMS("lifo", 3, "A B +C D -C ? ? ?", "B D C A");
}

TEST(round_robin, goes_on_from_the_last_victim)
{
    CHECK_VICTIMS("round-robin", 3, "A B C A D E F G", "A B C D");
    CHECK_VICTIMS("round-robin", 3, "+A B C D -A E F", "B C A");
    CHECK_VICTIMS("round-robin", 3, "A B C * D", "A A");
}

TEST(love_hate, scanned_pages_go_first_and_newest_first)
{
    CHECK_VICTIMS("love-hate", 20,
                  "A ~B C ~D E ~F G ~H I ~J K ~L M ~N O ~P Q ~R S ~T "
                  "? ? ? ? ? ? ? ? ? ? ? ? ? ? ? ? ? ? ? ?",
                  "T R P N L J H F D B A C E G I K M O Q S");
}

TEST(love_hate, one_plain_pin_since_the_load_makes_a_page_loved)
{
    CHECK_VICTIMS("love-hate", 3, "A ~B B ~B C D", "A");
    CHECK_VICTIMS("love-hate", 2, "A B C ~A D", "A B A");
}
