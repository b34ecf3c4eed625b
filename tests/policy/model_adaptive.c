/* A naive model of `adaptive`, as doc/policies.md gives its rule. A page's hist[1] to hist[3] are
 * its uses, and each list holds the unpinned pages of one part. */
#include "base/compiler.h"
#include "tests/policy/model.h"

#include <string.h>

enum { WINDOW, MAIN, SCAN };

static uint64_t margin(const model *state)
{
    return MB_MAX(state->frames / 16, 1);
}

static uint64_t reserve(const model *state)
{
    return MB_MIN(state->frames / 16, 64);
}

static void move_target(model *state, double step)
{
    const uint64_t least = MB_MAX(state->frames / 64, 1);
    const uint64_t most = MB_MAX(state->frames - margin(state), 1);
    state->target = MB_MIN(MB_MAX(state->target + step, (double)least), (double)most);
}

static uint64_t size_of(const model *state, unsigned part)
{
    uint64_t size = 0;
    for (mb_frame_id frame = 0; frame < state->frames; frame++) {
        const mb_page_id page = state->resident[frame];
        size += page != MB_NO_PAGE && state->pages[page].part == part;
    }
    return size;
}

static mb_page_id oldest(const model *state, unsigned part)
{
    return state->lists[part].count > 0 ? state->lists[part].pages[0] : MB_NO_PAGE;
}

static uint64_t use(const model *state, mb_page_id page, unsigned nth)
{
    return state->pages[page].hist[nth];
}

static bool window_wins(const model *state)
{
    const mb_page_id c = oldest(state, WINDOW);
    const mb_page_id d = oldest(state, MAIN);
    if (c == MB_NO_PAGE || d == MB_NO_PAGE) {
        return false;
    }
    if (use(state, d, 2) == 0 || state->loop_run >= MB_MAX(margin(state), 32)) {
        return use(state, c, 2) > use(state, d, 1);
    }
    return use(state, c, 3) > use(state, d, 2);
}

static bool window_grows(const model *state)
{
    return size_of(state, WINDOW) < (uint64_t)state->target && state->quiet_loads <= margin(state);
}

static void admit(model *state)
{
    const mb_page_id page = oldest(state, WINDOW);
    sequence_remove(&state->lists[WINDOW], page);
    sequence_append(&state->lists[MAIN], page);
    state->pages[page].part = MAIN;
    state->admissions++;
}

static uint64_t all_evictions(const model *state)
{
    return state->evictions[WINDOW] + state->evictions[MAIN] + state->evictions[SCAN];
}

static uint64_t departures(const model *state, unsigned part)
{
    return state->evictions[part] + (part == WINDOW ? state->admissions : 0);
}

static void count_use(model_page *own)
{
    own->hist[3] = own->hist[2];
    own->hist[2] = own->hist[1];
}

static void watch_for_loop(model *state, uint64_t ghost_use)
{
    const mb_page_id d = oldest(state, MAIN);
    state->loop_run++;
    if (ghost_use <= state->loop_use || (d != MB_NO_PAGE && ghost_use < use(state, d, 1))) {
        state->loop_run = 0;
    }
    state->loop_use = ghost_use;
}

static void hear_load(model *state, model_page *own, bool is_scan)
{
    if (all_evictions(state) - own->evictions_of_all >= UINT64_C(8) * state->frames ||
        (own->part == SCAN && !is_scan)) {
        memset(own->hist, 0, sizeof own->hist);
    }
    state->quiet_loads++;
    watch_for_loop(state, is_scan ? 0 : own->hist[1]);
    const uint64_t distance = departures(state, own->part) - own->departures_of_part;
    const unsigned left = own->part;
    own->has_uses_of_scans = left == SCAN && own->hist[1] != 0;
    own->part = is_scan ? SCAN : WINDOW;
    if (own->hist[1] != 0 && !is_scan && distance < state->frames) {
        const double step = MB_MIN((double)margin(state) / (double)MB_MAX(distance, 1), 4);
        const mb_page_id d = oldest(state, MAIN);
        if (left == WINDOW && size_of(state, WINDOW) + distance < state->frames &&
            (d == MB_NO_PAGE || own->hist[1] > use(state, d, 1))) {
            move_target(state, step);
            state->quiet_loads = 0;
        } else if (left == MAIN) {
            move_target(state, -step);
        }
    }
    count_use(own);
    own->hist[1] = ++state->pins;

    const uint64_t window = size_of(state, WINDOW);
    const uint64_t target = (uint64_t)state->target;
    const bool has_spare =
        state->evictions_since_load == 0 || size_of(state, SCAN) > reserve(state);
    const mb_page_id c = oldest(state, WINDOW);
    const bool is_quiet = state->quiet_loads > UINT64_C(4) * state->frames;
    if (window > target && c != MB_NO_PAGE &&
        (has_spare || oldest(state, MAIN) == MB_NO_PAGE || window_wins(state) ||
         (is_quiet && use(state, c, 3) != 0))) {
        admit(state);
    }
}

