/* Clock, or second chance. The last unpin sets the frame's reference bit. The hand starts at frame
 * 0 and moves only in a search. Each step looks at one frame and moves on: a pinned frame is passed
 * untouched, a set bit is cleared, and a clear bit marks the victim. After two turns there is none.
 *
 * Source: Corbato, "A Paging Experiment with the Multics System", 1968. */
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/text.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct clock_frame {
    bool unpinned; /* it holds a page that is not pinned */
    bool referenced;
} clock_frame;

typedef struct clock_policy {
    uint32_t frame_count;
    mb_frame_id hand; /* the frame that the next step looks at */
    mb_trail cleared; /* in the latest search */
    clock_frame frames[];
} clock_policy;

static mb_status create(const mb_policy_setup *setup, void **self)
{
    clock_policy *const clock = calloc(1, sizeof *clock + setup->frames * sizeof(clock_frame));
    if (clock == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    clock->frame_count = setup->frames;
    *self = clock;
    return MB_OK;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, MB_UNUSED unsigned flags)
{
    clock_policy *const clock = self;
    if (state == MB_FRAME_UNPINNED) {
        clock->frames[frame] = (clock_frame){.unpinned = true, .referenced = true};
    } else if (state == MB_FRAME_PINNED) {
        clock->frames[frame].unpinned = false;
    } else if (state != MB_FRAME_REPINNED && frame != MB_NO_FRAME) {
        clock->frames[frame] = (clock_frame){.unpinned = false, .referenced = false};
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    clock_policy *const clock = self;
    clock->cleared.count = 0;
    for (uint32_t step = 0; step < 2 * clock->frame_count; step++) {
        const mb_frame_id frame = clock->hand;
        clock->hand = frame + 1 < clock->frame_count ? frame + 1 : 0;
        if (!clock->frames[frame].unpinned) {
            continue;
        }
        if (!clock->frames[frame].referenced) {
            return frame;
        }
        clock->frames[frame].referenced = false;
        mb_trail_add(&clock->cleared, frame);
    }
    return MB_NO_FRAME;
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const clock_policy *const clock = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "hand at frame %u", clock->hand + 1);
    } else {
        snprintf(text, size, "ref=%d%s", clock->frames[frame].referenced,
                 frame == clock->hand ? " hand" : "");
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const clock_policy *const clock = self;
    mb_text_append(text, size, "the hand ");
    mb_text_append_trail(text, size, "cleared the bit of", &clock->cleared, ", then ");
    mb_text_append(text, size, "found ref=0 in frame %u", victim + 1);
}

const mb_policy_type mb_clock_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "clock",
    .summary = "second chance: a hand clears reference bits until it finds none set",
    .create = create,
    .destroy = free,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
