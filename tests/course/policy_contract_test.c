/* What every policy owes the pool, whatever its rule. Each script leaves at most one choice. */
#include "tests/course/policy_rig.h"
#include "tests/support/harness.h"

static void check_pins(const char *policy)
{
    CHECK_VICTIMS(policy, 3, "?", "-");
    CHECK_VICTIMS(policy, 3, "+A +B +C ? -B ? ?", "- B -");
    CHECK_VICTIMS(policy, 3, "+A +A -A +B +C ? -A ?", "- A");
    CHECK_VICTIMS(policy, 1, "A B A A C", "A B A");

    /* A hit on an unpinned page takes it out of the running. */
    CHECK_VICTIMS(policy, 3, "A B C +A +B ? ?", "C -");
    CHECK_VICTIMS(policy, 3, "A B C +B +C ? ?", "A -");
    CHECK_VICTIMS(policy, 3, "A B C +A +C ? ? -A ?", "B - A");
}

static void check_departures(const char *policy)
{
    CHECK_VICTIMS(policy, 2, "A B !A ? ?", "B -");
    CHECK_VICTIMS(policy, 2, "A B !B ? ?", "A -");
    CHECK_VICTIMS(policy, 2, "+A +B !A ? C ? ?", "- C -");
    CHECK_VICTIMS(policy, 2, "A !Z ? !A ?", "A -");

    /* A page has not left until EVICTED says so. */
    CHECK_VICTIMS(policy, 3, "+A B +C * * ? ?", "B B B -");
    CHECK_VICTIMS(policy, 3, "+A B +C * +B ? -B ?", "B - B");
}

#define CONTRACT_TESTS(suite, policy)                                                              \
    TEST(suite, picks_only_a_released_frame)                                                       \
    {                                                                                              \
        check_pins(policy);                                                                        \
    }                                                                                              \
    TEST(suite, follows_freed_pages_and_refused_victims)                                           \
    {                                                                                              \
        check_departures(policy);                                                                  \
    }

CONTRACT_TESTS(lru, "lru")
CONTRACT_TESTS(lru_by_pin, "lru:order=pin")
CONTRACT_TESTS(mru, "mru")
CONTRACT_TESTS(fifo, "fifo")
CONTRACT_TESTS(lifo, "lifo")
CONTRACT_TESTS(random, "random")
CONTRACT_TESTS(round_robin, "round-robin")
CONTRACT_TESTS(clock, "clock")
CONTRACT_TESTS(pgclock, "pgclock")
CONTRACT_TESTS(two_q, "2q")
CONTRACT_TESTS(lru_k, "lru-k")
CONTRACT_TESTS(love_hate, "love-hate")

TEST(every_policy, keeps_the_contract)
{
    for (size_t index = 0; mb_policy_builtin(index) != NULL; index++) {
        check_pins(mb_policy_builtin(index)->name);
        check_departures(mb_policy_builtin(index)->name);
    }
}
