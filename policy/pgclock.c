/* PostgreSQL's clock sweep: the clock's hand, with a usage count in place of the bit.
 *
 * The count is 1 on load, and one more, up to `max`, for each pin that finds the page unpinned. A
 * scan pin raises it only from 0 to 1. The hand passes a pinned frame untouched, lowers a count by
 * one, and takes a frame whose count is 0. It gives up only when every frame is pinned.
 *
 * Source: PostgreSQL 8.4, PinBuffer and StrategyGetBuffer. */
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/text.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX };

static const mb_parameter parameters[] = {
    [MAX] = {.name = "max",
             .summary = "the highest usage count",
             .kind = MB_PARAMETER_INTEGER,
             .preset = "5",
             .minimum = 1,
             .maximum = UINT16_MAX},
    {0},
};

typedef struct pgclock_frame {
    bool unpinned; /* it holds a page that is not pinned */
    uint16_t usage;
} pgclock_frame;

typedef struct pgclock_policy {
    uint32_t frame_count;
    uint16_t max_usage;
    mb_frame_id hand; /* the frame that the next step looks at */
    mb_trail lowered; /* in the latest search */
    pgclock_frame frames[];
} pgclock_policy;

static mb_status create(const mb_policy_setup *setup, void **self)
{
    pgclock_policy *const clock = calloc(1, sizeof *clock + setup->frames * sizeof(pgclock_frame));
    if (clock == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    clock->frame_count = setup->frames;
    clock->max_usage = (uint16_t)setup->values[MAX].integer;
    *self = clock;
    return MB_OK;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, unsigned flags)
{
    pgclock_policy *const clock = self;
    if (state == MB_FRAME_UNPINNED) {
        clock->frames[frame].unpinned = true;
    } else if (state == MB_FRAME_PINNED) {
        clock->frames[frame].unpinned = false;
        if (clock->frames[frame].usage < ((flags & MB_PIN_SCAN) != 0 ? 1 : clock->max_usage)) {
            clock->frames[frame].usage++;
        }
    } else if (state == MB_FRAME_LOADED) {
        clock->frames[frame].usage = 1;
    } else if (mb_frame_is_emptied(frame, state)) {
        clock->frames[frame] = (pgclock_frame){0};
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    pgclock_policy *const clock = self;
    clock->lowered.count = 0;
    uint32_t pinned_in_a_row = 0;
    while (pinned_in_a_row < clock->frame_count) {
        const mb_frame_id frame = clock->hand;
        clock->hand = frame + 1 < clock->frame_count ? frame + 1 : 0;
        if (!clock->frames[frame].unpinned) {
            pinned_in_a_row++;
            continue;
        }
        if (clock->frames[frame].usage == 0) {
            return frame;
        }
        clock->frames[frame].usage--;
        mb_trail_add(&clock->lowered, frame);
        pinned_in_a_row = 0;
    }
    return MB_NO_FRAME;
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const pgclock_policy *const clock = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "hand at frame %u", clock->hand + 1);
    } else {
        snprintf(text, size, "usage=%u%s", clock->frames[frame].usage,
                 frame == clock->hand ? " hand" : "");
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const pgclock_policy *const clock = self;
    mb_text_append(text, size, "the hand ");
    mb_text_append_trail(text, size, "lowered the count of", &clock->lowered, ", then ");
    mb_text_append(text, size, "found usage=0 in frame %u", victim + 1);
}

const mb_policy_type mb_pgclock_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "pgclock",
    .summary = "PostgreSQL's clock, with a usage count for the bit",
    .parameters = parameters,
    .create = create,
    .destroy = free,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
