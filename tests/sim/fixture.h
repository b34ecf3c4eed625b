/* Sweeps over traces that a test holds in memory. */
#ifndef TESTS_SIM_FIXTURE_H
#define TESTS_SIM_FIXTURE_H

#include "sim/replay/sweep.h"

typedef struct sweep_case {
    /* Set by the test. The trace's name is "t". */
    const char *trace;
    const char *policy_text;
    const char *size_text;
    unsigned jobs;
    mb_device *store;

    sim_policy_list policies;
    sim_size_list sizes;
    sim_report report;
} sweep_case;

/* It looks ahead only if a policy needs that. Release the case whatever the result. */
mb_status sweep_case_run(sweep_case *self);
void sweep_case_release(sweep_case *self);

/* What a sweep prints as csv, less the header, and then each failure on a line. Free it. */
char *sweep_case_outcome(sweep_case self);

/* Checks that outcome. */
void check_outcome(const char *trace, const char *policies, const char *sizes,
                   const char *expected);

/* Free it. */
char *report_text(const sim_report *report, sim_output output);

/* Whether a random trace may hold pins over other requests. */
typedef enum trace_kind { WITHOUT_HELD_PINS, WITH_HELD_PINS } trace_kind;

enum { MOST_HELD_PINS = 3 };

/* Reads, writes, frees and flushes of pages below `pages`. With held pins, it has every other verb
 * and phases too. Every request can be carried out in MOST_HELD_PINS + 1 frames. Free it. */
char *random_trace(uint64_t seed, uint32_t lines, uint32_t pages, trace_kind kind);

/* "lru,mru,...": every built-in policy. */
const char *all_builtin_policies(void);

#endif
