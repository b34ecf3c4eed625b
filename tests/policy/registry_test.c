/* Naming a policy, its parameters, the caller's own table, and failures in making one. */
#include "base/compiler.h"
#include "tests/support/allocations.h"
#include "tests/support/harness.h"

#include <minibase/policy.h>
#include <string.h>

static void check_label(const char *text, const char *label)
{
    mb_policy *policy;
    CHECK_OK(mb_policy_create(text, 4, &policy));
    CHECK_TEXT(mb_policy_label(policy), label);
    mb_policy_destroy(policy);
}

static void check_refused(const char *text, uint32_t frames, const char *message)
{
    test_context("%.100s", text);
    mb_policy *policy;
    CHECK_STATUS(mb_policy_create(text, frames, &policy), MB_ERR_ARGUMENT);
    CHECK(policy == NULL);
    CHECK_CONTAINS(mb_last_error(), message);
}

TEST(names, take_any_letter_case_and_blanks)
{
    check_label("LRU-K:K=3:Crp=2", "LRU-K:K=3:Crp=2");
    check_label(" lru : ORDER = Pin ", " lru : ORDER = Pin ");
    check_label("pgclock:AS=My Clock:max=3", "My Clock");
    check_label("random:seed=18446744073709551615:as=a=b", "a=b");
}

TEST(names, an_unknown_one_lists_the_right_ones)
{
    check_refused("lruk", 4,
                  "unknown policy \"lruk\"; the policies are: lru, mru, fifo, lifo, random, "
                  "round-robin, clock, pgclock, 2q, lru-k, love-hate, arc, 2q-full, lirs, s3-fifo, "
                  "sieve, lfu, adaptive");
    check_refused("", 4, "unknown policy \"\"");
    check_refused("lr", 4, "unknown policy \"lr\"");
    check_refused("OPT", 4, "only in `minibase sim` and `minibase explain`");
    check_refused("lru-k:kk=2", 4, "policy lru-k:kk=2: unknown parameter \"kk\"");
    check_refused("lru-k:3", 4, "one of: k, crp, rip, as");
    check_refused("clock:", 4, "one of: as");
    check_refused("lru:order=age", 4, "order must be one of release, pin, not \"age\"");
}

TEST(names, values_out_of_range_are_refused)
{
    static const char *const bad_k[] = {"lru-k:k=0",  "lru-k:k=65", "lru-k:k=-1", "lru-k:k=2.0",
                                        "lru-k:k=2x", "lru-k:k=",   "lru-k:k"};
    for (size_t index = 0; index < MB_COUNT_OF(bad_k); index++) {
        check_refused(bad_k[index], 4, "k must be a whole number from 1 to 64");
    }
    static const char *const bad_hir[] = {
        "lirs:hir=1.01",  "lirs:hir=0,5", "lirs:hir=.",  "lirs:hir=nan",
        "lirs:hir=0.1.2", "lirs:hir=",    "lirs:hir=-0", "lirs:hir=0.0000000000000001"};
    for (size_t index = 0; index < MB_COUNT_OF(bad_hir); index++) {
        check_refused(bad_hir[index], 4, "hir must be a number from 0 to 1");
    }
    check_refused("random:seed=18446744073709551616", 4, "seed must be a whole number");
    check_refused("lru-k:k=2:K=3", 4, "k is given twice");
    check_refused("lru:as=a:as=b", 4, "as is given twice");
    check_refused("lru:as=", 4, "as needs a label");
}

