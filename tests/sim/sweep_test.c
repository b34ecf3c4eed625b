#include "base/platform.h"
#include "sim/replay/broadcast.h"
#include "sim/replay/scratch.h"
#include "tests/sim/fixture.h"
#include "tests/support/allocations.h"
#include "tests/support/harness.h"

#include <stdlib.h>
#include <string.h>

TEST(sweep, a_size_that_is_too_small_fails_alone)
{
    check_outcome("pin A\npin B\nread C\n", "lru", "1,3,2",
                  "lru,3,all,3,0,3,0,0.00\n"
                  "t:2: cannot pin page B: the only frame is pinned\n"
                  "t:3: cannot read page C: all 2 frames are pinned\n");
}

TEST(sweep, a_trace_of_warm_up_only_is_refused)
{
    sweep_case sweep = {.trace = "phase -\nA B\n", .policy_text = "lru", .size_text = "2"};
    CHECK_STATUS(sweep_case_run(&sweep), MB_ERR_ARGUMENT);
    CHECK_CONTAINS(mb_last_error(), "t: the whole trace is warm-up");
    sweep_case_release(&sweep);
}

static mb_status check_limits(const char *policy_text, size_t size_count, uint32_t frames)
{
    sim_size_list sizes = {.count = size_count};
    for (size_t i = 0; i < size_count; i++) {
        sizes.frames[i] = frames;
    }
    sim_policy_list policies;
    CHECK_OK(sim_policy_list_parse(policy_text, &policies));
    const mb_status status = sim_check_limits(&policies, &sizes, 0);
    sim_policy_list_release(&policies);
    return status;
}

TEST(sweep, has_limits)
{
    CHECK_OK(check_limits("lru,mru,fifo,opt", SIM_MAX_SIZES, 1));
    CHECK_STATUS(check_limits("lru,mru,fifo,opt,arc", SIM_MAX_SIZES, 1), MB_ERR_ARGUMENT);
    const bool knows_memory = mb_os_memory_size() != UINT64_MAX;
    CHECK_STATUS(check_limits("lru", SIM_MAX_SIZES, MB_MAX_FRAMES),
                 knows_memory ? MB_ERR_NO_MEMORY : MB_OK);
}

TEST(sweep, the_limit_on_memory_follows_the_policy)
{
    if (mb_os_allocated_bytes() == 0) {
        test_skip("this malloc does not say how much is in use");
    }
    const uint32_t frames = (uint32_t)(mb_os_memory_size() / SIM_MAX_SIZES / 400);
    CHECK_OK(check_limits("lru", SIM_MAX_SIZES, frames));
    CHECK_STATUS(check_limits("lru-k", SIM_MAX_SIZES, frames), MB_ERR_NO_MEMORY);
}

TEST(sweep, survives_every_failed_allocation)
{
    mb_disk *disk;
    CHECK_OK(sim_scratch_disk(NULL, &disk));
    bool has_failed = true;
    for (uint64_t nth = 1; has_failed; nth++) {
        test_context("allocation %llu", (unsigned long long)nth);
        sweep_case sweep = {.trace = "phase a\nwrite A\npin B\nphase b\nread A\n",
                            .policy_text = "lru,opt",
                            .size_text = "1,2",
                            .store = mb_disk_device(disk)};
        allocations_fail(nth, false);
        const mb_status status = sweep_case_run(&sweep);
        has_failed = allocations_restore();
        if (status != MB_OK) {
            CHECK(has_failed);
            CHECK_STATUS(status, MB_ERR_NO_MEMORY);
        } else if (sweep.report.results[3].failure != NULL) {
            CHECK_CONTAINS(sweep.report.results[3].failure, "memory");
        } else {
            CHECK_EQUAL(sweep.report.results[3].phases[1].hits, 1);
        }
        sweep_case_release(&sweep);
    }
    mb_disk_discard(disk);
}

