/* Random: every unpinned frame is as likely a victim as any other. A seed gives the same victims on
 * every platform.
 *
 * Source: Belady, "A Study of Replacement Algorithms for a Virtual-Storage Computer", IBM Systems
 * Journal 1966. */
#include "base/random.h"
#include "base/error.h"
#include "policy/builtin.h"

#include <stdio.h>
#include <stdlib.h>

enum { SEED };

static const mb_parameter parameters[] = {
    [SEED] = {.name = "seed",
              .summary = "chooses the sequence of victims",
              .kind = MB_PARAMETER_INTEGER,
              .preset = "1",
              .maximum = UINT64_MAX},
    {0},
};

typedef struct random_policy {
    mb_random generator;
    uint32_t count;
    mb_frame_id *unpinned; /* the unpinned frames in any order, at places 1 to `count` */
    uint32_t places[];     /* by frame; 0 if it is not among them */
} random_policy;

static mb_status create(const mb_policy_setup *setup, void **self)
{
    random_policy *const urn = calloc(1, sizeof *urn + setup->frames * sizeof(uint32_t));
    mb_frame_id *const unpinned = calloc((size_t)setup->frames + 1, sizeof *unpinned);
    if (urn == NULL || unpinned == NULL) {
        free(urn);
        free(unpinned);
        return MB_FAIL_MEMORY("the policy");
    }
    urn->generator = (mb_random){setup->values[SEED].integer};
    urn->unpinned = unpinned;
    *self = urn;
    return MB_OK;
}

static void destroy(void *self)
{
    random_policy *const urn = self;
    free(urn->unpinned);
    free(urn);
}

static void place(random_policy *urn, mb_frame_id frame, uint32_t where)
{
    urn->unpinned[where] = frame;
    urn->places[frame] = where;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, MB_UNUSED unsigned flags)
{
    random_policy *const urn = self;
    if (state == MB_FRAME_UNPINNED) {
        place(urn, frame, ++urn->count);
    } else if (frame != MB_NO_FRAME && urn->places[frame] != 0) {
        /* The last frame fills the gap. */
        place(urn, urn->unpinned[urn->count--], urn->places[frame]);
        urn->places[frame] = 0;
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    random_policy *const urn = self;
    if (urn->count == 0) {
        return MB_NO_FRAME;
    }
    return urn->unpinned[1 + mb_random_below(&urn->generator, urn->count)];
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const random_policy *const urn = self;
    if (frame != MB_NO_FRAME && urn->places[frame] != 0) {
        snprintf(text, size, "chance 1/%u", urn->count);
    }
}

static void explain(const void *self, MB_UNUSED mb_frame_id victim, char *text, size_t size)
{
    const random_policy *const urn = self;
    snprintf(text, size, "drawn at random from %u unpinned frame%s", urn->count,
             urn->count == 1 ? "" : "s");
}

const mb_policy_type mb_random_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "random",
    .summary = "any unpinned page, with equal chances",
    .parameters = parameters,
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
