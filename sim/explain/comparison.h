/* One or more policies, each in a pool of its own, that take the same steps.
 *
 * The pools hold the same pages in the same frames until two policies choose different victims. So
 * that step is the first at which they differ in any way. */
#ifndef SIM_EXPLAIN_COMPARISON_H
#define SIM_EXPLAIN_COMPARISON_H

#include "sim/explain/stepper.h"
#include "sim/replay/policy_choice.h"

/* One of the policies that are compared. */
typedef struct explain_side {
    const sim_policy_choice *policy;
    explain_stepper stepper;
    uint64_t steps; /* that succeeded; one more than others', if they failed after it */
    mb_page_id differing_victim; /* its victim at the first difference */
} explain_side;

typedef struct explain_comparison {
    explain_side *sides;
    size_t count;
    uint64_t first_difference; /* the step; 0 while there has been none */
} explain_comparison;

/* `policies` and `future` are borrowed. */
mb_status explain_comparison_open(explain_comparison *comparison, const sim_policy_list *policies,
                                  uint32_t frames, const sim_future *future);

/* Also safe on a zeroed comparison, and after a failed open. */
void explain_comparison_close(explain_comparison *comparison);

/* Applies the request to each side in turn, and stops at the first that fails. */
mb_status explain_comparison_apply(explain_comparison *comparison, const trace_request *request,
                                   bool narrates);

#endif
