/* The places that policies describe, against counting by hand. Questions come in bursts, so the
 * tree that answers them is filled, kept up, emptied and filled again. */
#include "base/random.h"
#include "policy/frame_queues.h"
#include "tests/support/harness.h"

enum { FRAMES = 150, BURST = 4 * FRAMES };

static bool is_asking(uint32_t step)
{
    return step / BURST % 2 == 1;
}

static void check_list(const mb_frame_list *list, const uint32_t appended_at[], mb_frame_id frame)
{
    uint32_t older = 0;
    uint32_t newer = 0;
    for (mb_frame_id other = 0; other < FRAMES; other++) {
        older += appended_at[other] != 0 && appended_at[other] < appended_at[frame];
        newer += appended_at[other] > appended_at[frame];
    }
    CHECK_EQUAL(mb_frame_list_place_from_oldest(list, frame), 1 + older);
    CHECK_EQUAL(mb_frame_list_place_from_newest(list, frame), 1 + newer);
}

TEST(places, in_a_list_are_those_that_counting_gives)
{
    mb_random random = {1};
    mb_frame_list list;
    uint32_t appended_at[FRAMES] = {0};
    CHECK_OK(mb_frame_list_init(&list, FRAMES));
    for (uint32_t step = 1; step < BURST * test_effort(4, 20, 2000); step++) {
        const mb_frame_id changed = mb_random_below(&random, FRAMES);
        mb_frame_list_remove(&list, changed);
        appended_at[changed] = mb_random_below(&random, 4) > 0 ? step : 0;
        if (appended_at[changed] != 0) {
            mb_frame_list_append(&list, changed);
        }
        const mb_frame_id asked = mb_random_below(&random, FRAMES);
        if (is_asking(step) && appended_at[asked] != 0) {
            check_list(&list, appended_at, asked);
            CHECK(list.ranks.is_in_use);
        }
        CHECK(is_asking(step) || step % BURST <= FRAMES || !list.ranks.is_in_use);
    }
    mb_frame_list_release(&list);
}

static void check_queues(const mb_frame_queues *queues, mb_frame_id frame)
{
    const uint64_t ticket = mb_queues_ticket(queues, frame);
    uint32_t up_to[MB_NO_QUEUE + 1] = {0};
    mb_frame_id next = MB_NO_FRAME;
    for (mb_frame_id other = 0; other < FRAMES; other++) {
        const uint64_t own = mb_queues_ticket(queues, other);
        up_to[mb_queues_which(queues, other)] += own <= ticket;
        if (mb_queues_which(queues, other) != MB_NO_QUEUE && own > ticket &&
            (next == MB_NO_FRAME || own < mb_queues_ticket(queues, next))) {
            next = other;
        }
    }
    const unsigned queue = mb_queues_which(queues, frame);
    CHECK_EQUAL(mb_queues_place(queues, queue, frame), up_to[queue]);
    CHECK_EQUAL(mb_queues_place(queues, MB_ANY_QUEUE, frame), up_to[0] + up_to[1]);
    CHECK_EQUAL(mb_queues_first_from(queues, ticket), frame);
    CHECK_EQUAL(mb_queues_first_from(queues, ticket + 1), next);
}

TEST(places, in_queues_are_those_that_counting_gives)
{
    mb_random random = {2};
    mb_frame_queues queues;
    CHECK_OK(mb_queues_init(&queues, 2, FRAMES));
    for (uint32_t step = 1; step < BURST * test_effort(4, 20, 2000); step++) {
        const mb_frame_id changed = mb_random_below(&random, FRAMES);
        const uint32_t change = mb_random_below(&random, 5);
        if (change == 4) {
            mb_queues_remove(&queues, changed);
        } else if (change >= 2 && mb_queues_which(&queues, changed) != MB_NO_QUEUE) {
            mb_queues_transfer(&queues, change % 2, changed);
        } else {
            mb_queues_append(&queues, change % 2, changed);
        }
        const mb_frame_id asked = mb_random_below(&random, FRAMES);
        if (is_asking(step) && mb_queues_which(&queues, asked) != MB_NO_QUEUE) {
            check_queues(&queues, asked);
        }
    }
    mb_queues_release(&queues);
}
