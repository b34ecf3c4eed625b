/* Love/hate. A page that has been pinned only with MB_PIN_SCAN since its load is hated, and any
 * other is loved. The victim is the hated page unpinned most recently; if there is none, the loved
 * page unpinned longest ago. So a scan uses one frame over and over, and leaves the rest alone.
 *
 * Source: the love and hate hints of Haas and others, "Starburst Mid-Flight", TKDE 1990, as the
 * Minibase courses set them. */
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/frame_list.h"
#include "policy/text.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct love_hate_policy {
    mb_frame_list hated; /* each list holds unpinned frames, in order of unpinning */
    mb_frame_list loved;
    bool is_loved[]; /* by frame */
} love_hate_policy;

static void destroy(void *self)
{
    love_hate_policy *const policy = self;
    mb_frame_list_release(&policy->hated);
    mb_frame_list_release(&policy->loved);
    free(policy);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    love_hate_policy *const policy = calloc(1, sizeof *policy + setup->frames * sizeof(bool));
    if (policy == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    if (mb_frame_list_init(&policy->hated, setup->frames) != MB_OK ||
        mb_frame_list_init(&policy->loved, setup->frames) != MB_OK) {
        destroy(policy);
        return MB_ERR_NO_MEMORY;
    }
    *self = policy;
    return MB_OK;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, unsigned flags)
{
    love_hate_policy *const policy = self;
    if (frame == MB_NO_FRAME) {
        return;
    }
    mb_frame_list *const list = policy->is_loved[frame] ? &policy->loved : &policy->hated;
    if (state == MB_FRAME_UNPINNED) {
        mb_frame_list_append(list, frame);
        return;
    }
    mb_frame_list_remove(list, frame);
    if (mb_frame_is_emptied(frame, state)) {
        policy->is_loved[frame] = false;
    } else if ((flags & MB_PIN_SCAN) == 0) {
        policy->is_loved[frame] = true;
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    const love_hate_policy *const policy = self;
    const mb_frame_id victim = mb_frame_list_newest(&policy->hated);
    return victim != MB_NO_FRAME ? victim : mb_frame_list_oldest(&policy->loved);
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const love_hate_policy *const policy = self;
    if (frame == MB_NO_FRAME) {
        return;
    }
    snprintf(text, size, "%s", policy->is_loved[frame] ? "loved" : "hated");
    if (mb_frame_list_contains(&policy->hated, frame)) {
        mb_text_append(text, size, " #%u", mb_frame_list_place_from_newest(&policy->hated, frame));
    } else if (mb_frame_list_contains(&policy->loved, frame)) {
        mb_text_append(text, size, " #%u", mb_frame_list_place_from_oldest(&policy->loved, frame));
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const love_hate_policy *const policy = self;
    snprintf(text, size, "%s",
             policy->is_loved[victim]
                 ? "no hated page is unpinned: the loved page released longest ago"
                 : "only ever scanned: the hated page released last");
}

const mb_policy_type mb_love_hate_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "love-hate",
    .summary = "pages that were only scanned go first, as mru; then the rest as lru",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
