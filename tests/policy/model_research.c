/* Naive models of the research policies, with the lists of their papers. */
#include "base/compiler.h"
#include "tests/policy/model.h"

static uint64_t share(const model *state, size_t setting)
{
    return state->frames * state->settings[setting] / 100;
}

static void forget_if_freed(model *state, model_event event)
{
    for (size_t list = 0; event.state == MB_FRAME_FREE && list < MB_COUNT_OF(state->lists);
         list++) {
        sequence_remove(&state->lists[list], event.page);
    }
}

/* Evictions with no load between them leave at most one ghost past the limit. */
static void add_ghost(sequence *ghosts, mb_page_id page, uint64_t limit)
{
    sequence_trim(ghosts, limit);
    sequence_append(ghosts, page);
}

/* ---- ARC ---- */

enum { T1, T2, B1, B2 };

static double adapted_target(const model *state, mb_page_id page)
{
    const double b1 = state->lists[B1].count;
    const double b2 = state->lists[B2].count;
    if (sequence_has(&state->lists[B1], page)) {
        return MB_MIN(state->target + (b1 >= b2 ? 1 : b2 / b1), state->frames);
    }
    if (sequence_has(&state->lists[B2], page)) {
        return MB_MAX(state->target - (b2 >= b1 ? 1 : b1 / b2), 0);
    }
    return state->target;
}

static void hear_arc(model *state, model_event event)
{
    sequence *const lists = state->lists;
    const mb_page_id page = event.page;
    const bool was_planned = state->planned.is_set && state->planned.page == page;
    if (event.state == MB_FRAME_LOADED) {
        state->target = was_planned ? state->planned.target : adapted_target(state, page);
        const bool was_ghost =
            sequence_remove(&lists[B1], page) || sequence_remove(&lists[B2], page);
        sequence_append(&lists[was_ghost ? T2 : T1], page);
        sequence_trim(&lists[B1], state->frames - lists[T1].count);
        sequence_trim(&lists[B2],
                      2 * state->frames - lists[T1].count - lists[T2].count - lists[B1].count);
    } else if (model_is_hit(event)) {
        sequence_remove(&lists[T1], page);
        sequence_append(&lists[T2], page);
    } else if (event.state == MB_FRAME_EVICTED) {
        sequence_append(&lists[sequence_remove(&lists[T1], page) ? B1 : B2], page);
        sequence_remove(&lists[T2], page);
    }
    forget_if_freed(state, event);
    if (was_planned || event.state == MB_FRAME_LOADED) {
        state->planned.is_set = false;
    }
}

static mb_page_id pick_arc(model *state, mb_page_id incoming)
{
    const sequence *const lists = state->lists;
    const double target = adapted_target(state, incoming);
    state->planned.is_set = true;
    state->planned.page = incoming;
    state->planned.target = target;
    const double t1 = lists[T1].count;
    return t1 > target || (t1 == target && sequence_has(&lists[B2], incoming))
               ? model_oldest(state, &lists[T1], &lists[T2])
               : model_oldest(state, &lists[T2], &lists[T1]);
}

/* ---- 2Q and S3-FIFO: a trial queue with ghosts, before a main queue ---- */

enum { TRIAL, MAIN, GHOSTS };
enum { TRIAL_SHARE, GHOST_SHARE, PROMOTE };

static void hear_arrival_or_departure(model *state, model_event event)
{
    sequence *const lists = state->lists;
    if (event.state == MB_FRAME_LOADED) {
        const bool was_ghost = sequence_remove(&lists[GHOSTS], event.page);
        sequence_append(&lists[was_ghost ? MAIN : TRIAL], event.page);
        sequence_trim(&lists[GHOSTS], share(state, GHOST_SHARE));
        state->pages[event.page].mark = 0;
    } else if (event.state == MB_FRAME_EVICTED && !sequence_remove(&lists[MAIN], event.page)) {
        sequence_remove(&lists[TRIAL], event.page);
        add_ghost(&lists[GHOSTS], event.page, share(state, GHOST_SHARE));
    }
    forget_if_freed(state, event);
}

static void hear_2q_full(model *state, model_event event)
{
    hear_arrival_or_departure(state, event);
    if (model_is_hit(event) && sequence_has(&state->lists[MAIN], event.page)) {
        sequence_append(&state->lists[MAIN], event.page);
    }
}

static mb_page_id pick_2q_full(model *state, mb_page_id incoming)
{
    (void)incoming;
    const sequence *const lists = state->lists;
    return lists[TRIAL].count > share(state, TRIAL_SHARE)
               ? model_oldest(state, &lists[TRIAL], &lists[MAIN])
               : model_oldest(state, &lists[MAIN], &lists[TRIAL]);
}

static void hear_s3_fifo(model *state, model_event event)
{
    hear_arrival_or_departure(state, event);
    if (model_is_hit(event)) {
        state->pages[event.page].mark = MB_MIN(state->pages[event.page].mark + 1, 3);
    }
}

