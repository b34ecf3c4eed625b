/* S3-FIFO: a small queue that sifts out the pages used only once, a main queue, and the ghosts of
 * pages evicted from the small one. All three are FIFOs.
 *   - A miss on a ghost loads the page into the main queue, and any other miss into the small one.
 *   - A hit only counts, up to 3.
 *   - A search starts in the main queue if that has more than its share of the frames, else in the
 *     small one. It looks at the oldest unpinned page; if the queue has none, the other is used.
 *   - In the small queue, a page with `promote` hits moves to the main queue with a count of 0. Any
 *     other is the victim.
 *   - In the main queue, a page with hits loses one and goes round again. Any other is the victim.
 *
 * Source: Yang, Zhang, Qiu, Yue and Rashmi, "FIFO Queues Are All You Need for Cache Eviction", SOSP
 * 2023. As in their simulator, a promotion that overfills the main queue does not end a search. */
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/frame_queues.h"
#include "policy/ghost_list.h"
#include "policy/text.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_HITS = 3 };
enum { SMALL_SHARE, GHOST_SHARE, PROMOTE };

static const mb_parameter parameters[] = {
    [SMALL_SHARE] = {.name = "small",
                     .summary = "share of the frames for the small queue",
                     .kind = MB_PARAMETER_FRACTION,
                     .preset = "0.1"},
    [GHOST_SHARE] = {.name = "ghosts",
                     .summary = "ghosts, as a share of the frames",
                     .kind = MB_PARAMETER_FRACTION,
                     .preset = "0.9"},
    [PROMOTE] = {.name = "promote",
                 .summary = "hits that earn a place in the main queue",
                 .kind = MB_PARAMETER_INTEGER,
                 .preset = "2",
                 .minimum = 1,
                 .maximum = MAX_HITS},
    {0},
};

enum { SMALL, MAIN };

static const char *const names[] = {[SMALL] = "small", [MAIN] = "main"};

typedef struct s3_fifo_policy {
    mb_frame_queues resident;
    mb_ghost_list ghosts;
    uint32_t main_share; /* in frames */
    uint8_t promote;
    mb_trail promoted; /* in the latest search */
    mb_trail requeued;
    uint8_t hits[]; /* by frame */
} s3_fifo_policy;

static void destroy(void *self)
{
    s3_fifo_policy *const fifo = self;
    mb_queues_release(&fifo->resident);
    mb_ghosts_release(&fifo->ghosts);
    free(fifo);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    s3_fifo_policy *const fifo = calloc(1, sizeof *fifo + setup->frames);
    if (fifo == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    if (mb_queues_init(&fifo->resident, 2, setup->frames) != MB_OK ||
        mb_ghosts_init(&fifo->ghosts, mb_share_of_frames(setup, GHOST_SHARE)) != MB_OK) {
        destroy(fifo);
        return MB_ERR_NO_MEMORY;
    }
    fifo->main_share = setup->frames - mb_share_of_frames(setup, SMALL_SHARE);
    fifo->promote = (uint8_t)setup->values[PROMOTE].integer;
    *self = fifo;
    return MB_OK;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          MB_UNUSED unsigned flags)
{
    s3_fifo_policy *const fifo = self;
    mb_frame_queues *const resident = &fifo->resident;
    mb_queues_follow_pins(resident, frame, state);
    if (state == MB_FRAME_LOADED) {
        fifo->hits[frame] = 0;
        mb_queues_append(resident, mb_ghosts_take(&fifo->ghosts, page) ? MAIN : SMALL, frame);
    } else if (mb_frame_is_hit(state) && fifo->hits[frame] < MAX_HITS) {
        fifo->hits[frame]++;
    } else if (state == MB_FRAME_EVICTED && mb_queues_which(resident, frame) == SMALL) {
        mb_ghosts_add(&fifo->ghosts, page);
    } else if (state == MB_FRAME_FREE) {
        mb_ghosts_remove(&fifo->ghosts, page);
    }
    if (mb_frame_is_emptied(frame, state)) {
        mb_queues_remove(resident, frame);
    }
}

static mb_frame_id search_small(s3_fifo_policy *fifo)
{
    for (;;) {
        const mb_frame_id frame = mb_queues_oldest(&fifo->resident, SMALL);
        if (frame == MB_NO_FRAME || fifo->hits[frame] < fifo->promote) {
            return frame;
        }
        fifo->hits[frame] = 0;
        mb_queues_append(&fifo->resident, MAIN, frame);
        mb_trail_add(&fifo->promoted, frame);
    }
}

static mb_frame_id search_main(s3_fifo_policy *fifo)
{
    for (;;) {
        const mb_frame_id frame = mb_queues_oldest(&fifo->resident, MAIN);
        if (frame == MB_NO_FRAME || fifo->hits[frame] == 0) {
            return frame;
        }
        fifo->hits[frame]--;
        mb_queues_append(&fifo->resident, MAIN, frame);
        mb_trail_add(&fifo->requeued, frame);
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    s3_fifo_policy *const fifo = self;
    fifo->promoted.count = 0;
    fifo->requeued.count = 0;
    const bool main_first = mb_queues_size(&fifo->resident, MAIN) > fifo->main_share;
    mb_frame_id victim = main_first ? search_main(fifo) : MB_NO_FRAME;
    if (victim == MB_NO_FRAME) {
        victim = search_small(fifo);
    }
    return victim != MB_NO_FRAME ? victim : search_main(fifo);
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const s3_fifo_policy *const fifo = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "small=%u main=%u ghosts=%u", mb_queues_size(&fifo->resident, SMALL),
                 mb_queues_size(&fifo->resident, MAIN), fifo->ghosts.count);
    } else {
        mb_queues_describe(&fifo->resident, names, frame, text, size);
        mb_text_append(text, size, " hits=%u", fifo->hits[frame]);
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const s3_fifo_policy *const fifo = self;
    mb_text_append_trail(text, size, "promoted", &fifo->promoted, " to main; ");
    mb_text_append_trail(text, size, "sent", &fifo->requeued, " round main again; ");
    if (mb_queues_which(&fifo->resident, victim) == SMALL) {
        mb_text_append(text, size, "the oldest unpinned page of small has hits=%u, fewer than %u",
                       fifo->hits[victim], fifo->promote);
    } else {
        mb_text_append(text, size, "the oldest unpinned page of main has hits=0");
    }
}

void mb_s3_fifo_ghosts(const void *self, mb_ghost_visitor *visit, void *context)
{
    const s3_fifo_policy *const fifo = self;
    mb_ghosts_visit(&fifo->ghosts, "ghosts", visit, context);
}

const mb_policy_type mb_s3_fifo_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "s3-fifo",
    .summary = "FIFOs that sift out one-off pages",
    .parameters = parameters,
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
