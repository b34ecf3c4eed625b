/* Simplified 2Q. With 4 or 5 frames, A1 gives the victim once it holds 2. */
#include "tests/course/policy_rig.h"
#include "tests/support/harness.h"

TEST(two_q, a_second_release_moves_a_page_to_am)
{
    CHECK_VICTIMS("2q", 4, "A B C D A E F G H", "B C D E");
    CHECK_VICTIMS("2q", 4, "+A +A -A -A B C D E", "A");
}

TEST(two_q, a1_gives_the_victim_from_half_the_frames)
{
    CHECK_VICTIMS("2q", 4, "A B C D A B E", "C");
    CHECK_VICTIMS("2q", 4, "A B C D A B C E", "A");
    CHECK_VICTIMS("2q", 5, "A B C D E A B C F", "D");
}

TEST(two_q, am_is_in_order_of_release)
{
    CHECK_VICTIMS("2q", 4, "A B C D A B C A E", "B");
}

TEST(two_q, pinned_frames_count_toward_their_queue)
{
    CHECK_VICTIMS("2q", 4, "A B C D A B +C E", "D");
    CHECK_VICTIMS("2q", 4, "A B C A B +D E", "A");
}

TEST(two_q, the_other_queue_is_used_if_one_is_all_pinned)
{
    CHECK_VICTIMS("2q", 4, "A B C D A B +C +D E", "A");
    CHECK_VICTIMS("2q", 4, "A B C D A B C +A +B +C E", "D");
}

TEST(two_q, eviction_takes_the_frame_out_of_its_queue)
{
    CHECK_VICTIMS("2q", 4, "A B C D A B C E F G", "A D E");
    CHECK_VICTIMS("2q", 4, "A B C D A B !C +E F", "A");
}