static mb_page_id pick_s3_fifo(model *state, mb_page_id incoming)
{
    (void)incoming;
    sequence *const trial = &state->lists[TRIAL];
    sequence *const main_queue = &state->lists[MAIN];
    const bool main_first = main_queue->count > state->frames - share(state, TRIAL_SHARE) &&
                            model_oldest(state, main_queue, main_queue) != MB_NO_PAGE;
    for (;;) {
        const mb_page_id page = model_oldest(state, main_first ? main_queue : trial, main_queue);
        if (page == MB_NO_PAGE) {
            return page;
        }
        uint64_t *const hits = &state->pages[page].mark;
        if (*hits < (sequence_has(trial, page) ? state->settings[PROMOTE] : 1)) {
            return page;
        }
        *hits = sequence_remove(trial, page) ? 0 : *hits - 1;
        sequence_append(main_queue, page);
    }
}

/* ---- SIEVE: the hand is a time of loading ---- */

static uint64_t rank_ahead_of_hand(const model *state, const model_page *page)
{
    return page->loaded_at >= state->hand ? page->loaded_at : UINT64_MAX;
}

static mb_page_id page_at_hand(model *state)
{
    const uint64_t hand = state->hand;
    if (model_smallest(state, rank_ahead_of_hand) == MB_NO_PAGE) {
        state->hand = 0;
    }
    const mb_page_id page = model_smallest(state, rank_ahead_of_hand);
    if (page == MB_NO_PAGE) {
        state->hand = hand;
    }
    return page;
}

static void hear_sieve(model *state, model_event event)
{
    if (event.state == MB_FRAME_EVICTED) {
        page_at_hand(state);
    } else if (event.state != MB_FRAME_UNPINNED) {
        state->pages[event.page].mark = model_is_hit(event);
    }
}

static mb_page_id pick_sieve(model *state, mb_page_id incoming)
{
    (void)incoming;
    for (mb_page_id page; (page = page_at_hand(state)) != MB_NO_PAGE; state->hand++) {
        state->hand = state->pages[page].loaded_at;
        if (state->pages[page].mark == 0) {
            return page;
        }
        state->pages[page].mark = 0;
    }
    return MB_NO_PAGE;
}

/* ---- LIRS, with a real stack ---- */

enum { STACK, QUEUE, EVICTED, LIR };

static void prune(sequence *lists)
{
    while (lists[STACK].count > 0 && !sequence_has(&lists[LIR], lists[STACK].pages[0])) {
        sequence_remove(&lists[STACK], lists[STACK].pages[0]);
    }
}

static void use_in_lirs(model *state, mb_page_id page, bool is_known)
{
    sequence *const lists = state->lists;
    const uint64_t lir_share = state->frames - MB_MAX(share(state, 0), 1);
    const bool is_lir =
        (is_known && sequence_has(&lists[STACK], page)) || lists[LIR].count < lir_share;
    sequence_remove(&lists[QUEUE], page);
    sequence_append(&lists[is_lir ? LIR : QUEUE], page);
    sequence_append(&lists[STACK], page);
    if (lists[LIR].count > lir_share) {
        const mb_page_id bottom = lists[STACK].pages[0];
        sequence_remove(&lists[LIR], bottom);
        sequence_append(&lists[QUEUE], bottom);
    }
}

static void hear_lirs(model *state, model_event event)
{
    sequence *const lists = state->lists;
    if (event.state == MB_FRAME_LOADED) {
        use_in_lirs(state, event.page, sequence_remove(&lists[EVICTED], event.page));
        sequence_trim(&lists[EVICTED], 2 * state->frames);
    } else if (model_is_hit(event)) {
        use_in_lirs(state, event.page, true);
    } else if (event.state == MB_FRAME_EVICTED) {
        sequence_remove(&lists[QUEUE], event.page);
        sequence_remove(&lists[LIR], event.page);
    }
    forget_if_freed(state, event);
    prune(lists);
    if (event.state == MB_FRAME_EVICTED && sequence_has(&lists[STACK], event.page)) {
        add_ghost(&lists[EVICTED], event.page, 2 * state->frames);
    }
}

static mb_page_id pick_lirs(model *state, mb_page_id incoming)
{
    (void)incoming;
    return model_oldest(state, &state->lists[QUEUE], &state->lists[STACK]);
}

const model_rule research_rules[] = {
    {"arc", {0}, hear_arc, pick_arc},
    {"2q-full", {25, 50}, hear_2q_full, pick_2q_full},
    {"2q-full:kin=0:kout=1", {0, 100}, hear_2q_full, pick_2q_full},
    {"2q-full:kin=1:kout=0", {100, 0}, hear_2q_full, pick_2q_full},
    {"s3-fifo", {10, 90, 2}, hear_s3_fifo, pick_s3_fifo},
    {"s3-fifo:small=0.5:ghosts=0.3:promote=1", {50, 30, 1}, hear_s3_fifo, pick_s3_fifo},
    {"sieve", {0}, hear_sieve, pick_sieve},
    {"lirs", {1}, hear_lirs, pick_lirs},
    {"lirs:hir=0.4", {40}, hear_lirs, pick_lirs},
    {0},
};
