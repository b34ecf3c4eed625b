/* The random policy has no model to agree with, so its two promises are tested here. */
#include "tests/course/policy_rig.h"
#include "tests/support/harness.h"

TEST(random, a_seed_fixes_the_victims)
{
    CHECK_VICTIMS("random", 4, "A B C D E F G H I J K L", "B E C G D A H J");
    CHECK_VICTIMS("random:seed=2", 4, "A B C D E F G H I J K L", "C D F A B I E K");
}

TEST(random, every_unpinned_frame_is_as_likely)
{
    enum { FRAMES = 6, UNPINNED = 4, SHARE = 5000, MARGIN = 300 /* five standard deviations */ };
    rig *const pool = rig_create("random", FRAMES);
    rig_play(pool, "+A B C +D E F");
    uint32_t counts[FRAMES] = {0};
    for (uint32_t draw = 0; draw < UNPINNED * SHARE; draw++) {
        const mb_frame_id victim = mb_policy_pick_victim(rig_policy(pool), 0);
        CHECK(victim < FRAMES);
        counts[victim]++;
    }
    for (mb_frame_id frame = 0; frame < FRAMES; frame++) {
        CHECK_THAT(frame % 3 == 0
                       ? counts[frame] == 0
                       : counts[frame] > SHARE - MARGIN && counts[frame] < SHARE + MARGIN,
                   "frame %u was drawn %u times", frame + 1, counts[frame]);
    }
    rig_destroy(pool);
}
