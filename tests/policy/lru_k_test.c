/* LRU-K beyond its victims: the history that it shows, and the experiment in its paper. */
#include "base/compiler.h"
#include "base/random.h"
#include "tests/course/policy_rig.h"
#include "tests/support/harness.h"

#include <stdio.h>

TEST(lru_k_history, gives_hist_last_and_the_backward_distance)
{
    rig *const pool = rig_create("lru-k:k=3:crp=1", 2);
    mb_lru_k_history history;
    rig_play(pool, "A A B A B A A B");
    CHECK_OK(mb_policy_lru_k_history(rig_policy(pool), 'A', &history));
    CHECK_EQUAL(history.k, 3);
    CHECK_EQUAL(history.now, 8);
    CHECK_EQUAL(history.last, 7);
    CHECK_EQUAL(history.hist[0], 6);
    CHECK_EQUAL(history.hist[1], 4);
    CHECK_EQUAL(history.hist[2], 2);
    CHECK_EQUAL(history.backward_distance, 6);

    rig_play(pool, "C");
    CHECK_OK(mb_policy_lru_k_history(rig_policy(pool), 'C', &history));
    CHECK_EQUAL(history.hist[2], 0);
    CHECK_EQUAL(history.backward_distance, MB_INFINITE_DISTANCE);
    rig_destroy(pool);
}

TEST(lru_k_history, lasts_while_a_page_is_resident_and_for_rip_after_its_last_pin)
{
    rig *const pool = rig_create("lru-k:rip=3", 2);
    const mb_policy *const policy = rig_policy(pool);
    mb_lru_k_history history;
    CHECK_TEXT(rig_play(pool, "+A B C C"), "B");
    CHECK_OK(mb_policy_lru_k_history(policy, 'B', &history));
    CHECK_EQUAL(history.last, 2);
    rig_play(pool, "C");
    CHECK_STATUS(mb_policy_lru_k_history(policy, 'B', &history), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_policy_lru_k_history(policy, 'A', &history));
    rig_play(pool, "!A");
    CHECK_STATUS(mb_policy_lru_k_history(policy, 'A', &history), MB_ERR_NOT_FOUND);
    rig_destroy(pool);
}

TEST(lru_k_history, is_refused_for_another_policy)
{
    rig *const pool = rig_create("lru", 2);
    mb_lru_k_history history;
    CHECK_STATUS(mb_policy_lru_k_history(rig_policy(pool), 1, &history), MB_ERR_ARGUMENT);
    CHECK_TEXT(mb_last_error(), "policy lru is not lru-k");
    CHECK_STATUS(mb_policy_lru_k_history(NULL, 1, &history), MB_ERR_ARGUMENT);
    rig_destroy(pool);
}

/* References alternate between 100 index pages and 10,000 data pages. */
static double two_pool_hit_ratio(unsigned k, uint32_t frames)
{
    enum { INDEX_PAGES = 100, DATA_PAGES = 10000, WARM_UP = 10000 };
    const uint32_t measured = test_effort(30000, 200000, 2000000);
    char policy[32];
    snprintf(policy, sizeof policy, "lru-k:k=%u", k);
    rig *const pool = rig_create(policy, frames);
    mb_random random = {1993};
    uint32_t hits = 0;
    for (uint32_t time = 0; time < WARM_UP + measured; time++) {
        const mb_page_id page = time % 2 == 0 ? mb_random_below(&random, INDEX_PAGES)
                                              : INDEX_PAGES + mb_random_below(&random, DATA_PAGES);
        if (rig_use(pool, page, 0) && time >= WARM_UP) {
            hits++;
        }
    }
    rig_destroy(pool);
    return (double)hits / measured;
}

TEST(lru_k_paper, the_two_pool_experiment_gives_the_published_ratios)
{
    static const struct {
        uint32_t frames;
        double ratios[3];
    } table[] = {
        {60, {0.14, 0.291, 0.300}},
        {100, {0.22, 0.459, 0.495}},
        {200, {0.37, 0.505, 0.505}},
    };
    for (size_t row = 0; row < MB_COUNT_OF(table); row++) {
        for (unsigned k = 1; k <= 3; k++) {
            const double published = table[row].ratios[k - 1];
            const double ratio = two_pool_hit_ratio(k, table[row].frames);
            CHECK_THAT(ratio > published - 0.01 && ratio < published + 0.01,
                       "B=%u, K=%u: expected %.3f, got %.3f", table[row].frames, k, published,
                       ratio);
        }
    }
}
