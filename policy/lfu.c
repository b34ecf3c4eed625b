/* LFU: the victim is the unpinned page with the fewest pins since its load, nested ones included.
 * Among equals it is the one unpinned longest ago.
 *
 * Source: Effelsberg and Haerder, "Principles of Database Buffer Management", TODS 1984. */
#include "base/error.h"
#include "base/frame_heap.h"
#include "policy/builtin.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct lfu_policy {
    mb_frame_heap unpinned; /* by pins, then by time of unpinning */
    uint64_t unpins;
    uint64_t pins[]; /* by frame */
} lfu_policy;

static mb_status create(const mb_policy_setup *setup, void **self)
{
    lfu_policy *const lfu = calloc(1, sizeof *lfu + setup->frames * sizeof(uint64_t));
    if (lfu == NULL || mb_frame_heap_init(&lfu->unpinned, setup->frames) != MB_OK) {
        free(lfu);
        return MB_FAIL_MEMORY("the policy");
    }
    *self = lfu;
    return MB_OK;
}

static void destroy(void *self)
{
    lfu_policy *const lfu = self;
    mb_frame_heap_release(&lfu->unpinned);
    free(lfu);
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, MB_UNUSED unsigned flags)
{
    lfu_policy *const lfu = self;
    if (state == MB_FRAME_UNPINNED) {
        mb_frame_heap_put(&lfu->unpinned, frame, (mb_priority){lfu->pins[frame], ++lfu->unpins});
    } else if (frame != MB_NO_FRAME) {
        mb_frame_heap_remove(&lfu->unpinned, frame);
        lfu->pins[frame] = mb_frame_is_emptied(frame, state) ? 0 : lfu->pins[frame] + 1;
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    const lfu_policy *const lfu = self;
    return mb_frame_heap_first(&lfu->unpinned);
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const lfu_policy *const lfu = self;
    if (frame != MB_NO_FRAME) {
        snprintf(text, size, "uses=%" PRIu64, lfu->pins[frame]);
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const lfu_policy *const lfu = self;
    snprintf(text, size, "fewest uses since its load (%" PRIu64 "); among equals, released first",
             lfu->pins[victim]);
}

const mb_policy_type mb_lfu_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "lfu",
    .summary = "least frequently used: fewest pins since the load; ties as lru",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
