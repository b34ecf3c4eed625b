/* A naive model of `adaptive`, as doc/policies.md gives its rule. A page's hist[1] to hist[3] are
 * its uses, and each list holds the unpinned pages
 * of one part. */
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
    if (use(state, d, 2) == 0) {
        return use(state, c, 2) > use(state, d, 1);
    }
    return use(state, c, 3) > 0 && (double)(use(state, c, 2) + use(state, c, 3)) / 2 >
                                       (double)(use(state, d, 1) + use(state, d, 2)) / 2;
}

static void admit(model *state)
{
    const mb_page_id page = oldest(state, WINDOW);
    sequence_remove(&state->lists[WINDOW], page);
    sequence_append(&state->lists[MAIN], page);
    state->pages[page].part = MAIN;
}

static void count_use(model_page *own)
{
    own->hist[3] = own->hist[2];
    own->hist[2] = own->hist[1];
}

static void hear_load(model *state, model_page *own, bool is_scan)
{
    const uint64_t *const evictions = state->evictions;
    if (evictions[WINDOW] + evictions[MAIN] + evictions[SCAN] - own->evictions_of_all >=
        UINT64_C(8) * state->frames) {
        memset(own->hist, 0, sizeof own->hist);
    }
    state->quiet_loads++;
    const uint64_t distance = evictions[own->part] - own->evictions_of_part;
    if (own->hist[1] != 0 && !is_scan && distance < state->frames) {
        const double step =
            distance <= margin(state) ? 1 : (double)margin(state) / (double)distance;
        const mb_page_id d = oldest(state, MAIN);
        if (own->part == WINDOW && (d == MB_NO_PAGE || own->hist[1] > use(state, d, 1))) {
            move_target(state, step);
            state->quiet_loads = 0;
        } else if (own->part == MAIN) {
            move_target(state, -step);
        }
    }
    count_use(own);
    own->hist[1] = ++state->pins;
    own->part = is_scan ? SCAN : WINDOW;

    const uint64_t window = size_of(state, WINDOW);
    const uint64_t target = (uint64_t)state->target;
    const bool has_spare =
        state->evictions_since_load == 0 || size_of(state, SCAN) > reserve(state);
    const mb_page_id c = oldest(state, WINDOW);
    const bool is_too_large =
        window > target + 4 * margin(state) || state->quiet_loads > UINT64_C(4) * state->frames;
    if (window > target && c != MB_NO_PAGE &&
        (has_spare || oldest(state, MAIN) == MB_NO_PAGE || window_wins(state) ||
         (is_too_large && use(state, c, 3) != 0))) {
        admit(state);
    }
}

static void hear_hit(model *state, mb_page_id page, bool is_scan)
{
    model_page *const own = &state->pages[page];
    if (own->hist[1] != state->pins) {
        const sequence *const main_list = &state->lists[MAIN];
        for (uint32_t place = 0; place < MB_MIN(main_list->count, margin(state)); place++) {
            move_target(state, main_list->pages[place] == page ? -1 : 0);
        }
        if (!is_scan && (own->part == MAIN || state->pins + 1 - own->hist[1] > margin(state))) {
            count_use(own);
        }
        own->hist[1] = ++state->pins;
    }
    sequence_remove(&state->lists[own->part], page);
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
        if (own->part == MAIN && size_of(state, WINDOW) >= (uint64_t)state->target &&
            window_wins(state)) {
            admit(state);
        }
        state->evictions_since_load++;
        own->evictions_of_part = ++state->evictions[own->part];
        own->evictions_of_all =
            state->evictions[WINDOW] + state->evictions[MAIN] + state->evictions[SCAN];
    } else {
        memset(own->hist, 0, sizeof own->hist);
    }
    if (model_is_departure(event)) {
        sequence_remove(&state->lists[own->part], event.page);
    }
}

static mb_page_id pick_scanned(const model *state)
{
    const mb_page_id first = oldest(state, SCAN);
    const mb_page_id last = state->lists[SCAN].pages[state->lists[SCAN].count - 1];
    const bool pinned_once = state->pages[last].uses == 1 && use(state, last, 2) == 0;
    return pinned_once || use(state, first, 1) < use(state, last, 2) ? first : last;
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
        return use(state, page, 3) != 0 && state->pins - use(state, idle, 1) >= 4 * (span + 1)
                   ? idle
                   : page;
    }
    if (s != MB_NO_PAGE && use(state, s, 1) < use(state, idle, 1)) {
        return s;
    }
    const bool main_gives =
        c == MB_NO_PAGE || size_of(state, WINDOW) < (uint64_t)state->target || window_wins(state);
    return main_gives && d != MB_NO_PAGE ? d : c;
}

const model_rule adaptive_rules[] = {
    {"adaptive", {0}, hear, pick},
    {0},
};
