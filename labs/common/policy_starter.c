/* TODO: state the rule in a sentence or two. README.md has it in full.
 *
 * A policy knows neither pool nor disk. It hears what happens to each frame, and proposes a victim
 * when asked. kit/include/minibase/policy.h says what each event means. */
#include "base/error.h"

#include <minibase/policy.h>
#include <stdlib.h>

/* All of your state goes here, not in globals: the tests make many policies. */
typedef struct policy_state {
    uint32_t frame_count;
    /* TODO: what must you remember of each frame? */
} policy_state;

static void destroy(void *self)
{
    policy_state *const policy = self;
    /* TODO: free what `create` allocated. */
    free(policy);
}

/* Allocate all that you will need here: the calls below cannot fail. Every frame starts empty. */
static mb_status create(const mb_policy_setup *setup, void **self)
{
    policy_state *const policy = calloc(1, sizeof *policy);
    if (policy == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    policy->frame_count = setup->frames;
    /* TODO: set up the rest of your state. */
    *self = policy;
    return MB_OK;
}

/* With MB_FRAME_FREE, `frame` is MB_NO_FRAME if the page was not resident. */
static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          unsigned flags)
{
    /* TODO: keep your state up to date. Which of the six states matter to the rule? */
    (void)self, (void)frame, (void)state, (void)page, (void)flags;
}

/* This only proposes: the page has not left until you hear MB_FRAME_EVICTED. */
static mb_frame_id pick_victim(void *self, mb_page_id incoming)
{
    /* TODO: the frame that the rule picks, or MB_NO_FRAME if no page is unpinned. */
    (void)self, (void)incoming;
    return MB_NO_FRAME;
}

const mb_policy_type mb_policy_plugin = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "starter",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
};
