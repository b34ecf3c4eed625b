/* A replacement policy of your own, complete in one file.
 *
 * The rule: look at the next `size` unpinned frames after the last victim, and take the one that
 * was unpinned longest ago. A window of 1 is round robin, and one as large as the pool is LRU. */
#include <minibase/policy.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE };

static const mb_parameter parameters[] = {
    [SIZE] = {.name = "size",
              .summary = "unpinned frames to compare",
              .kind = MB_PARAMETER_INTEGER,
              .preset = "2",
              .minimum = 1,
              .maximum = MB_MAX_FRAMES},
    {0},
};

typedef struct window_policy {
    uint32_t frames;
    uint64_t size;
    mb_frame_id start;      /* of the next search */
    uint64_t unpins;        /* so far; this is the clock of `unpinned_at` */
    uint64_t unpinned_at[]; /* by frame; 0 while it is pinned or empty */
} window_policy;

static mb_status create(const mb_policy_setup *setup, void **self)
{
    window_policy *const window = calloc(1, sizeof *window + setup->frames * sizeof(uint64_t));
    if (window == NULL) {
        return MB_FAIL(MB_ERR_NO_MEMORY, "out of memory for %u frames", setup->frames);
    }
    window->frames = setup->frames;
    window->size = setup->values[SIZE].integer;
    *self = window;
    return MB_OK;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          unsigned flags)
{
    (void)page;
    (void)flags;
    window_policy *const window = self;
    if (frame == MB_NO_FRAME) {
        return; /* a page was freed that was not resident */
    }
    window->unpinned_at[frame] = state == MB_FRAME_UNPINNED ? ++window->unpins : 0;
    if (state == MB_FRAME_EVICTED) {
        window->start = (frame + 1) % window->frames;
    }
}

static mb_frame_id pick_victim(void *self, mb_page_id incoming)
{
    (void)incoming;
    const window_policy *const window = self;
    mb_frame_id victim = MB_NO_FRAME;
    uint64_t compared = 0;
    for (uint32_t step = 0; step < window->frames && compared < window->size; step++) {
        const mb_frame_id frame = (window->start + step) % window->frames;
        if (window->unpinned_at[frame] == 0) {
            continue;
        }
        compared++;
        if (victim == MB_NO_FRAME || window->unpinned_at[frame] < window->unpinned_at[victim]) {
            victim = frame;
        }
    }
    return victim;
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const window_policy *const window = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "window from frame %u", window->start + 1);
    } else if (window->unpinned_at[frame] != 0) {
        snprintf(text, size, "t=%llu", (unsigned long long)window->unpinned_at[frame]);
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const window_policy *const window = self;
    snprintf(text, size, "frame %u is the oldest in the window from frame %u", victim + 1,
             window->start + 1);
}

const mb_policy_type mb_policy_plugin = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "window",
    .summary = "the least recently used of the next few frames",
    .parameters = parameters,
    .create = create,
    .destroy = free,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