static void hear_hit(model *state, mb_page_id page, bool is_scan)
{
    model_page *const own = &state->pages[page];
    if (own->hist[1] != state->pins) {
        const sequence *const main_list = &state->lists[MAIN];
        const bool is_first_return = own->part == MAIN && own->hist[2] == 0 && !is_scan;
        double step = is_first_return && all_evictions(state) == 0 ? 0.5 : 0;
        for (uint32_t place = 0; place < MB_MIN(main_list->count, margin(state)); place++) {
            step = main_list->pages[place] == page ? -1 : step;
        }
        move_target(state, step);
        if (!is_scan && (own->part == MAIN || state->pins + 1 - own->hist[1] > margin(state))) {
            count_use(own);
        }
        own->hist[1] = ++state->pins;
    }
    sequence_remove(&state->lists[own->part], page);
    if (own->part == SCAN && !is_scan && own->has_uses_of_scans) {
        own->hist[2] = own->hist[3] = 0;
    }
    own->part = own->part == SCAN && !is_scan ? WINDOW : own->part;
}

static void hear(model *state, model_event event)
{
    model_page *const own = &state->pages[event.page];
    const bool is_scan = (event.flags & MB_PIN_SCAN) != 0;
    move_target(state, 0); /* it starts at its least */
    if (event.state == MB_FRAME_LOADED) {
        hear_load(state, own, is_scan);
        state->evictions_since_load = 0;
    } else if (model_is_hit(event)) {
        hear_hit(state, event.page, is_scan);
    } else if (event.state == MB_FRAME_UNPINNED) {
        sequence_append(&state->lists[own->part], event.page);
    } else if (event.state == MB_FRAME_EVICTED) {
        if (own->part == MAIN && !window_grows(state) && window_wins(state)) {
            admit(state);
        }
        state->evictions_since_load++;
        state->evictions[own->part]++;
        own->departures_of_part = departures(state, own->part);
        own->evictions_of_all = all_evictions(state);
    } else {
        memset(own->hist, 0, sizeof own->hist);
    }
    if (model_is_departure(event)) {
        sequence_remove(&state->lists[own->part], event.page);
    }
}

static bool pinned_once(const model *state, mb_page_id page)
{
    return state->pages[page].uses == 1 && use(state, page, 2) == 0;
}

static mb_page_id pick_scanned(const model *state)
{
    const mb_page_id first = oldest(state, SCAN);
    const mb_page_id last = state->lists[SCAN].pages[state->lists[SCAN].count - 1];
    return pinned_once(state, last) || use(state, first, 1) < use(state, last, 2) ? first : last;
}

static mb_page_id pick(model *state, mb_page_id incoming)
{
    (void)incoming;
    const mb_page_id c = oldest(state, WINDOW);
    const mb_page_id d = oldest(state, MAIN);
    const mb_page_id s = oldest(state, SCAN);
    const mb_page_id idle =
        d == MB_NO_PAGE || (c != MB_NO_PAGE && use(state, c, 1) < use(state, d, 1)) ? c : d;
    if (s != MB_NO_PAGE && idle == MB_NO_PAGE) {
        return pick_scanned(state);
    }
    if (s != MB_NO_PAGE && size_of(state, SCAN) > reserve(state)) {
        const mb_page_id page = pick_scanned(state);
        const uint64_t span = state->pins - use(state, page, 3);
        const uint64_t patience = pinned_once(state, idle) ? 1 : 16;
        return use(state, page, 3) != 0 &&
                       state->pins - use(state, idle, 1) >= patience * (span + 1)
                   ? idle
                   : page;
    }
    if (s != MB_NO_PAGE && use(state, s, 1) < use(state, idle, 1)) {
        return s;
    }
    const bool main_gives = c == MB_NO_PAGE || window_grows(state) || window_wins(state);
    return main_gives && d != MB_NO_PAGE ? d : c;
}

const model_rule adaptive_rules[] = {
    {"adaptive", {0}, hear, pick},
    {0},
};
