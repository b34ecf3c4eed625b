/* The full version of 2Q. A1in is a FIFO of new pages, A1out holds the ghosts of those evicted from
 * it, and Am is an LRU list of the pages that came back.
 *   - A miss on a ghost loads the page into Am, and any other miss into A1in.
 *   - A hit in Am makes the page its newest. A hit in A1in changes nothing: it is taken to be part
 *     of the use that loaded the page.
 *   - The victim is the oldest unpinned page of A1in if that holds more than kin * B pages; else
 *     that of Am. If that queue has none, the other is used.
 *   - A1out keeps the newest kout * B ghosts. A victim from Am leaves none.
 *
 * Source: Johnson and Shasha, "2Q: A Low Overhead High Performance Buffer Management Replacement
 * Algorithm", VLDB 1994. */
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/frame_queues.h"
#include "policy/ghost_list.h"
#include "policy/text.h"

#include <stdio.h>
#include <stdlib.h>

enum { KIN, KOUT };

static const mb_parameter parameters[] = {
    [KIN] = {.name = "kin",
             .summary = "share of the frames for A1in",
             .kind = MB_PARAMETER_FRACTION,
             .preset = "0.25"},
    [KOUT] = {.name = "kout",
              .summary = "ghosts in A1out, as a share of the frames",
              .kind = MB_PARAMETER_FRACTION,
              .preset = "0.5"},
    {0},
};

enum { A1_IN, AM };

static const char *const names[] = {[A1_IN] = "A1in", [AM] = "Am"};

typedef struct full_2q_policy {
    mb_frame_queues resident;
    mb_ghost_list a1_out;
    uint32_t kin; /* in frames */
} full_2q_policy;

static void destroy(void *self)
{
    full_2q_policy *const policy = self;
    mb_queues_release(&policy->resident);
    mb_ghosts_release(&policy->a1_out);
    free(policy);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    full_2q_policy *const policy = calloc(1, sizeof *policy);
    if (policy == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    if (mb_queues_init(&policy->resident, 2, setup->frames) != MB_OK ||
        mb_ghosts_init(&policy->a1_out, mb_share_of_frames(setup, KOUT)) != MB_OK) {
        destroy(policy);
        return MB_ERR_NO_MEMORY;
    }
    policy->kin = mb_share_of_frames(setup, KIN);
    *self = policy;
    return MB_OK;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          MB_UNUSED unsigned flags)
{
    full_2q_policy *const policy = self;
    mb_frame_queues *const resident = &policy->resident;
    mb_queues_follow_pins(resident, frame, state);
    if (state == MB_FRAME_LOADED) {
        mb_queues_append(resident, mb_ghosts_take(&policy->a1_out, page) ? AM : A1_IN, frame);
    } else if (mb_frame_is_hit(state) && mb_queues_which(resident, frame) == AM) {
        mb_queues_append(resident, AM, frame);
    } else if (state == MB_FRAME_EVICTED && mb_queues_which(resident, frame) == A1_IN) {
        mb_ghosts_add(&policy->a1_out, page);
    } else if (state == MB_FRAME_FREE) {
        mb_ghosts_remove(&policy->a1_out, page);
    }
    if (mb_frame_is_emptied(frame, state)) {
        mb_queues_remove(resident, frame);
    }
}

static unsigned preferred_queue(const full_2q_policy *policy)
{
    return mb_queues_size(&policy->resident, A1_IN) > policy->kin ? A1_IN : AM;
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    full_2q_policy *const policy = self;
    return mb_queues_oldest_preferring(&policy->resident, preferred_queue(policy));
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const full_2q_policy *const policy = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "A1in=%u Am=%u A1out=%u", mb_queues_size(&policy->resident, A1_IN),
                 mb_queues_size(&policy->resident, AM), policy->a1_out.count);
    } else {
        mb_queues_describe(&policy->resident, names, frame, text, size);
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const full_2q_policy *const policy = self;
    const unsigned wanted = preferred_queue(policy);
    snprintf(text, size, "A1in holds %u, %s Kin=%u", mb_queues_size(&policy->resident, A1_IN),
             wanted == A1_IN ? "more than" : "no more than", policy->kin);
    mb_text_append_choice(text, size, names[wanted],
                          names[mb_queues_which(&policy->resident, victim) == AM ? AM : A1_IN]);
}

void mb_two_queue_full_ghosts(const void *self, mb_ghost_visitor *visit, void *context)
{
    const full_2q_policy *const policy = self;
    mb_ghosts_visit(&policy->a1_out, "A1out", visit, context);
}

const mb_policy_type mb_two_queue_full_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "2q-full",
    .summary = "2Q with ghosts: pages that return enter Am",
    .parameters = parameters,
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
