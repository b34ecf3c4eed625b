/* opt: the victim is the unpinned page whose next use is farthest away. Among pages that are never
 * used again, it is the one pinned longest ago.
 *
 * L. A. Belady, "A study of replacement algorithms for a virtual-storage computer", IBM Systems
 * Journal 5(2), 1966. On a trace without held pins, no policy has more hits. */
#include "sim/replay/opt.h"

#include "base/error.h"
#include "base/frame_heap.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct opt {
    const sim_future *future;
    uint32_t pins_heard;
    uint32_t *latest_pin;   /* by frame */
    mb_frame_heap unpinned; /* the victim first */
} opt;

static void destroy(void *self)
{
    opt *const policy = self;
    mb_frame_heap_release(&policy->unpinned);
    free(policy->latest_pin);
    free(policy);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    if (setup->context == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "opt needs to know the future, so it works only on a trace");
    }
    opt *const policy = calloc(1, sizeof *policy);
    if (policy == NULL) {
        return MB_FAIL_MEMORY("opt");
    }
    policy->future = setup->context;
    policy->latest_pin = calloc(setup->frames, sizeof *policy->latest_pin);
    if (policy->latest_pin == NULL ||
        mb_frame_heap_init(&policy->unpinned, setup->frames) != MB_OK) {
        destroy(policy);
        return MB_FAIL_MEMORY("opt");
    }
    *self = policy;
    return MB_OK;
}

static uint32_t next_use(const opt *policy, mb_frame_id frame)
{
    const uint32_t pin = policy->latest_pin[frame];
    return pin < policy->future->pin_count ? policy->future->next_use[pin] : SIM_NEVER;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          unsigned flags)
{
    opt *const policy = self;
    (void)page, (void)flags;
    switch (state) {
    case MB_FRAME_LOADED:
    case MB_FRAME_PINNED:
    case MB_FRAME_REPINNED:
        policy->latest_pin[frame] = policy->pins_heard++;
        mb_frame_heap_remove(&policy->unpinned, frame);
        break;
    case MB_FRAME_UNPINNED:
        mb_frame_heap_put(&policy->unpinned, frame,
                          (mb_priority){.key = SIM_NEVER - next_use(policy, frame),
                                        .tie = policy->latest_pin[frame]});
        break;
    case MB_FRAME_EVICTED:
    case MB_FRAME_FREE:
        if (frame != MB_NO_FRAME) {
            mb_frame_heap_remove(&policy->unpinned, frame);
        }
        break;
    }
}

static mb_frame_id pick_victim(void *self, mb_page_id incoming)
{
    const opt *const policy = self;
    (void)incoming;
    return mb_frame_heap_first(&policy->unpinned);
}

/* People count pins from 1. */
static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    if (frame == MB_NO_FRAME) {
        return;
    }
    const uint32_t next = next_use(self, frame);
    if (next == SIM_NEVER) {
        snprintf(text, size, "next=never");
    } else {
        snprintf(text, size, "next=%" PRIu32, next + 1);
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const uint32_t next = next_use(self, victim);
    if (next == SIM_NEVER) {
        snprintf(text, size, "never requested again");
    } else {
        snprintf(text, size, "its next use, at pin %" PRIu32 ", is farthest away", next + 1);
    }
}

const mb_policy_type sim_opt_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "opt",
    .summary = "the page whose next use is farthest away (Belady); only on a trace",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
