/* SIEVE. Pages stay in order of loading, and a hit marks a page visited. A hand moves from the
 * oldest page toward the newest: it passes a pinned page untouched, unmarks a visited one, and
 * stops at any other, which is the victim. When no unpinned page is ahead of it, it starts again
 * from the oldest. Unlike the clock's, a new page does not take the victim's place in the order.
 *
 * Source: Zhang, Yang, Yue, Vigfusson and Rashmi, "SIEVE is Simpler than LRU", NSDI 2024. */
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/frame_queues.h"
#include "policy/text.h"

#include <stdio.h>
#include <stdlib.h>

/* The hand cuts the order into two queues, so that it never walks over a pinned page twice. A page
 * keeps the ticket of its load. An unpinned page is in the queue `ahead` exactly if its ticket is
 * at least `hand`; one that is pinned may be in the wrong queue until its last unpin. */
typedef struct sieve_policy {
    mb_frame_queues pages;
    unsigned ahead; /* 0 or 1; the other queue is behind the hand */
    uint64_t hand;
    mb_trail unmarked; /* in the latest search */
    bool visited[];    /* by frame */
} sieve_policy;

static mb_status create(const mb_policy_setup *setup, void **self)
{
    sieve_policy *const sieve = calloc(1, sizeof *sieve + setup->frames * sizeof(bool));
    if (sieve == NULL || mb_queues_init(&sieve->pages, 2, setup->frames) != MB_OK) {
        free(sieve);
        return MB_FAIL_MEMORY("the policy");
    }
    *self = sieve;
    return MB_OK;
}

static void destroy(void *self)
{
    sieve_policy *const sieve = self;
    mb_queues_release(&sieve->pages);
    free(sieve);
}

static unsigned behind(const sieve_policy *sieve)
{
    return 1 - sieve->ahead;
}

/* The first unpinned page ahead of the hand, which starts again if only that will give one. */
static mb_frame_id next_page(sieve_policy *sieve)
{
    const mb_frame_id frame = mb_queues_oldest_preferring(&sieve->pages, sieve->ahead);
    if (frame != MB_NO_FRAME && mb_queues_which(&sieve->pages, frame) != sieve->ahead) {
        sieve->ahead = behind(sieve);
        sieve->hand = 0;
    }
    return frame;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, MB_UNUSED unsigned flags)
{
    sieve_policy *const sieve = self;
    mb_queues_follow_pins(&sieve->pages, frame, state);
    if (state == MB_FRAME_LOADED) {
        sieve->visited[frame] = false;
        mb_queues_append(&sieve->pages, sieve->ahead, frame);
    } else if (mb_frame_is_hit(state)) {
        sieve->visited[frame] = true;
    } else if (state == MB_FRAME_UNPINNED) {
        const bool passed = mb_queues_ticket(&sieve->pages, frame) < sieve->hand;
        mb_queues_transfer(&sieve->pages, passed ? behind(sieve) : sieve->ahead, frame);
    } else if (frame != MB_NO_FRAME) {
        mb_queues_remove(&sieve->pages, frame);
        if (state == MB_FRAME_EVICTED) {
            /* If the victim was the newest, start again now, or the hand would meet the incoming
             * page first. */
            next_page(sieve);
        }
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    sieve_policy *const sieve = self;
    sieve->unmarked.count = 0;
    for (mb_frame_id frame; (frame = next_page(sieve)) != MB_NO_FRAME;) {
        sieve->hand = mb_queues_ticket(&sieve->pages, frame);
        if (!sieve->visited[frame]) {
            return frame;
        }
        sieve->visited[frame] = false;
        sieve->hand++;
        mb_queues_transfer(&sieve->pages, behind(sieve), frame);
        mb_trail_add(&sieve->unmarked, frame);
    }
    return MB_NO_FRAME;
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const sieve_policy *const sieve = self;
    const mb_frame_id hand = mb_queues_first_from(&sieve->pages, sieve->hand);
    if (frame != MB_NO_FRAME) {
        snprintf(text, size, "#%u visited=%d%s",
                 mb_queues_place(&sieve->pages, MB_ANY_QUEUE, frame), sieve->visited[frame],
                 frame == hand ? " hand" : "");
    } else if (hand != MB_NO_FRAME) {
        snprintf(text, size, "hand at frame %u", hand + 1);
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const sieve_policy *const sieve = self;
    mb_text_append(text, size, "the hand ");
    mb_text_append_trail(text, size, "unmarked", &sieve->unmarked, ", then ");
    mb_text_append(text, size, "found visited=0 in frame %u", victim + 1);
}

const mb_policy_type mb_sieve_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "sieve",
    .summary = "a hand sifts pages in order of loading, and spares those with a hit",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
