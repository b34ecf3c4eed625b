#include "sim/replay/defaults.h"
#include "tests/support/harness.h"

#include <string.h>

static void check_sizes(size_t pages, uint64_t most_pinned, const char *expected)
{
    test_context("%zu pages, %llu pinned", pages, (unsigned long long)most_pinned);
    sim_size_list actual;
    sim_size_list wanted;
    sim_default_sizes(&(sim_survey){.pages.count = pages, .most_pinned = most_pinned}, &actual);
    CHECK_OK(sim_size_list_parse(expected, &wanted));
    CHECK_EQUAL(actual.count, wanted.count);
    for (size_t i = 0; i < wanted.count; i++) {
        CHECK_EQUAL(actual.frames[i], wanted.frames[i]);
    }
}

TEST(defaults, sizes_suit_the_trace)
{
    check_sizes(1, 1, "1");
    check_sizes(5, 1, "1,2,3,4,5");
    check_sizes(13, 1, "1,3,5,7,9,11,13");
    check_sizes(130, 4, "5,10,20,50,100");
    check_sizes(130, 70, "70,80,90,100,110,120,130");
    check_sizes(186880, 1, "1000,2000,5000,10000,20000,50000,100000");
    check_sizes(900000000, 1, "10000,20000,50000,100000,200000,500000,1000000");
}

TEST(defaults, the_survey_finds_the_smallest_pool_that_will_do)
{
    const trace_request requests[] = {
        {.verb = TRACE_PIN, .page = 1},   {.verb = TRACE_PIN, .page = 1},
        {.verb = TRACE_PIN, .page = 2},   {.verb = TRACE_FREE, .page = 2},
        {.verb = TRACE_UNPIN, .page = 1}, {.verb = TRACE_PIN, .page = 3},
        {.verb = TRACE_READ, .page = 4},  {.verb = TRACE_WRITE, .page = 5},
        {.verb = TRACE_UNPIN, .page = 9}, {.verb = TRACE_PHASE, .page = TRACE_WARM_UP}};
    sim_survey survey = {0};
    CHECK_OK(sim_survey_add(&survey, requests, sizeof requests / sizeof requests[0]));
    CHECK_EQUAL(survey.most_pinned, 3);
    CHECK_EQUAL(survey.pages.count, 5);
    CHECK(!survey.has_scans);
    sim_survey_release(&survey);
}

TEST(defaults, policies_end_with_opt_and_have_love_hate_only_for_scans)
{
    for (unsigned scans = 0; scans <= 1; scans++) {
        const char *const text = sim_default_policies(&(sim_survey){.has_scans = scans});
        sim_policy_list list;
        CHECK_OK(sim_policy_list_parse(text, &list));
        CHECK_EQUAL(list.count, 11 + scans);
        CHECK(sim_policy_needs_future(&list.choices[list.count - 1]));
        CHECK_EQUAL(strstr(text, "love-hate") != NULL, scans);
        sim_policy_list_release(&list);
    }
}