TEST(names, sizes_have_limits)
{
    check_refused("lru", 0, "frames must be from 1 to 134217728, not 0");
    check_refused("lru", MB_MAX_FRAMES + 1, "frames must be from 1");
    check_refused("lru-k:k=10:rip=20000001", 4, "with k=10, set it to at most 20000000");
    check_refused("lru-k", MB_MAX_FRAMES, "with k=2, set it to at most 100000000");
    char text[5000] = "lru:as=";
    memset(text + strlen(text), 'x', sizeof text - sizeof "lru:as=");
    check_refused(text, 4, "more than 4096 bytes");

    mb_policy *policy;
    CHECK_STATUS(mb_policy_create(NULL, 4, &policy), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_policy_create("lru", 4, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_policy_create_custom(NULL, NULL, NULL, 4, &policy), MB_ERR_ARGUMENT);
    mb_policy_destroy(NULL);
}

/* Returns how many allocations it took to succeed. */
static uint64_t fail_each_allocation(const char *text, bool lasting)
{
    for (uint64_t nth = 1;; nth++) {
        test_context("%s, allocation %llu", text, (unsigned long long)nth);
        mb_policy *policy;
        allocations_fail(nth, lasting);
        const mb_status status = mb_policy_create(text, 5, &policy);
        if (!allocations_restore()) {
            CHECK_OK(status);
            mb_policy_destroy(policy);
            return nth - 1;
        }
        CHECK_STATUS(status, MB_ERR_NO_MEMORY);
        CHECK_CONTAINS(mb_last_error(), "out of memory");
        CHECK(policy == NULL);
    }
}

TEST(memory, every_allocation_in_create_may_fail)
{
    for (int lasting = 0; lasting <= 1; lasting++) {
        CHECK(fail_each_allocation("lru:order=pin", lasting) >= 2);
        for (size_t index = 0; mb_policy_builtin(index) != NULL; index++) {
            CHECK(fail_each_allocation(mb_policy_builtin(index)->name, lasting) >= 2);
        }
    }
}

TEST(memory, lru_and_clock_take_at_most_12_bytes_a_frame)
{
    enum { FRAMES = 10000 };
    static const char *const names[] = {"lru", "clock"};
    for (size_t index = 0; index < MB_COUNT_OF(names); index++) {
        mb_policy *policy;
        const uint64_t before = allocations_bytes();
        CHECK_OK(mb_policy_create(names[index], FRAMES, &policy));
        CHECK(allocations_bytes() - before <= 12 * FRAMES);
        mb_policy_destroy(policy);
    }
}

/* A table that only notes what it is given. */
typedef struct witness {
    mb_policy_setup setup;
    mb_status create_status;
    unsigned events;
    bool destroyed;
} witness;

static mb_status note_setup(const mb_policy_setup *setup, void **self)
{
    witness *const seen = setup->context;
    seen->setup = *setup;
    *self = seen;
    return seen->create_status;
}

static void note_end(void *self)
{
    ((witness *)self)->destroyed = true;
}

static void note_event(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                       unsigned flags)
{
    (void)frame, (void)state, (void)page, (void)flags;
    ((witness *)self)->events++;
}

static mb_frame_id pick_incoming(void *self, mb_page_id incoming)
{
    (void)self;
    return (mb_frame_id)incoming;
}

static const mb_policy_type witness_type = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "witness",
    .parameters =
        (const mb_parameter[]){
            {.name = "count", .kind = MB_PARAMETER_INTEGER, .maximum = 9},
            {.name = "share", .kind = MB_PARAMETER_FRACTION, .preset = "0.29"},
            {.name = "side",
             .kind = MB_PARAMETER_CHOICE,
             .choices = (const char *const[]){"left", "Right", NULL}},
            {0},
        },
    .create = note_setup,
    .destroy = note_end,
    .state_changed = note_event,
    .pick_victim = pick_incoming,
};

