/* LIRS. Most frames hold LIR pages, whose last two uses were close together. The rest, `hir` * B
 * and at least one, hold HIR pages in a queue Q. The stack S has every page, resident or not, that
 * was used more recently than the least recent LIR page, which is its bottom.
 *   - A HIR page that is used while it is in S becomes LIR, as does any while LIR pages are too
 *     few. If they are then too many, the bottom one becomes HIR and joins Q.
 *   - Any other HIR page that is used goes to the newest end of Q.
 *   - The victim is the oldest unpinned page of Q; if there is none, the least recent unpinned LIR
 *     page. If it is in S it stays there as a ghost. The 2B ghosts evicted last are kept.
 *
 * S is not stored. Comparing the time of a page's latest pin with that of the bottom tells whether
 * it is in S, so there is no stack to prune.
 *
 * Source: Jiang and Zhang, "LIRS: An Efficient Low Inter-reference Recency Set Replacement Policy
 * to Improve Buffer Cache Performance", SIGMETRICS 2002. */
#include "base/compiler.h"
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/frame_queues.h"
#include "policy/ghost_list.h"
#include "policy/text.h"

#include <stdio.h>
#include <stdlib.h>

enum { GHOSTS_PER_FRAME = 2 };
enum { HIR_SHARE };

static const mb_parameter parameters[] = {
    [HIR_SHARE] = {.name = "hir",
                   .summary = "share of the frames for HIR pages",
                   .kind = MB_PARAMETER_FRACTION,
                   .preset = "0.01"},
    {0},
};

enum { HIR, LIR };

static const char *const names[] = {[HIR] = "HIR", [LIR] = "LIR"};

typedef struct lirs_policy {
    mb_frame_queues resident; /* Q, and the LIR pages in order of their latest pin */
    mb_frame_list lir_pages;  /* that order again, for the bottom, which may be pinned */
    mb_ghost_list ghosts;
    uint64_t *ghost_used_at; /* by slot */
    uint32_t lir_share;      /* in frames */
    uint64_t now;            /* counts pins */
    uint64_t used_at[];      /* by frame: the time of its latest pin */
} lirs_policy;

static void destroy(void *self)
{
    lirs_policy *const lirs = self;
    mb_queues_release(&lirs->resident);
    mb_frame_list_release(&lirs->lir_pages);
    mb_ghosts_release(&lirs->ghosts);
    free(lirs->ghost_used_at);
    free(lirs);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    lirs_policy *const lirs = calloc(1, sizeof *lirs + setup->frames * sizeof(uint64_t));
    if (lirs == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    const uint32_t ghosts = GHOSTS_PER_FRAME * setup->frames;
    lirs->ghost_used_at = calloc((size_t)ghosts + 1, sizeof *lirs->ghost_used_at);
    if (lirs->ghost_used_at == NULL || mb_ghosts_init(&lirs->ghosts, ghosts) != MB_OK ||
        mb_queues_init(&lirs->resident, 2, setup->frames) != MB_OK ||
        mb_frame_list_init(&lirs->lir_pages, setup->frames) != MB_OK) {
        destroy(lirs);
        return MB_FAIL_MEMORY("the policy");
    }
    lirs->lir_share = setup->frames - MB_MAX(mb_share_of_frames(setup, HIR_SHARE), 1);
    *self = lirs;
    return MB_OK;
}

static bool is_in_stack(const lirs_policy *lirs, uint64_t used_at)
{
    const mb_frame_id bottom = mb_frame_list_oldest(&lirs->lir_pages);
    return bottom != MB_NO_FRAME && used_at >= lirs->used_at[bottom];
}

static void make_newest(lirs_policy *lirs, unsigned kind, mb_frame_id frame)
{
    mb_queues_append(&lirs->resident, kind, frame);
    mb_frame_list_remove(&lirs->lir_pages, frame);
    if (kind == LIR) {
        mb_frame_list_append(&lirs->lir_pages, frame);
    }
}

/* `previous_use` is 0 if none is known. A LIR page is always in S, so it stays LIR. */
static void use(lirs_policy *lirs, mb_frame_id frame, uint64_t previous_use)
{
    const bool is_lir =
        is_in_stack(lirs, previous_use) || mb_queues_size(&lirs->resident, LIR) < lirs->lir_share;
    lirs->used_at[frame] = ++lirs->now;
    make_newest(lirs, is_lir ? LIR : HIR, frame);
    if (mb_queues_size(&lirs->resident, LIR) > lirs->lir_share) {
        make_newest(lirs, HIR, mb_frame_list_oldest(&lirs->lir_pages));
    }
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          MB_UNUSED unsigned flags)
{
    lirs_policy *const lirs = self;
    mb_queues_follow_pins(&lirs->resident, frame, state);
    if (state == MB_FRAME_LOADED) {
        const uint32_t slot = mb_ghosts_find(&lirs->ghosts, page);
        use(lirs, frame, slot != MB_NO_SLOT ? lirs->ghost_used_at[slot] : 0);
        mb_ghosts_take(&lirs->ghosts, page);
    } else if (mb_frame_is_hit(state)) {
        use(lirs, frame, lirs->used_at[frame]);
    } else if (state == MB_FRAME_FREE) {
        mb_ghosts_remove(&lirs->ghosts, page);
    }
    if (mb_frame_is_emptied(frame, state)) {
        mb_queues_remove(&lirs->resident, frame);
        mb_frame_list_remove(&lirs->lir_pages, frame);
        if (state == MB_FRAME_EVICTED && is_in_stack(lirs, lirs->used_at[frame])) {
            lirs->ghost_used_at[mb_ghosts_add(&lirs->ghosts, page)] = lirs->used_at[frame];
        }
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    lirs_policy *const lirs = self;
    return mb_queues_oldest_preferring(&lirs->resident, HIR);
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const lirs_policy *const lirs = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "LIR=%u HIR=%u ghosts=%u", mb_queues_size(&lirs->resident, LIR),
                 mb_queues_size(&lirs->resident, HIR), lirs->ghosts.count);
        return;
    }
    mb_queues_describe(&lirs->resident, names, frame, text, size);
    if (mb_queues_which(&lirs->resident, frame) == HIR && is_in_stack(lirs, lirs->used_at[frame])) {
        mb_text_append(text, size, " in S");
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const lirs_policy *const lirs = self;
    if (mb_queues_which(&lirs->resident, victim) == LIR) {
        snprintf(text, size, "no HIR page is unpinned: the least recent unpinned LIR page");
    } else {
        snprintf(text, size, "the oldest unpinned HIR page%s",
                 is_in_stack(lirs, lirs->used_at[victim]) ? "; it stays in S as a ghost" : "");
    }
}

void mb_lirs_ghosts(const void *self, mb_ghost_visitor *visit, void *context)
{
    const lirs_policy *const lirs = self;
    mb_ghosts_visit(&lirs->ghosts, "ghosts", visit, context);
}

const mb_policy_type mb_lirs_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "lirs",
    .summary = "keeps the pages whose last two uses were closest",
    .parameters = parameters,
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
