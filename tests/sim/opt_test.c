#include "sim/replay/replay.h"
#include "tests/sim/fixture.h"
#include "tests/sim/loaded_trace.h"
#include "tests/support/harness.h"

#include <stdlib.h>
#include <string.h>

TEST(opt, has_the_textbooks_nine_misses)
{
    check_outcome("7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1", "opt", "3",
                  "opt,3,all,20,11,9,0,55.00\n");
}

TEST(opt, keeps_no_page_for_a_use_after_its_freeing_or_prefetch)
{
    check_outcome("A B C\n!free C\n!free A\nA B\n", "opt", "2", "opt,2,all,5,1,4,0,20.00\n");
    check_outcome("A B C\n!prefetch A\nunpin A\nA B\n", "opt", "2", "opt,2,all,5,2,3,0,40.00\n");
}

TEST(opt, is_beaten_by_nothing_without_held_pins)
{
    char policies[1100];
    snprintf(policies, sizeof policies, "opt,lru:order=pin,lru-k:k=3,%s", all_builtin_policies());
    uint64_t times_ahead = 0;
    for (uint32_t seed = 1; seed <= test_effort(4, 150, 5000); seed++) {
        char *const trace = random_trace(seed, 300, 3 + seed % 40, WITHOUT_HELD_PINS);
        sweep_case sweep = {.trace = trace, .policy_text = policies, .size_text = "1,2,3,5,8,20"};
        CHECK_OK(sweep_case_run(&sweep));
        for (size_t i = 0; i < sweep.policies.count * sweep.sizes.count; i++) {
            const size_t size = i % sweep.sizes.count;
            test_context("seed %u, %s, %u frames", seed,
                         sweep.policies.choices[i / sweep.sizes.count].label,
                         sweep.sizes.frames[size]);
            const uint64_t best = sim_report_result(&sweep.report, 0, size)->phases[0].hits;
            CHECK(sweep.report.results[i].failure == NULL);
            CHECK(sweep.report.results[i].phases[0].hits <= best);
            times_ahead += sweep.report.results[i].phases[0].hits < best;
        }
        sweep_case_release(&sweep);
        free(trace);
    }
    CHECK(times_ahead > 0);
}

/* By looking through the rest of the trace; SIZE_MAX for never. */
static size_t naive_next_use(const sim_loaded_trace *trace, size_t now, mb_page_id page)
{
    for (size_t i = now; i < trace->count; i++) {
        const trace_verb verb = trace->requests[i].verb;
        if (trace->requests[i].page != page) {
            continue;
        }
        if (verb == TRACE_FREE || verb == TRACE_PREFETCH) {
            break;
        }
        if (verb == TRACE_READ || verb == TRACE_WRITE || verb == TRACE_PIN) {
            return i;
        }
    }
    return SIZE_MAX;
}

enum { FRAMES = MOST_HELD_PINS + 3 };

/* Takes one step. Returns true if it evicted a page, which must be the one used last. */
static bool check_step(const sim_loaded_trace *trace, size_t step, mb_pool *pool,
                       sim_replay *replay)
{
    mb_frame_info before[FRAMES];
    for (mb_frame_id frame = 0; frame < FRAMES; frame++) {
        CHECK_OK(mb_pool_get_frame(pool, frame, &before[frame]));
    }
    const trace_request *const request = &trace->requests[step];
    CHECK_OK(sim_replay_apply(replay, request));
    const mb_frame_id taken =
        request->verb == TRACE_PHASE ? MB_NO_FRAME : mb_pool_find_frame(pool, request->page);
    if (taken == MB_NO_FRAME || !before[taken].valid || before[taken].page == request->page) {
        return false;
    }
    const size_t victims_use = naive_next_use(trace, step, before[taken].page);
    for (mb_frame_id frame = 0; frame < FRAMES; frame++) {
        CHECK(before[frame].pin_count > 0 ||
              naive_next_use(trace, step, before[frame].page) <= victims_use);
    }
    return true;
}

static uint64_t check_victims(const sim_loaded_trace *trace, mb_device *device)
{
    const mb_pool_options options = {.frames = FRAMES,
                                     .policy_type = &sim_opt_policy,
                                     .policy_context = (void *)&trace->survey.future};
    mb_pool *pool;
    sim_replay *replay;
    CHECK_OK(mb_pool_create(device, &options, &pool));
    CHECK_OK(sim_replay_create(pool, NULL, &replay));
    uint64_t evictions = 0;
    for (size_t step = 0; step < trace->count; step++) {
        evictions += check_step(trace, step, pool, replay);
    }
    sim_replay_destroy(replay);
    mb_pool_discard(pool);
    return evictions;
}

TEST(opt, follows_its_rule_under_held_pins_frees_and_prefetches)
{
    mb_device *device;
    CHECK_OK(mb_null_device_create(0, &device));
    for (uint32_t seed = 1; seed <= test_effort(4, 100, 5000); seed++) {
        test_context("seed %u", seed);
        char *const text = random_trace(seed, 400, 30, WITH_HELD_PINS);
        trace_reader *reader;
        sim_loaded_trace trace;
        CHECK_OK(trace_open(&(stream_source){.path = "t", .memory = text, .size = strlen(text)},
                            &(trace_options){0}, &reader));
        CHECK_OK(sim_trace_load(reader, &trace));
        CHECK(check_victims(&trace, device) > 0);
        sim_trace_release(&trace);
        trace_close(reader);
        free(text);
    }
    mb_device_close(device);
}

TEST(opt, says_when_a_page_is_next_used)
{
    const sim_future future = {(uint32_t[]){2, SIM_NEVER, SIM_NEVER}, 3};
    mb_policy *policy;
    CHECK_OK(mb_policy_create_custom(&sim_opt_policy, (void *)&future, NULL, 2, &policy));
    for (mb_frame_id frame = 0; frame < 2; frame++) {
        mb_policy_state_changed(policy, frame, MB_FRAME_LOADED, frame, 0);
        mb_policy_state_changed(policy, frame, MB_FRAME_UNPINNED, frame, 0);
    }
    char text[80];
    mb_policy_describe(policy, 0, text, sizeof text);
    CHECK_TEXT(text, "next=3");
    CHECK_EQUAL(mb_policy_pick_victim(policy, 9), 1);
    mb_policy_explain(policy, 1, text, sizeof text);
    CHECK_TEXT(text, "never requested again");
    mb_policy_destroy(policy);
}
