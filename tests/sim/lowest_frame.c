/* A plug-in for command.sh: it evicts the first unpinned frame from frame `from` on. With
 * `careless=1` it forgets to pass over the pinned ones. */
#include <minibase/policy.h>
#include <stdlib.h>

#ifndef INTERFACE
#define INTERFACE MB_POLICY_INTERFACE
#endif

typedef struct lowest_frame {
    uint32_t frames;
    uint32_t from;
    bool is_careless;
    bool is_unpinned[]; /* by frame */
} lowest_frame;

static mb_status create(const mb_policy_setup *setup, void **self)
{
    lowest_frame *const policy = calloc(1, sizeof *policy + setup->frames * sizeof(bool));
    if (policy == NULL) {
        return MB_FAIL(MB_ERR_NO_MEMORY, "out of memory");
    }
    policy->frames = setup->frames;
    policy->from = (uint32_t)setup->values[0].integer;
    policy->is_careless = setup->values[1].integer == 1;
    *self = policy;
    return MB_OK;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          unsigned flags)
{
    lowest_frame *const policy = self;
    (void)page, (void)flags;
    if (frame != MB_NO_FRAME) {
        policy->is_unpinned[frame] = state == MB_FRAME_UNPINNED;
    }
}

static mb_frame_id pick_victim(void *self, mb_page_id incoming)
{
    const lowest_frame *const policy = self;
    (void)incoming;
#ifdef CRASH
    abort();
#endif
    for (uint32_t step = 0; step < policy->frames; step++) {
        const mb_frame_id frame = (policy->from + step) % policy->frames;
        if (policy->is_unpinned[frame] || policy->is_careless) {
            return frame;
        }
    }
    return MB_NO_FRAME;
}

const mb_policy_type mb_policy_plugin = {
    .interface_version = INTERFACE,
    .name = "lowest-frame",
    .parameters = (const mb_parameter[]){{.name = "from", .preset = "0", .maximum = 9},
                                         {.name = "careless", .preset = "0", .maximum = 1},
                                         {0}},
    .create = create,
    .destroy = free,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
};
