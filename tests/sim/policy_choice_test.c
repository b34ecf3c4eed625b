/* Plug-ins need a compiler, so command.sh tests those that load. */
#include "sim/replay/plugin.h"
#include "sim/replay/policy_choice.h"
#include "tests/support/harness.h"

#include <string.h>

static void check_refused(const char *text, mb_status expected, const char *part)
{
    test_context("%.60s", text);
    sim_policy_list list;
    CHECK_STATUS(sim_policy_list_parse(text, &list), expected);
    CHECK_CONTAINS(mb_last_error(), part);
    CHECK_EQUAL(list.count, 0);
}

TEST(policy_choice, labels_are_as_typed_or_as_given)
{
    sim_policy_list list;
    CHECK_OK(sim_policy_list_parse("LRU:order=pin,pgclock:as=Clock, Opt,opt:as=best", &list));
    const char *const labels[] = {"LRU:order=pin", "Clock", "Opt", "best"};
    CHECK_EQUAL(list.count, 4);
    for (size_t i = 0; i < 4; i++) {
        CHECK_TEXT(list.choices[i].label, labels[i]);
        CHECK_EQUAL(sim_policy_needs_future(&list.choices[i]), i >= 2);
    }
    sim_policy_list_release(&list);
}

TEST(policy_choice, a_wrong_list_is_refused_with_its_cause)
{
    check_refused("lru,lur", MB_ERR_ARGUMENT, "lur");
    check_refused("optimal", MB_ERR_ARGUMENT, "opt, or the path of a plug-in");
    check_refused("lru:k=2", MB_ERR_ARGUMENT, "order");
    check_refused("opt:k=2", MB_ERR_ARGUMENT, "opt:k=2");
    check_refused("", MB_ERR_ARGUMENT, "empty name");
    check_refused("lru,", MB_ERR_ARGUMENT, "empty name");
    check_refused("No-Such.so:k=2", MB_ERR_NOT_FOUND, "./No-Such.so: cannot open the plug-in");
    check_refused("./", MB_ERR_POLICY, "not a plug-in");
}

TEST(policy_choice, a_list_has_a_limit)
{
    char text[(SIM_MAX_POLICIES + 1) * 4 + 1];
    for (size_t i = 0; i <= SIM_MAX_POLICIES; i++) {
        memcpy(text + 4 * i, "lru,", sizeof "lru,");
    }
    text[sizeof text - 2] = '\0';
    check_refused(text, MB_ERR_ARGUMENT, "at most 256");
}

TEST(policy_choice, one_policy_is_not_a_list)
{
    sim_policy_choice choice;
    CHECK_STATUS(sim_policy_choose("lru,mru", &choice), MB_ERR_ARGUMENT);
    CHECK_CONTAINS(mb_last_error(), "expected one policy");
}

TEST(policy_choice, opt_needs_a_future)
{
    sim_policy_choice choice;
    mb_policy *policy;
    CHECK_OK(sim_policy_choose("opt", &choice));
    CHECK_STATUS(sim_policy_create(&choice, 3, NULL, &policy), MB_ERR_ARGUMENT);
    CHECK_CONTAINS(mb_last_error(), "future");
    sim_policy_release(&choice);
}

TEST(policy_choice, only_the_name_can_make_a_plug_in)
{
    CHECK(sim_plugin_is_named("mine.so:k=2"));
    CHECK(sim_plugin_is_named("build/mine"));
    CHECK(!sim_plugin_is_named("lru:as=a/b.so"));
}
