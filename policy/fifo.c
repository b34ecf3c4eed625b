/* FIFO: the victim is the unpinned page that was loaded longest ago. Hits change nothing.
 *
 * Source: Belady, "A Study of Replacement Algorithms for a Virtual-Storage Computer", IBM Systems
 * Journal 1966. */
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/frame_queues.h"

#include <stdio.h>
#include <stdlib.h>

/* The whole state is one queue of all pages, in order of loading. */
static mb_status create(const mb_policy_setup *setup, void **self)
{
    mb_frame_queues *const loaded = malloc(sizeof *loaded);
    if (loaded == NULL || mb_queues_init(loaded, 1, setup->frames) != MB_OK) {
        free(loaded);
        return MB_FAIL_MEMORY("the policy");
    }
    *self = loaded;
    return MB_OK;
}

static void destroy(void *loaded)
{
    mb_queues_release(loaded);
    free(loaded);
}

static void state_changed(void *loaded, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, MB_UNUSED unsigned flags)
{
    mb_queues_follow_pins(loaded, frame, state);
    if (state == MB_FRAME_LOADED) {
        mb_queues_append(loaded, 0, frame);
    } else if (mb_frame_is_emptied(frame, state)) {
        mb_queues_remove(loaded, frame);
    }
}

static mb_frame_id pick_victim(void *loaded, MB_UNUSED mb_page_id incoming)
{
    return mb_queues_oldest(loaded, 0);
}

static void describe(const void *loaded, mb_frame_id frame, char *text, size_t size)
{
    if (frame != MB_NO_FRAME) {
        mb_queues_describe(loaded, (const char *const[]){"queue"}, frame, text, size);
    }
}

static void explain(MB_UNUSED const void *self, MB_UNUSED mb_frame_id victim, char *text,
                    size_t size)
{
    snprintf(text, size, "first in: the unpinned page that was loaded longest ago");
}

const mb_policy_type mb_fifo_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "fifo",
    .summary = "first in, first out: the page loaded longest ago",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
