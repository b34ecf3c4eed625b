#include "sim/explain/comparison.h"

#include "base/error.h"

#include <stdlib.h>

mb_status explain_comparison_open(explain_comparison *comparison, const sim_policy_list *policies,
                                  uint32_t frames, const sim_future *future)
{
    *comparison = (explain_comparison){.sides = calloc(policies->count, sizeof(explain_side))};
    if (comparison->sides == NULL) {
        return MB_FAIL_MEMORY("the pools");
    }
    comparison->count = policies->count;
    mb_status status = MB_OK;
    for (size_t i = 0; status == MB_OK && i < comparison->count; i++) {
        explain_side *const side = &comparison->sides[i];
        side->policy = &policies->choices[i];
        const mb_pool_options pool = sim_policy_pool_options(side->policy, frames, future);
        status = explain_stepper_open(&side->stepper, &pool);
    }
    return status;
}

void explain_comparison_close(explain_comparison *comparison)
{
    for (size_t i = 0; i < comparison->count; i++) {
        explain_stepper_close(&comparison->sides[i].stepper);
    }
    free(comparison->sides);
    *comparison = (explain_comparison){0};
}

static void look_for_difference(explain_comparison *comparison)
{
    const explain_step *const first = &comparison->sides[0].stepper.step;
    for (size_t i = 0; i < comparison->count; i++) {
        explain_side *const side = &comparison->sides[i];
        side->differing_victim = side->stepper.step.victim;
        if (side->differing_victim != first->victim) {
            comparison->first_difference = first->number;
        }
    }
}

mb_status explain_comparison_apply(explain_comparison *comparison, const trace_request *request,
                                   bool narrates)
{
    for (size_t i = 0; i < comparison->count; i++) {
        explain_side *const side = &comparison->sides[i];
        side->stepper.narrates = narrates;
        const mb_status status = explain_stepper_apply(&side->stepper, request);
        if (status != MB_OK) {
            return status;
        }
        side->steps = side->stepper.step.number;
    }
    if (comparison->first_difference == 0) {
        look_for_difference(comparison);
    }
    return MB_OK;
}
