/* LRU-K: the victim is the page whose K-th most recent use is oldest.
 *
 * Time t counts pins from 1, the current one included. Each page has HIST(1..K), the times of its
 * last K uncorrelated uses, newest first with 0 for none, and LAST, the time of its latest pin.
 *   - A hit with t - LAST <= crp is correlated: only LAST becomes t.
 *   - Any other hit moves HIST down one place, adding LAST - HIST(1) to each entry that is not 0,
 *     so that the burst which has ended counts as one instant. HIST(1) and LAST become t.
 *   - A load starts from the page's old HIST if t - LAST <= rip, else from zeros, and moves it down
 *     unchanged. HIST(1) and LAST become t.
 *   - The victim is the unpinned page with t - LAST > crp that has the smallest HIST(K), and among
 *     equals the smallest LAST. If no page qualifies, all unpinned pages are ranked that way.
 *
 * Source: O'Neil, O'Neil and Weikum, "The LRU-K Page Replacement Algorithm for Database Disk
 * Buffering", SIGMOD 1993. */
#include "base/compiler.h"
#include "base/error.h"
#include "base/frame_heap.h"
#include "policy/builtin.h"
#include "policy/frame_list.h"
#include "policy/instance.h"
#include "policy/page_history.h"
#include "policy/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { K, CRP, RIP };

enum {
    RIP_PER_FRAME = 20,
    MAX_RETAINED_TIMES = 200000000 /* k times rip: address space for them all is taken at once */
};

static const mb_parameter parameters[] = {
    [K] = {.name = "k",
           .summary = "uses remembered for each page",
           .kind = MB_PARAMETER_INTEGER,
           .preset = "2",
           .minimum = 1,
           .maximum = MB_LRU_K_MAX},
    [CRP] = {.name = "crp",
             .summary = "correlated reference period, in pins",
             .kind = MB_PARAMETER_INTEGER,
             .preset = "0",
             .maximum = UINT64_MAX},
    [RIP] = {.name = "rip",
             .summary = "retained information period, in pins; by default 20 x frames",
             .kind = MB_PARAMETER_INTEGER,
             .maximum = MAX_RETAINED_TIMES / 2},
    {0},
};

/* A search belongs to the next pin, so the lists are kept ready for t = now + 1. */
typedef struct lru_k_policy {
    mb_page_history history;
    uint64_t now; /* the time of the latest pin */
    uint64_t crp;
    mb_frame_list in_burst; /* the pages with t - LAST <= crp, pinned or not, in order of LAST */
    mb_frame_heap eligible; /* the unpinned pages that are not in a burst */
    mb_frame_heap shielded; /* the unpinned pages that are */
} lru_k_policy;

static void destroy(void *self)
{
    lru_k_policy *const lru = self;
    mb_history_release(&lru->history);
    mb_frame_list_release(&lru->in_burst);
    mb_frame_heap_release(&lru->eligible);
    mb_frame_heap_release(&lru->shielded);
    free(lru);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    const uint64_t k = setup->values[K].integer;
    const uint64_t rip = setup->values[RIP].is_set ? setup->values[RIP].integer
                                                   : (uint64_t)RIP_PER_FRAME * setup->frames;
    const uint64_t max_rip = MAX_RETAINED_TIMES / MB_MAX(k, 2);
    if (rip > max_rip) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "rip=%" PRIu64 " would take too much memory; with k=%" PRIu64
                       ", set it to at most %" PRIu64,
                       rip, k, max_rip);
    }
    lru_k_policy *const lru = calloc(1, sizeof *lru);
    if (lru == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    if (mb_history_init(&lru->history, setup->frames, (uint32_t)k, (uint32_t)rip) != MB_OK ||
        mb_frame_list_init(&lru->in_burst, setup->frames) != MB_OK ||
        mb_frame_heap_init(&lru->eligible, setup->frames) != MB_OK ||
        mb_frame_heap_init(&lru->shielded, setup->frames) != MB_OK) {
        destroy(lru);
        return MB_ERR_NO_MEMORY;
    }
    lru->crp = setup->values[CRP].integer;
    *self = lru;
    return MB_OK;
}

static void rank(lru_k_policy *lru, mb_frame_id frame)
{
    const uint64_t *const hist = mb_history_record(&lru->history, frame);
    const bool shielded = mb_frame_list_contains(&lru->in_burst, frame);
    mb_frame_heap_put(shielded ? &lru->shielded : &lru->eligible, frame,
                      (mb_priority){hist[lru->history.k], hist[MB_LAST]});
}

static void withdraw(lru_k_policy *lru, mb_frame_id frame)
{
    mb_frame_heap_remove(&lru->eligible, frame);
    mb_frame_heap_remove(&lru->shielded, frame);
    mb_frame_list_remove(&lru->in_burst, frame);
}

