/* ARC, the adaptive replacement cache. T1 holds the pages used once since their load, and T2 the
 * others, each in order of the latest pin. B1 and B2 are the ghosts of pages evicted from them.
 *   - A hit moves the page to the newest end of T2.
 *   - A miss on a ghost loads the page into T2, and moves the target size p of T1: up for a ghost
 *     of B1 and down for one of B2, by the ratio of the other list to its own, and at least by 1.
 *     Any other miss loads the page into T1.
 *   - The victim is the oldest unpinned page of T1 if |T1| > p, or if |T1| = p and the incoming
 *     page is in B2; else that of T2. If that list has none, the other is used.
 *   - After a load, |T1| + |B1| <= B, and all four hold at most 2B.
 *
 * Source: Megiddo and Modha, "ARC: A Self-Tuning, Low Overhead Replacement Cache", FAST 2003. */
#include "base/compiler.h"
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/frame_queues.h"
#include "policy/ghost_list.h"
#include "policy/text.h"

#include <stdio.h>
#include <stdlib.h>

enum { T1, T2 };

static const char *const names[] = {[T1] = "T1", [T2] = "T2"};

typedef enum ghost_hit { NO_GHOST, IN_B1, IN_B2 } ghost_hit;

/* What the latest search worked out. The new p depends on the sizes of B1 and B2 before the
 * eviction, but must not take effect unless the page is really loaded. */
typedef struct arc_plan {
    mb_page_id incoming; /* MB_NO_PAGE once the plan is out of date */
    ghost_hit hit;
    double target;
    unsigned list; /* the one that should give the victim */
} arc_plan;

typedef struct arc_policy {
    mb_frame_queues resident;
    mb_ghost_list b1;
    mb_ghost_list b2;
    uint32_t frames;
    double target; /* p */
    arc_plan plan;
} arc_policy;

static void destroy(void *self)
{
    arc_policy *const arc = self;
    mb_queues_release(&arc->resident);
    mb_ghosts_release(&arc->b1);
    mb_ghosts_release(&arc->b2);
    free(arc);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    arc_policy *const arc = calloc(1, sizeof *arc);
    if (arc == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    if (mb_queues_init(&arc->resident, 2, setup->frames) != MB_OK ||
        mb_ghosts_init(&arc->b1, setup->frames) != MB_OK ||
        mb_ghosts_init(&arc->b2, 2 * setup->frames) != MB_OK) {
        destroy(arc);
        return MB_ERR_NO_MEMORY;
    }
    arc->frames = setup->frames;
    arc->plan.incoming = MB_NO_PAGE;
    *self = arc;
    return MB_OK;
}

static double step(const mb_ghost_list *own, const mb_ghost_list *other)
{
    return other->count > own->count ? (double)other->count / own->count : 1;
}

static void make_plan(arc_policy *arc, mb_page_id incoming)
{
    arc_plan plan = {.incoming = incoming, .hit = NO_GHOST, .target = arc->target};
    if (mb_ghosts_find(&arc->b1, incoming) != MB_NO_SLOT) {
        plan.hit = IN_B1;
        plan.target = MB_MIN(arc->target + step(&arc->b1, &arc->b2), arc->frames);
    } else if (mb_ghosts_find(&arc->b2, incoming) != MB_NO_SLOT) {
        plan.hit = IN_B2;
        plan.target = MB_MAX(arc->target - step(&arc->b2, &arc->b1), 0);
    }
    const double size = mb_queues_size(&arc->resident, T1);
    plan.list = size > plan.target || (size == plan.target && plan.hit == IN_B2) ? T1 : T2;
    arc->plan = plan;
}

static void load(arc_policy *arc, mb_frame_id frame, mb_page_id page)
{
    if (page != arc->plan.incoming) {
        make_plan(arc, page);
    }
    arc->plan.incoming = MB_NO_PAGE;
    arc->target = arc->plan.target;
    if (arc->plan.hit != NO_GHOST) {
        mb_ghosts_remove(arc->plan.hit == IN_B1 ? &arc->b1 : &arc->b2, page);
    }
    mb_queues_append(&arc->resident, arc->plan.hit != NO_GHOST ? T2 : T1, frame);

    const uint32_t t1 = mb_queues_size(&arc->resident, T1);
    const uint32_t t2 = mb_queues_size(&arc->resident, T2);
    mb_ghosts_trim(&arc->b1, arc->frames - t1);
    mb_ghosts_trim(&arc->b2, 2 * arc->frames - t1 - t2 - arc->b1.count);
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          MB_UNUSED unsigned flags)
{
    arc_policy *const arc = self;
    mb_queues_follow_pins(&arc->resident, frame, state);
    if (state == MB_FRAME_LOADED) {
        load(arc, frame, page);
    } else if (mb_frame_is_hit(state)) {
        mb_queues_append(&arc->resident, T2, frame);
    } else if (state == MB_FRAME_EVICTED) {
        mb_ghosts_add(mb_queues_which(&arc->resident, frame) == T1 ? &arc->b1 : &arc->b2, page);
    } else if (state == MB_FRAME_FREE) {
        mb_ghosts_remove(&arc->b1, page);
        mb_ghosts_remove(&arc->b2, page);
    }
    if (page == arc->plan.incoming) {
        arc->plan.incoming = MB_NO_PAGE; /* it may have joined or left the ghosts */
    }
    if (mb_frame_is_emptied(frame, state)) {
        mb_queues_remove(&arc->resident, frame);
    }
}

static mb_frame_id pick_victim(void *self, mb_page_id incoming)
{
    arc_policy *const arc = self;
    make_plan(arc, incoming);
    return mb_queues_oldest_preferring(&arc->resident, arc->plan.list);
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const arc_policy *const arc = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "p=%g T1=%u T2=%u B1=%u B2=%u", arc->target,
                 mb_queues_size(&arc->resident, T1), mb_queues_size(&arc->resident, T2),
                 arc->b1.count, arc->b2.count);
    } else {
        mb_queues_describe(&arc->resident, names, frame, text, size);
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const arc_policy *const arc = self;
    const arc_plan *const plan = &arc->plan;
    const uint32_t t1 = mb_queues_size(&arc->resident, T1);
    if (plan->hit != NO_GHOST) {
        mb_text_append(text, size, "a ghost in %s ", plan->hit == IN_B1 ? "B1" : "B2");
        mb_text_append(text, size,
                       plan->target == arc->target ? "leaves p at %g; " : "takes p to %g; ",
                       plan->target);
    }
    const char *const relation = t1 > plan->target ? "more than" : "no more than";
    mb_text_append(text, size, "T1 holds %u, %s p=%g", t1,
                   t1 == plan->target && plan->hit == IN_B2 ? "exactly" : relation, plan->target);
    mb_text_append_choice(text, size, names[plan->list],
                          names[mb_queues_which(&arc->resident, victim) == T1 ? T1 : T2]);
}

void mb_arc_ghosts(const void *self, mb_ghost_visitor *visit, void *context)
{
    const arc_policy *const arc = self;
    mb_ghosts_visit(&arc->b1, "B1", visit, context);
    mb_ghosts_visit(&arc->b2, "B2", visit, context);
}

const mb_policy_type mb_arc_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "arc",
    .summary = "adaptive: ghosts shift frames between recent and frequent pages",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
