/* LRU-K. Each word of a script that pins is one tick of time, from 1. */
#include "tests/course/policy_rig.h"
#include "tests/support/harness.h"

TEST(lru_k, a_page_used_k_times_outlasts_pages_used_once)
{
    CHECK_VICTIMS("lru-k", 3, "A A B C D E F", "B C D");
    CHECK_VICTIMS("lru-k", 2, "+A +A -A -A B C", "B");
    CHECK_VICTIMS("lru-k:k=1", 3, "A A B C D E F", "A B C");
}

TEST(lru_k, ties_go_to_the_smallest_last)
{
    CHECK_VICTIMS("lru-k:k=3", 2, "A B A C", "B");
    CHECK_VICTIMS("lru-k", 2, "+A B -A C", "A");
}

TEST(lru_k, history_moves_the_right_way_for_k_of_three)
{
    /* HIST is 5,4,1 for A and 6,3,2 for B. */
    CHECK_VICTIMS("lru-k:k=3", 2, "A B B A A B C", "A");
    CHECK_VICTIMS("lru-k:k=2", 2, "A B B A A B C", "B");
}

TEST(lru_k, history_outlives_eviction)
{
    CHECK_VICTIMS("lru-k", 2, "A B C A D E", "A B C D");
}

TEST(lru_k, history_belongs_to_the_page_and_not_the_frame)
{
    CHECK_VICTIMS("lru-k", 2, "B A A B C D", "B C");
}

TEST(lru_k, history_ends_after_rip_or_when_the_page_is_freed)
{
    CHECK_VICTIMS("lru-k:rip=3", 2, "A B C A D E", "A B C D");
    CHECK_VICTIMS("lru-k:rip=2", 2, "A B C A D E", "A B C A");
    CHECK_VICTIMS("lru-k", 2, "A B C !A A D E", "A B C A");
    CHECK_VICTIMS("lru-k", 2, "A B A !A A C D", "B A");
}

TEST(lru_k, a_burst_within_crp_counts_once)
{
    CHECK_VICTIMS("lru-k:crp=1", 3, "B C B A A C D", "A");
    CHECK_VICTIMS("lru-k:crp=0", 3, "B C B A A C D", "B");
}

TEST(lru_k, the_length_of_a_burst_is_added_to_older_uses)
{
    /* A's burst from 1 to 3 makes its HIST(2) 3, after B's 2. */
    CHECK_VICTIMS("lru-k:crp=2", 3, "A B A +C +C A B +C +C D", "B");
}

TEST(lru_k, a_page_within_crp_goes_only_if_all_are)
{
    CHECK_VICTIMS("lru-k:crp=1", 2, "A B A C D", "B A");
    CHECK_VICTIMS("lru-k:crp=10", 2, "A B A C", "B");
}
