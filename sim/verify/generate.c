/* Random cases. Each has habits of its own, and lacks some features altogether: a mistake in how
 * history builds up shows only where frees do not keep wiping it out.
 *
 * Source: Groce and others, "Swarm Testing", ISSTA 2012. */
#include "sim/verify/case.h"

#include "base/compiler.h"

/* Chances are in percent. */
typedef struct habits {
    uint32_t pages;   /* they are the numbers from 1 to this, times `stride` */
    uint64_t stride;  /* large ids show up a cast to 32 bits, or a table indexed by page */
    uint32_t repeat;  /* a page used a moment ago: bursts, and pages that become hot */
    uint32_t loop;    /* the next page in order: floods, and pages that return as ghosts */
    uint32_t nest;    /* a page that is pinned now */
    uint32_t hold;    /* a pin that outlasts its line */
    uint32_t release; /* when this is low, pins are held for long */
    uint32_t scan;
    uint32_t blank;
    uint32_t dirty;
    uint32_t free;
} habits;

typedef struct generator {
    mb_random *random;
    habits habits;
    verify_case *subject;
    verify_pins pins;
    uint32_t loop_position;
} generator;

static bool happens(mb_random *random, uint32_t percent)
{
    return mb_random_below(random, 100) < percent;
}

/* For a feature that half of all cases lack. */
static uint32_t choose_chance(mb_random *random, uint32_t most)
{
    return happens(random, 50) ? 0 : 1 + mb_random_below(random, most);
}

/* One statement for each number: C leaves the order within an initialiser open, and a seed must
 * give the same cases everywhere. */
static habits choose_habits(mb_random *random, uint32_t frames)
{
    habits chosen;
    chosen.pages = frames + 1 + mb_random_below(random, 2 * frames + 2);
    chosen.stride = happens(random, 10) ? UINT64_C(1) << 32 : 1;
    chosen.repeat = choose_chance(random, 80);
    chosen.loop = choose_chance(random, 90);
    chosen.nest = choose_chance(random, 40);
    chosen.hold = happens(random, 25) ? 0 : 1 + mb_random_below(random, 80);
    chosen.release = 2 + mb_random_below(random, 50);
    chosen.scan = choose_chance(random, 70);
    chosen.blank = choose_chance(random, 20);
    chosen.dirty = choose_chance(random, 50);
    chosen.free = choose_chance(random, 15);
    return chosen;
}

static mb_page_id choose_pinned_page(generator *maker)
{
    return maker->pins.pages[mb_random_below(maker->random, maker->pins.page_count)];
}

static mb_page_id choose_page(generator *maker)
{
    const verify_case *const subject = maker->subject;
    if (maker->pins.page_count > 0 && happens(maker->random, maker->habits.nest)) {
        return choose_pinned_page(maker);
    }
    if (subject->length > 0 && happens(maker->random, maker->habits.repeat)) {
        const uint32_t back = mb_random_below(maker->random, MB_MIN(subject->length, 4));
        return subject->requests[subject->length - 1 - back].page;
    }
    const uint32_t index = happens(maker->random, maker->habits.loop)
                               ? maker->loop_position++ % maker->habits.pages
                               : mb_random_below(maker->random, maker->habits.pages);
    return (index + 1) * maker->habits.stride;
}

static trace_request choose_request(generator *maker)
{
    mb_random *const random = maker->random;
    const bool is_dirty = happens(random, maker->habits.dirty);
    const uint8_t scan = happens(random, maker->habits.scan) ? MB_PIN_SCAN : 0;
    const uint8_t blank = happens(random, maker->habits.blank) ? MB_PIN_BLANK : 0;

    if (maker->pins.page_count > 0 && happens(random, maker->habits.release)) {
        return (trace_request){.verb = TRACE_UNPIN,
                               .page = choose_pinned_page(maker),
                               .flags = is_dirty ? MB_DIRTY : MB_CLEAN};
    }
    const mb_page_id page = choose_page(maker);
    if (happens(random, maker->habits.free)) {
        return (trace_request){.verb = TRACE_FREE, .page = page};
    }
    if (happens(random, maker->habits.hold)) {
        return (trace_request){.verb = TRACE_PIN, .page = page, .flags = scan | blank};
    }
    return (trace_request){.verb = is_dirty ? TRACE_WRITE : TRACE_READ, .page = page};
}

/* Most mistakes show in a few frames, where traces are shortest. A few need many. */
static uint32_t choose_frames(mb_random *random, uint64_t round)
{
    const uint32_t most = happens(random, 85) ? 5 : happens(random, 75) ? 16 : VERIFY_MAX_FRAMES;
    return 1 + mb_random_below(random, (uint32_t)MB_MIN(most, 2 + round / 16));
}

void verify_case_generate(verify_case *subject, mb_random *random, uint64_t round)
{
    subject->frames = choose_frames(random, round);
    subject->length = 0;
    generator maker = {
        .random = random, .habits = choose_habits(random, subject->frames), .subject = subject};

    const uint64_t longest = MB_MIN(16 + round, 100 * subject->frames);
    const uint32_t length = (uint32_t)MB_MIN(longest, VERIFY_MAX_LENGTH);
    while (subject->length < length) {
        const trace_request request = choose_request(&maker);
        if (verify_pins_follow(&maker.pins, subject->frames, request) ||
            subject->length == length - 1) {
            subject->requests[subject->length++] = request;
        }
    }
    verify_case_repair(subject);
}
