#include "sim/verify/case.h"

static void set_count(verify_pins *pins, uint32_t index, mb_page_id page, uint32_t count)
{
    if (count > 0) {
        pins->pages[index] = page;
        pins->counts[index] = count;
        pins->page_count += index == pins->page_count;
    } else if (index < pins->page_count) {
        pins->page_count--;
        pins->pages[index] = pins->pages[pins->page_count];
        pins->counts[index] = pins->counts[pins->page_count];
    }
}

bool verify_pins_follow(verify_pins *pins, uint32_t frames, trace_request request)
{
    uint32_t index = 0;
    while (index < pins->page_count && pins->pages[index] != request.page) {
        index++;
    }
    const uint32_t count = index < pins->page_count ? pins->counts[index] : 0;

    if (request.verb == TRACE_UNPIN || request.verb == TRACE_FREE) {
        const bool is_allowed = request.verb == TRACE_UNPIN ? count > 0 : count <= 1;
        if (is_allowed && count > 0) {
            set_count(pins, index, request.page, count - 1);
        }
        return is_allowed;
    }
    const bool has_room = count > 0 || pins->page_count < frames;
    if (has_room && request.verb == TRACE_PIN) {
        set_count(pins, index, request.page, count + 1);
    }
    return has_room;
}

void verify_case_repair(verify_case *subject)
{
    verify_pins pins = {0};
    uint32_t kept = 0;
    for (uint32_t i = 0; i < subject->length; i++) {
        const trace_request request = subject->requests[i];
        const bool wants_frame = request.verb != TRACE_UNPIN && request.verb != TRACE_FREE;
        if (kept == 0 && !wants_frame) {
            continue;
        }
        if (verify_pins_follow(&pins, subject->frames, request) ||
            (wants_frame && i == subject->length - 1)) {
            subject->requests[kept++] = request;
        }
    }
    subject->length = kept;
}
