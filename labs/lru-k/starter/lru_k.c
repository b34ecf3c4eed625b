/* LRU-K: the victim is the page whose K-th most recent use is oldest. README.md has the rule.
 *
 * Given: the parameters, and a place to keep each page's HIST and LAST (policy/page_history.h).
 * Yours: the passing of time, the updates of HIST and LAST, and the choice of the victim. */
#include "base/error.h"
#include "policy/page_history.h"

#include <minibase/policy.h>
#include <stdlib.h>

enum { K, CRP, RIP };
enum { RIP_PER_FRAME = 20, MOST_USES = 8, LONGEST_PERIOD = 1000000 };

/* The library parses "lru-k:k=3:crp=2" by this table, and hands the values to `create`. */
static const mb_parameter parameters[] = {
    [K] = {.name = "k", .summary = "uses", .preset = "2", .minimum = 1, .maximum = MOST_USES},
    [CRP] = {.name = "crp", .summary = "pins", .preset = "0", .maximum = LONGEST_PERIOD},
    [RIP] = {.name = "rip", .summary = "pins", .maximum = LONGEST_PERIOD},
    {0},
};

typedef struct lru_k_state {
    mb_page_history history; /* it also holds `frames`, `k` and `rip` */
    uint64_t crp;
    /* TODO: the time, and whatever tells you which frames may be evicted. */
} lru_k_state;

static void destroy(void *self)
{
    lru_k_state *const state = self;
    /* TODO: free what you add to `create`. */
    mb_history_release(&state->history);
    free(state);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    const mb_parameter_value *const values = setup->values;
    const uint32_t k = (uint32_t)values[K].integer;
    const uint32_t rip =
        values[RIP].is_set ? (uint32_t)values[RIP].integer : RIP_PER_FRAME * setup->frames;
    lru_k_state *const state = calloc(1, sizeof *state);
    if (state == NULL || mb_history_init(&state->history, setup->frames, k, rip) != MB_OK) {
        free(state);
        return MB_FAIL_MEMORY("the policy");
    }
    state->crp = values[CRP].integer;
    /* TODO: set up the rest of your state. */
    *self = state;
    return MB_OK;
}

/* With `hist = mb_history_record(&state->history, frame)`, hist[MB_LAST] is LAST of the frame's
 * page, and hist[1] to hist[k] are HIST(1) to HIST(K). */
static void state_changed(void *self, mb_frame_id frame, mb_frame_state event, mb_page_id page,
                          unsigned flags)
{
    /* TODO: every pin moves time on, and is a load, a correlated hit or another hit. A page's
     * history follows it into a frame, outlives its eviction, and goes when it is freed. */
    (void)self, (void)frame, (void)event, (void)page, (void)flags;
}

static mb_frame_id pick_victim(void *self, mb_page_id incoming)
{
    /* TODO: the pin that needs room has not been counted yet. What is t? */
    (void)self, (void)incoming;
    return MB_NO_FRAME;
}

const mb_policy_type mb_policy_plugin = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "lru-k",
    .parameters = parameters,
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
};
