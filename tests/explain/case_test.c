#include "base/compiler.h"
#include "sim/explain/stepper.h"
#include "sim/verify/case.h"
#include "tests/support/harness.h"

static verify_case subject;

/* Returns whether the last request found the pool full. */
static bool check_replay(void)
{
    explain_stepper stepper;
    CHECK_OK(explain_stepper_open(&stepper, &(mb_pool_options){.frames = subject.frames}));
    mb_status status = MB_OK;
    for (uint32_t i = 0; i < subject.length; i++) {
        CHECK_OK(status);
        status = explain_stepper_apply(&stepper, &subject.requests[i]);
    }
    explain_stepper_close(&stepper);
    CHECK(status == MB_OK || status == MB_ERR_POOL_FULL);
    return status == MB_ERR_POOL_FULL;
}

TEST(cases, replay_on_a_real_pool_as_made_and_after_any_damage)
{
    mb_random random = {7};
    uint32_t full_pools = 0;
    for (uint32_t round = 0; round < test_effort(100, 1000, 20000); round++) {
        test_context("round %u", round);
        verify_case_generate(&subject, &random, round);
        full_pools += check_replay();

        subject.frames = 1 + mb_random_below(&random, subject.frames);
        for (uint32_t change = 0; change < 5; change++) {
            const uint32_t line = mb_random_below(&random, subject.length);
            subject.requests[line] = subject.requests[mb_random_below(&random, subject.length)];
        }
        verify_case_repair(&subject);
        check_replay();
    }
    CHECK(full_pools > 0);
}

TEST(cases, repair_drops_only_what_a_pool_would_refuse)
{
    static const struct {
        trace_verb verb;
        mb_page_id page;
        bool stays;
    } lines[] = {{TRACE_FREE, 1, false},  {TRACE_PIN, 1, true},   {TRACE_PIN, 1, true},
                 {TRACE_READ, 2, false},  {TRACE_FREE, 1, false}, {TRACE_UNPIN, 2, false},
                 {TRACE_FREE, 2, true},   {TRACE_UNPIN, 1, true}, {TRACE_FREE, 1, true},
                 {TRACE_UNPIN, 1, false}, {TRACE_PIN, 2, true},   {TRACE_READ, 3, true}};
    subject = (verify_case){.frames = 1, .length = MB_COUNT_OF(lines)};
    for (uint32_t i = 0; i < subject.length; i++) {
        subject.requests[i] =
            (trace_request){.verb = (uint8_t)lines[i].verb, .page = lines[i].page};
    }
    verify_case_repair(&subject);

    uint32_t kept = 0;
    for (size_t i = 0; i < MB_COUNT_OF(lines); i++) {
        if (lines[i].stays) {
            CHECK_EQUAL(subject.requests[kept].verb, lines[i].verb);
            CHECK_EQUAL(subject.requests[kept++].page, lines[i].page);
        }
    }
    CHECK_EQUAL(subject.length, kept);
}