TEST(own_table, receives_its_parameters_and_presets)
{
    witness seen = {0};
    mb_policy *policy;
    CHECK_OK(mb_policy_create_custom(&witness_type, &seen, NULL, 7, &policy));
    CHECK_TEXT(mb_policy_label(policy), "witness");
    CHECK_EQUAL(seen.setup.frames, 7);
    CHECK(!seen.setup.values[0].is_set);
    CHECK(seen.setup.values[1].is_set && seen.setup.values[1].fraction == (double)0.29);
    mb_policy_destroy(policy);
    CHECK(seen.destroyed);

    CHECK_OK(mb_policy_create_custom(&witness_type, &seen, "./a.so:side=right:share=.5:count=09", 7,
                                     &policy));
    CHECK_EQUAL(seen.setup.values[0].integer, 9);
    CHECK(seen.setup.values[1].fraction == 0.5);
    CHECK_EQUAL(seen.setup.values[2].integer, 1);
    mb_policy_destroy(policy);
}

TEST(own_table, hears_only_of_frames_that_exist)
{
    witness seen = {0};
    mb_policy *policy;
    CHECK_OK(mb_policy_create_custom(&witness_type, &seen, NULL, 7, &policy));
    mb_policy_state_changed(policy, 7, MB_FRAME_LOADED, 1, 0);
    mb_policy_state_changed(policy, MB_NO_FRAME, MB_FRAME_EVICTED, 1, 0);
    CHECK_EQUAL(seen.events, 0);
    mb_policy_state_changed(policy, 6, MB_FRAME_LOADED, 1, 0);
    mb_policy_state_changed(policy, MB_NO_FRAME, MB_FRAME_FREE, 2, 0);
    CHECK_EQUAL(seen.events, 2);
    CHECK_EQUAL(mb_policy_pick_victim(policy, 3), 3);

    char text[] = "stale";
    mb_policy_describe(policy, 6, text, sizeof text);
    CHECK_TEXT(text, "");
    mb_policy_destroy(policy);
}

TEST(own_table, a_null_policy_does_nothing)
{
    char text[] = "stale";
    mb_policy_state_changed(NULL, 0, MB_FRAME_LOADED, 1, 0);
    CHECK_EQUAL(mb_policy_pick_victim(NULL, 1), MB_NO_FRAME);
    CHECK_TEXT(mb_policy_label(NULL), "");
    mb_policy_describe(NULL, MB_NO_FRAME, text, sizeof text);
    CHECK_TEXT(text, "");
    text[0] = 's';
    mb_policy_explain(NULL, 0, text, sizeof text);
    CHECK_TEXT(text, "");
}

TEST(own_table, a_silent_failure_gets_a_message_and_success_leaves_the_last)
{
    witness seen = {.create_status = MB_ERR_IO};
    mb_policy *policy;
    mb_set_error("something older");
    CHECK_STATUS(mb_policy_create_custom(&witness_type, &seen, NULL, 1, &policy), MB_ERR_IO);
    CHECK(!seen.destroyed);
    check_label("lru", "lru");
    CHECK_TEXT(mb_last_error(), "policy witness: its create function failed");
}

static void check_table_refused(const mb_policy_type *type, mb_status status, const char *message)
{
    mb_policy *policy;
    CHECK_STATUS(mb_policy_create_custom(type, NULL, NULL, 1, &policy), status);
    CHECK_CONTAINS(mb_last_error(), message);
}

TEST(own_table, a_faulty_one_is_refused_by_name)
{
    mb_policy_type type = witness_type;
    type.interface_version = 99;
    check_table_refused(&type, MB_ERR_VERSION,
                        "policy witness: it was made for policy interface version 99");
    type = witness_type;
    type.pick_victim = NULL;
    check_table_refused(&type, MB_ERR_ARGUMENT, "policy witness: its table must have");

    mb_parameter parameters[MB_MAX_POLICY_PARAMETERS + 2] = {
        {.name = "odd", .kind = (mb_parameter_kind)7, .preset = "1"}};
    type = witness_type;
    type.parameters = parameters;
    check_table_refused(&type, MB_ERR_ARGUMENT, "odd is of an unknown kind");
    for (size_t index = 0; index <= MB_MAX_POLICY_PARAMETERS; index++) {
        parameters[index].name = "many";
    }
    check_table_refused(&type, MB_ERR_ARGUMENT, "more than 8 parameters");
}