TEST(threads, any_number_gives_the_same_report)
{
    char *const trace = random_trace(11, test_effort(80000, 400000, 4000000), 500, WITH_HELD_PINS);
    sweep_case sweep = {
        .trace = trace, .policy_text = "random,opt", .size_text = "2,64", .jobs = 1};
    char *const alone = sweep_case_outcome(sweep);
    CHECK_CONTAINS(alone, "opt,64,p2,");
    CHECK_CONTAINS(alone, "all 2 frames are pinned");
    for (sweep.jobs = test_effort(5, 2, 2); sweep.jobs <= 5; sweep.jobs++) {
        char *const together = sweep_case_outcome(sweep);
        CHECK_TEXT(together, alone);
        free(together);
    }
    free(alone);
    free(trace);
}

/* ---- The broadcast, with an ARC trace of the pages 0, 1, 2, ... ---- */

enum { LISTENERS = 5 };

typedef struct counter {
    uint64_t wanted; /* it leaves once it has heard so many */
    uint64_t heard;
    uint64_t out_of_order;
} counter;

static bool count_requests(void *counters, size_t index, const trace_request *requests,
                           size_t count)
{
    counter *const self = (counter *)counters + index;
    for (size_t i = 0; i < count; i++) {
        self->out_of_order += requests[i].page != self->heard++;
    }
    return self->heard < self->wanted;
}

static mb_status broadcast_text(const char *text, bool looks_ahead, const sim_audience *audience,
                                unsigned jobs)
{
    sim_source source = {0};
    sim_survey survey = {0};
    CHECK_OK(trace_open(&(stream_source){.path = "t", .memory = text, .size = strlen(text)},
                        &(trace_options){.format = "arc"}, &source.reader));
    if (looks_ahead) {
        CHECK_OK(sim_source_look_ahead(&source, &survey));
        CHECK(source.rest != NULL);
    }
    const mb_status status = sim_broadcast(&source, audience, jobs);
    sim_survey_release(&survey);
    trace_close(source.reader);
    sim_source_release(&source);
    return status;
}

TEST(threads, each_listener_hears_all_in_order_while_others_leave)
{
    enum { LENGTH = 1 << 19 }; /* a whole number of batches, and more than fill the ring */
    for (unsigned jobs = 1; jobs <= LISTENERS + 2; jobs += 2) {
        counter counters[LISTENERS] = {
            {.wanted = 1}, {.wanted = UINT64_MAX}, {.wanted = 200000}, {.wanted = UINT64_MAX}, {0}};
        const sim_audience audience = {LISTENERS, counters, count_requests};
        CHECK_OK(broadcast_text("0 524288 0 0\n", false, &audience, jobs));
        for (size_t i = 0; i < LISTENERS; i++) {
            CHECK_EQUAL(counters[i].out_of_order, 0);
            CHECK_EQUAL(counters[i].heard == LENGTH, counters[i].wanted == UINT64_MAX);
        }
    }
}

TEST(threads, a_bad_line_matters_only_to_those_who_reach_it)
{
    const char text[] = "0 20000 0 0\nbad\n";
    for (unsigned jobs = 1; jobs <= 2; jobs++) {
        counter patient = {.wanted = UINT64_MAX};
        CHECK(broadcast_text(text, false, &(sim_audience){1, &patient, count_requests}, jobs) !=
              MB_OK);
        CHECK_CONTAINS(mb_last_error(), "t:2:");
        counter hasty = {.wanted = 1};
        CHECK_OK(broadcast_text(text, false, &(sim_audience){1, &hasty, count_requests}, jobs));
    }
}

TEST(sweep, a_long_look_ahead_comes_back_whole_from_its_scratch_file)
{
    counter listener = {.wanted = UINT64_MAX};
    CHECK_OK(broadcast_text("0 1000000 0 0\n1000000 50001 0 0\n", true,
                            &(sim_audience){1, &listener, count_requests}, 1));
    CHECK_EQUAL(listener.heard, 1050001);
    CHECK_EQUAL(listener.out_of_order, 0);
}
