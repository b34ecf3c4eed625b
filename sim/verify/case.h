/* A case to try a plug-in on: a pool size and a trace. */
#ifndef SIM_VERIFY_CASE_H
#define SIM_VERIFY_CASE_H

#include "base/random.h"
#include "sim/trace/trace.h"

enum { VERIFY_MAX_FRAMES = 100, VERIFY_MAX_LENGTH = 1000 };

typedef struct verify_case {
    uint32_t frames;
    uint32_t length;
    trace_request requests[VERIFY_MAX_LENGTH]; /* reads, writes, pins, unpins and frees */
} verify_case;

/* Makes a trace that any right policy can replay. It drops each unpin that
 * has no pin and each free of a page with several. A request that finds every frame pinned stops a
 * replay, so it is dropped too, unless it is the last: there it asks a policy to find no victim.
 * The first request pins, as a trace file must. All of this depends on the pins alone, not on the
 * policy. */
void verify_case_repair(verify_case *subject);

/* A random, repaired case. Rounds count from 0, and the early ones are small. */
void verify_case_generate(verify_case *subject, mb_random *random, uint64_t round);

/* The pages that are pinned at some point of a case. Starts zeroed. */
typedef struct verify_pins {
    mb_page_id pages[VERIFY_MAX_FRAMES];
    uint32_t counts[VERIFY_MAX_FRAMES]; /* each at least 1 */
    uint32_t page_count;
} verify_pins;

/* Follows one request. False, with nothing changed, if a pool of `frames` would refuse it. */
bool verify_pins_follow(verify_pins *pins, uint32_t frames, trace_request request);

#endif
