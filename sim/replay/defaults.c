#include "sim/replay/defaults.h"

#include "base/compiler.h"

#include <string.h>

/* The largest is such that the default sweep fits in a few GiB, whatever the trace. */
enum { FEWEST_SIZES = 5, MOST_SIZES = 7, LARGEST_SIZE = 1000000 };

#define USUAL_POLICIES "lru,mru,fifo,clock,2q,lru-k,arc,lirs,s3-fifo,sieve"

const char *sim_default_policies(const sim_survey *survey)
{
    /* Without scan pins, love-hate is only lru again. */
    return survey->has_scans ? USUAL_POLICIES ",love-hate,opt" : USUAL_POLICIES ",opt";
}

/* The largest few of 1, 2, 5, 10, 20, 50, ... from `lowest` to `highest`. */
static void take_round_sizes(uint64_t lowest, uint64_t highest, sim_size_list *sizes)
{
    static const uint64_t leading_digits[] = {1, 2, 5};
    sizes->count = 0;
    for (uint64_t decade = 1; decade <= highest; decade *= 10) {
        for (size_t i = 0; i < MB_COUNT_OF(leading_digits); i++) {
            const uint64_t frames = leading_digits[i] * decade;
            if (frames >= lowest && frames <= highest) {
                sizes->frames[sizes->count++] = (uint32_t)frames;
            }
        }
    }
    if (sizes->count > MOST_SIZES) {
        memmove(sizes->frames, sizes->frames + sizes->count - MOST_SIZES,
                MOST_SIZES * sizeof sizes->frames[0]);
        sizes->count = MOST_SIZES;
    }
}

static void take_even_sizes(uint64_t lowest, uint64_t highest, sim_size_list *sizes)
{
    sizes->count = MB_MIN(highest - lowest + 1, MOST_SIZES);
    const size_t steps = MB_MAX(sizes->count - 1, 1);
    for (size_t i = 0; i < sizes->count; i++) {
        sizes->frames[i] = (uint32_t)(lowest + (highest - lowest) * i / steps);
    }
}

/* Fewer frames than the trace pins at once cannot replay it. With a frame for every page, nothing
 * is ever evicted. */
void sim_default_sizes(const sim_survey *survey, sim_size_list *sizes)
{
    const uint64_t lowest = MB_MIN(MB_MAX(survey->most_pinned, 1), SIM_MAX_FRAMES);
    const uint64_t highest = MB_MAX(MB_MIN(survey->pages.count, LARGEST_SIZE), lowest);
    take_round_sizes(lowest, highest, sizes);
    if (sizes->count < FEWEST_SIZES) {
        take_even_sizes(lowest, highest, sizes);
    }
}
