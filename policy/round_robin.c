/* Round robin: the victim is the first unpinned frame after the last victim, wrapping round. The
 * first search starts at frame 0. A frame was a victim only if its page really left.
 *
 * Source: the buffer manager project of WPI's course CS4432. */
#include "base/error.h"
#include "base/frame_set.h"
#include "policy/builtin.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct round_robin_policy {
    mb_frame_set unpinned;
    uint32_t frames;
    mb_frame_id start; /* of the next search */
} round_robin_policy;

static mb_status create(const mb_policy_setup *setup, void **self)
{
    round_robin_policy *const ring = calloc(1, sizeof *ring);
    if (ring == NULL || mb_frame_set_init(&ring->unpinned, setup->frames) != MB_OK) {
        free(ring);
        return MB_FAIL_MEMORY("the policy");
    }
    ring->frames = setup->frames;
    *self = ring;
    return MB_OK;
}

static void destroy(void *self)
{
    round_robin_policy *const ring = self;
    mb_frame_set_release(&ring->unpinned);
    free(ring);
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, MB_UNUSED unsigned flags)
{
    round_robin_policy *const ring = self;
    if (state == MB_FRAME_UNPINNED) {
        mb_frame_set_add(&ring->unpinned, frame);
    } else if (frame != MB_NO_FRAME) {
        mb_frame_set_remove(&ring->unpinned, frame);
    }
    if (state == MB_FRAME_EVICTED) {
        ring->start = (frame + 1) % ring->frames;
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    const round_robin_policy *const ring = self;
    const mb_frame_id frame = mb_frame_set_next(&ring->unpinned, ring->start);
    return frame != MB_NO_FRAME ? frame : mb_frame_set_next(&ring->unpinned, 0);
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const round_robin_policy *const ring = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "next search from frame %u", ring->start + 1);
    } else if (frame == ring->start) {
        snprintf(text, size, "next");
    }
}

static void explain(const void *self, MB_UNUSED mb_frame_id victim, char *text, size_t size)
{
    const round_robin_policy *const ring = self;
    snprintf(text, size, "the first unpinned frame from frame %u on", ring->start + 1);
}

const mb_policy_type mb_round_robin_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "round-robin",
    .summary = "the first frame after the last victim, wrapping round",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
