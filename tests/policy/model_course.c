/* Naive models of the course policies, and of lfu, which is as short as they are. */
#include "tests/policy/model.h"

#include <string.h>

/* Later than any time in a test, so that `first * LONG_TIME + second` orders by both. */
#define LONG_TIME (UINT64_C(1) << 30)

/* Defines a search for the released page with the smallest value of an expression. */
#define PICK_SMALLEST(name, expression)                                                            \
    static uint64_t name##_rank(const model *state, const model_page *page)                        \
    {                                                                                              \
        (void)state;                                                                               \
        return expression;                                                                         \
    }                                                                                              \
    static mb_page_id name(model *state, mb_page_id incoming)                                      \
    {                                                                                              \
        (void)incoming;                                                                            \
        return model_smallest(state, name##_rank);                                                 \
    }

PICK_SMALLEST(pick_lru, page->released_at)
PICK_SMALLEST(pick_lru_by_pin, page->pinned_at)
PICK_SMALLEST(pick_mru, LONG_TIME - page->released_at)
PICK_SMALLEST(pick_fifo, page->loaded_at)
PICK_SMALLEST(pick_lifo, LONG_TIME - page->loaded_at)
PICK_SMALLEST(pick_lfu, (page->uses * LONG_TIME) + page->released_at)
PICK_SMALLEST(pick_round_robin, (page->frame + state->frames - state->hand) % state->frames)
PICK_SMALLEST(pick_love_hate,
              page->plain_uses == 0 ? LONG_TIME - page->released_at : LONG_TIME + page->released_at)

static void hear_round_robin(model *state, model_event event)
{
    if (event.state == MB_FRAME_EVICTED) {
        state->hand = event.frame + 1;
    }
}

static void hear_clock(model *state, model_event event)
{
    if (event.state == MB_FRAME_UNPINNED) {
        state->pages[event.page].mark = 1;
    }
}

static void hear_pgclock(model *state, model_event event)
{
    uint64_t *const usage = &state->pages[event.page].mark;
    if (event.state == MB_FRAME_LOADED) {
        *usage = 1;
    } else if (event.state == MB_FRAME_PINNED && *usage < state->settings[0]) {
        *usage += (event.flags & MB_PIN_SCAN) == 0 || *usage == 0;
    }
}

/* For both clocks; the first setting is the highest mark. */
static mb_page_id sweep(model *state, mb_page_id incoming)
{
    (void)incoming;
    for (uint64_t step = 0; step < (state->settings[0] + 1) * state->frames; step++) {
        const mb_page_id page = state->resident[state->hand++ % state->frames];
        if (model_is_released(state, page)) {
            if (state->pages[page].mark == 0) {
                return page;
            }
            state->pages[page].mark--;
        }
    }
    return MB_NO_PAGE;
}

enum { A1, AM };

static void hear_2q(model *state, model_event event)
{
    if (event.state == MB_FRAME_UNPINNED || model_is_departure(event)) {
        const bool was_queued = sequence_remove(&state->lists[A1], event.page) ||
                                sequence_remove(&state->lists[AM], event.page);
        if (event.state == MB_FRAME_UNPINNED) {
            sequence_append(&state->lists[was_queued ? AM : A1], event.page);
        }
    }
}

static mb_page_id pick_2q(model *state, mb_page_id incoming)
{
    (void)incoming;
    const sequence *const a1 = &state->lists[A1];
    const sequence *const am = &state->lists[AM];
    return a1->count >= state->frames / 2 || am->count == 0 ? model_oldest(state, a1, am)
                                                            : model_oldest(state, am, a1);
}

enum { K, CRP, RIP };
#define DEFAULT_RIP UINT64_MAX

static void hear_lru_k(model *state, model_event event)
{
    model_page *const page = &state->pages[event.page];
    const uint64_t *const settings = state->settings;
    const uint64_t rip = settings[RIP] == DEFAULT_RIP ? 20 * state->frames : settings[RIP];
    const uint64_t time = state->pins + 1;
    const bool is_load = event.state == MB_FRAME_LOADED;
    if (event.state == MB_FRAME_FREE || (is_load && time - page->last > rip)) {
        memset(page->hist, 0, sizeof page->hist);
    }
    if (!is_load && !model_is_hit(event)) {
        return;
    }
    if (is_load || time - page->last > settings[CRP]) {
        const uint64_t burst = is_load ? 0 : page->last - page->hist[1];
        for (uint64_t index = settings[K]; index > 1; index--) {
            page->hist[index] = page->hist[index - 1] == 0 ? 0 : page->hist[index - 1] + burst;
        }
        page->hist[1] = time;
    }
    page->last = time;
    state->pins = time;
}

static uint64_t rank_by_history(const model *state, const model_page *page)
{
    const uint64_t within_crp = state->pins + 1 - page->last <= state->settings[CRP];
    return (within_crp * LONG_TIME + page->hist[state->settings[K]]) * LONG_TIME + page->last;
}

PICK_SMALLEST(pick_lru_k, rank_by_history(state, page))

const model_rule course_rules[] = {
    {"lru", {0}, NULL, pick_lru},
    {"lru:order=pin", {0}, NULL, pick_lru_by_pin},
    {"mru", {0}, NULL, pick_mru},
    {"fifo", {0}, NULL, pick_fifo},
    {"lifo", {0}, NULL, pick_lifo},
    {"random", {0}, NULL, NULL},
    {"round-robin", {0}, hear_round_robin, pick_round_robin},
    {"clock", {1}, hear_clock, sweep},
    {"pgclock", {5}, hear_pgclock, sweep},
    {"pgclock:max=1", {1}, hear_pgclock, sweep},
    {"2q", {0}, hear_2q, pick_2q},
    {"lru-k", {2, 0, DEFAULT_RIP}, hear_lru_k, pick_lru_k},
    {"lru-k:k=1:rip=0", {1, 0, 0}, hear_lru_k, pick_lru_k},
    {"lru-k:k=3:crp=2:rip=7", {3, 2, 7}, hear_lru_k, pick_lru_k},
    {"lru-k:k=4:crp=25:rip=60", {4, 25, 60}, hear_lru_k, pick_lru_k},
    {"love-hate", {0}, NULL, pick_love_hate},
    {"lfu", {0}, NULL, pick_lfu},
    {0},
};
