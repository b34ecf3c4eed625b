/* MRU: the victim is the frame that was unpinned most recently. On a loop over more pages than
 * there are frames it keeps most of them, where LRU keeps none.
 *
 * Source: Chou and DeWitt, "An Evaluation of Buffer Management Strategies for Relational Database
 * Systems", VLDB 1985. */
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/frame_list.h"

#include <stdio.h>
#include <stdlib.h>

/* The whole state is a list of the unpinned frames, in order of unpinning. */
static mb_status create(const mb_policy_setup *setup, void **self)
{
    mb_frame_list *const unpinned = malloc(sizeof *unpinned);
    if (unpinned == NULL || mb_frame_list_init(unpinned, setup->frames) != MB_OK) {
        free(unpinned);
        return MB_FAIL_MEMORY("the policy");
    }
    *self = unpinned;
    return MB_OK;
}

static void destroy(void *unpinned)
{
    mb_frame_list_release(unpinned);
    free(unpinned);
}

static void state_changed(void *unpinned, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, MB_UNUSED unsigned flags)
{
    if (state == MB_FRAME_UNPINNED) {
        mb_frame_list_append(unpinned, frame);
    } else if (frame != MB_NO_FRAME) {
        mb_frame_list_remove(unpinned, frame);
    }
}

static mb_frame_id pick_victim(void *unpinned, MB_UNUSED mb_page_id incoming)
{
    return mb_frame_list_newest(unpinned);
}

static void describe(const void *unpinned, mb_frame_id frame, char *text, size_t size)
{
    if (frame != MB_NO_FRAME && mb_frame_list_contains(unpinned, frame)) {
        snprintf(text, size, "MRU #%u", mb_frame_list_place_from_newest(unpinned, frame));
    }
}

static void explain(MB_UNUSED const void *self, MB_UNUSED mb_frame_id victim, char *text,
                    size_t size)
{
    snprintf(text, size, "most recently used: released last");
}

const mb_policy_type mb_mru_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "mru",
    .summary = "most recently used: the page released last",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