/* Time has moved on by one pin, so at most one burst has ended. */
static void end_oldest_burst(lru_k_policy *lru)
{
    const mb_frame_id frame = mb_frame_list_oldest(&lru->in_burst);
    if (lru->now + 1 - mb_history_record(&lru->history, frame)[MB_LAST] > lru->crp) {
        mb_frame_list_remove(&lru->in_burst, frame);
        if (mb_frame_heap_contains(&lru->shielded, frame)) {
            mb_frame_heap_remove(&lru->shielded, frame);
            rank(lru, frame);
        }
    }
}

static void move_down(const lru_k_policy *lru, uint64_t *hist, uint64_t burst_length)
{
    for (uint32_t index = lru->history.k; index > 1; index--) {
        hist[index] = hist[index - 1] != 0 ? hist[index - 1] + burst_length : 0;
    }
    hist[1] = lru->now;
}

static void note_pin(lru_k_policy *lru, mb_frame_id frame, mb_frame_state state, mb_page_id page)
{
    uint64_t *const hist = mb_history_record(&lru->history, frame);
    lru->now++;
    if (state == MB_FRAME_LOADED) {
        mb_history_load(&lru->history, frame, page, lru->now);
        move_down(lru, hist, 0);
    } else if (lru->now - hist[MB_LAST] > lru->crp) {
        move_down(lru, hist, hist[MB_LAST] - hist[1]);
    }
    hist[MB_LAST] = lru->now;
    withdraw(lru, frame);
    mb_frame_list_append(&lru->in_burst, frame);
    end_oldest_burst(lru);
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          MB_UNUSED unsigned flags)
{
    lru_k_policy *const lru = self;
    switch (state) {
    case MB_FRAME_LOADED:
    case MB_FRAME_PINNED:
    case MB_FRAME_REPINNED:
        note_pin(lru, frame, state, page);
        break;
    case MB_FRAME_UNPINNED:
        rank(lru, frame);
        break;
    case MB_FRAME_EVICTED:
        withdraw(lru, frame);
        mb_history_retain(&lru->history, frame, lru->now + 1);
        break;
    case MB_FRAME_FREE:
        if (frame != MB_NO_FRAME) {
            withdraw(lru, frame);
        }
        mb_history_forget(&lru->history, page);
        break;
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    const lru_k_policy *const lru = self;
    return mb_frame_heap_first(lru->eligible.count > 0 ? &lru->eligible : &lru->shielded);
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const lru_k_policy *const lru = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "t=%" PRIu64, lru->now);
        return;
    }
    const uint64_t *const hist = mb_history_record(&lru->history, frame);
    for (uint32_t index = 1; index <= lru->history.k; index++) {
        mb_text_append(text, size, "%s%" PRIu64, index == 1 ? "HIST=" : ",", hist[index]);
    }
    if (hist[MB_LAST] != hist[1]) {
        mb_text_append(text, size, " LAST=%" PRIu64, hist[MB_LAST]);
    }
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const lru_k_policy *const lru = self;
    const uint64_t *const hist = mb_history_record(&lru->history, victim);
    const uint32_t k = lru->history.k;
    snprintf(text, size, "smallest HIST(%u)=%" PRIu64, k, hist[k]);
    if (hist[k] == 0) {
        mb_text_append(text, size, " (fewer than %u uses), then smallest LAST=%" PRIu64, k,
                       hist[MB_LAST]);
    }
    if (lru->eligible.count == 0) {
        mb_text_append(text, size, "; every unpinned page is within crp");
    } else if (lru->shielded.count > 0) {
        mb_text_append(text, size, "; %u within crp did not compete", lru->shielded.count);
    }
}

mb_status mb_policy_lru_k_history(const mb_policy *policy, mb_page_id page,
                                  mb_lru_k_history *history)
{
    if (policy == NULL || history == NULL) {
        return MB_FAIL_NULL();
    }
    if (policy->type != &mb_lru_k_policy) {
        return MB_FAIL(MB_ERR_ARGUMENT, "policy %s is not lru-k", policy->label);
    }
    const lru_k_policy *const lru = policy->self;
    const uint64_t *const hist = mb_history_find(&lru->history, page, lru->now + 1);
    if (hist == NULL) {
        return MB_FAIL(MB_ERR_NOT_FOUND, "policy %s has no history of page %" PRIu64, policy->label,
                       page);
    }
    const uint32_t k = lru->history.k;
    *history = (mb_lru_k_history){
        .k = k,
        .now = lru->now,
        .last = hist[MB_LAST],
        .backward_distance = hist[k] != 0 ? lru->now - hist[k] : MB_INFINITE_DISTANCE,
    };
    memcpy(history->hist, &hist[1], k * sizeof *hist);
    return MB_OK;
}

const mb_policy_type mb_lru_k_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "lru-k",
    .summary = "the page whose K-th latest use is oldest",
    .parameters = parameters,
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
