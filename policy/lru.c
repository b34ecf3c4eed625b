/* LRU: the victim is the frame that was unpinned longest ago.
 *
 * With order=pin it is the unpinned frame whose latest pin, nested or not, is oldest. The two
 * differ only when pins overlap.
 *
 * Source: Effelsberg and Haerder, "Principles of Database Buffer Management", TODS 1984. */
#include "base/compiler.h"
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/frame_list.h"
#include "policy/frame_queues.h"

#include <stdio.h>
#include <stdlib.h>

enum { ORDER };
enum { BY_UNPIN, BY_PIN };

static const mb_parameter parameters[] = {
    [ORDER] = {.name = "order",
               .summary = "what counts as a use",
               .kind = MB_PARAMETER_CHOICE,
               .preset = "release",
               .choices = (const char *const[]){[BY_UNPIN] = "release", [BY_PIN] = "pin", NULL}},
    {0},
};

typedef struct lru_policy {
    bool by_pin;
    mb_frame_list unpinned; /* unless `by_pin`: the unpinned frames, in order of unpinning */
    mb_frame_queues used;   /* if `by_pin`: one queue of all pages, in order of their latest pin */
} lru_policy;

static void destroy(void *self)
{
    lru_policy *const lru = self;
    mb_frame_list_release(&lru->unpinned);
    mb_queues_release(&lru->used);
    free(lru);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    lru_policy *const lru = calloc(1, sizeof *lru);
    if (lru == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    lru->by_pin = setup->values[ORDER].integer == BY_PIN;
    if ((lru->by_pin ? mb_queues_init(&lru->used, 1, setup->frames)
                     : mb_frame_list_init(&lru->unpinned, setup->frames)) != MB_OK) {
        destroy(lru);
        return MB_ERR_NO_MEMORY;
    }
    *self = lru;
    return MB_OK;
}

MB_NOINLINE static void keep_pin_order(lru_policy *lru, mb_frame_id frame, mb_frame_state state)
{
    mb_queues_follow_pins(&lru->used, frame, state);
    if (state == MB_FRAME_LOADED || mb_frame_is_hit(state)) {
        mb_queues_append(&lru->used, 0, frame);
    } else if (mb_frame_is_emptied(frame, state)) {
        mb_queues_remove(&lru->used, frame);
    }
}

/* The last unpin makes a frame a candidate. After any other event it is pinned or empty, so is
 * none. */
static void state_changed(void *self, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, MB_UNUSED unsigned flags)
{
    lru_policy *const lru = self;
    if (MB_UNLIKELY(lru->by_pin)) {
        keep_pin_order(lru, frame, state);
    } else if (state == MB_FRAME_UNPINNED) {
        mb_frame_list_append(&lru->unpinned, frame);
    } else if (!MB_UNLIKELY(frame == MB_NO_FRAME)) {
        mb_frame_list_remove(&lru->unpinned, frame);
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    lru_policy *const lru = self;
    return lru->by_pin ? mb_queues_oldest(&lru->used, 0) : mb_frame_list_oldest(&lru->unpinned);
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const lru_policy *const lru = self;
    if (frame == MB_NO_FRAME) {
        return;
    }
    if (lru->by_pin) {
        mb_queues_describe(&lru->used, (const char *const[]){"LRU"}, frame, text, size);
    } else if (mb_frame_list_contains(&lru->unpinned, frame)) {
        snprintf(text, size, "LRU #%u", mb_frame_list_place_from_oldest(&lru->unpinned, frame));
    }
}

static void explain(const void *self, MB_UNUSED mb_frame_id victim, char *text, size_t size)
{
    const lru_policy *const lru = self;
    snprintf(text, size, "least recently used: %s",
             lru->by_pin ? "the unpinned page whose latest pin is oldest" : "released longest ago");
}

const mb_policy_type mb_lru_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "lru",
    .summary = "least recently used: released longest ago",
    .parameters = parameters,
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
