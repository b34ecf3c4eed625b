#include "sim/replay/pin_survey.h"

#include "base/compiler.h"
#include "base/error.h"
#include "base/platform.h"

#include <inttypes.h>
#include <stdlib.h>

/* A page's value in the map, which is all zeros at first. */
typedef union page_state {
    uint64_t value;
    struct {
        uint32_t pins;           /* held now */
        uint32_t after_last_pin; /* its latest pin plus one; 0 if that has no next use to learn */
    };
} page_state;

static mb_status grow_future(sim_survey *survey)
{
    const uint64_t fitting = mb_os_memory_size() / 2 / sizeof *survey->future.next_use;
    const uint64_t limit = MB_MIN(fitting, SIM_NEVER);
    if (survey->future_capacity >= limit) {
        return MB_FAIL(MB_ERR_NO_SPACE,
                       "opt can look ahead over at most %" PRIu64 " pins here; "
                       "name other policies with --policy",
                       limit);
    }
    const size_t capacity = MB_MIN(2 * survey->future_capacity + TRACE_BATCH, limit);
    uint32_t *const larger = realloc(survey->future.next_use, capacity * sizeof *larger);
    if (larger == NULL) {
        return MB_FAIL_MEMORY("the future that opt needs");
    }
    survey->future.next_use = larger;
    survey->future_capacity = capacity;
    return MB_OK;
}

static mb_status extend_future(sim_survey *survey, page_state *page, bool is_request)
{
    sim_future *const future = &survey->future;
    if (future->pin_count == survey->future_capacity) {
        const mb_status status = grow_future(survey);
        if (status != MB_OK) {
            return status;
        }
    }
    /* Keeping a page until it is prefetched earns no hit, so a prefetch is nobody's next use. */
    if (page->after_last_pin != 0 && is_request) {
        future->next_use[page->after_last_pin - 1] = future->pin_count;
    }
    future->next_use[future->pin_count++] = SIM_NEVER;
    page->after_last_pin = future->pin_count;
    return MB_OK;
}

static void take_pin(sim_survey *survey, page_state *page)
{
    if (page->pins++ == 0) {
        survey->pinned++;
        survey->most_pinned = MB_MAX(survey->most_pinned, survey->pinned);
    }
}

static void give_up_pin(sim_survey *survey, page_state *page)
{
    if (page->pins > 0 && --page->pins == 0) {
        survey->pinned--;
    }
}

static mb_status add_pin(sim_survey *survey, const trace_request *request)
{
    uint64_t *value;
    mb_status status = sim_id_map_enter(&survey->pages, request->page, &value);
    if (status != MB_OK) {
        return status;
    }
    page_state page = {*value};
    take_pin(survey, &page);
    if (request->verb == TRACE_READ || request->verb == TRACE_WRITE) {
        give_up_pin(survey, &page);
    }
    survey->has_scans |= (request->flags & MB_PIN_SCAN) != 0;
    if (survey->wants_future) {
        status = extend_future(survey, &page, request->verb != TRACE_PREFETCH);
    }
    *value = page.value;
    return status;
}

static void add_release(sim_survey *survey, const trace_request *request)
{
    uint64_t *const value = sim_id_map_find(&survey->pages, request->page);
    if (value == NULL) {
        return;
    }
    page_state page = {*value};
    give_up_pin(survey, &page);
    if (request->verb == TRACE_FREE) {
        page.after_last_pin = 0; /* a later page with this id is another page */
    }
    *value = page.value;
}

mb_status sim_survey_add(sim_survey *survey, const trace_request *requests, size_t count)
{
    mb_status status = MB_OK;
    for (size_t i = 0; i < count && status == MB_OK; i++) {
        switch ((trace_verb)requests[i].verb) {
        case TRACE_READ:
        case TRACE_WRITE:
        case TRACE_PIN:
        case TRACE_PREFETCH:
            status = add_pin(survey, &requests[i]);
            break;
        case TRACE_UNPIN:
        case TRACE_FREE:
            add_release(survey, &requests[i]);
            break;
        case TRACE_DIRTY:
        case TRACE_FLUSH:
        case TRACE_PHASE:
            break;
        }
    }
    return status;
}

void sim_survey_release(sim_survey *survey)
{
    free(survey->future.next_use);
    sim_id_map_release(&survey->pages);
    *survey = (sim_survey){0};
}
