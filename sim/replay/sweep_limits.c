/* The system grants more memory than it has, and kills the program that uses it. So the need is
 * worked out beforehand. Policies differ a hundredfold, and a plug-in is unknown, so each is
 * weighed at two small sizes. */
#include "sim/replay/sweep.h"

#include "base/compiler.h"
#include "base/error.h"
#include "base/platform.h"

#include <inttypes.h>

/* BYTES_PER_FRAME is what the pool and the replay keep, with room to spare. */
enum { BYTES_PER_FRAME = 128, TRIAL_FRAMES = 1024 };

static mb_status weigh(const sim_policy_choice *choice, uint32_t frames, uint64_t *bytes)
{
    const sim_future no_pins = {0};
    mb_policy *policy = NULL;
    const uint64_t before = mb_os_allocated_bytes();
    const mb_status status = sim_policy_create(choice, frames, &no_pins, &policy);
    const uint64_t after = mb_os_allocated_bytes();
    mb_policy_destroy(policy);
    *bytes = after > before ? after - before : 0;
    return status;
}

/* Adds what the pools of one policy need. */
static mb_status add_need(const sim_policy_choice *choice, const sim_size_list *sizes,
                          uint32_t page_size, uint64_t *needed)
{
    uint64_t small = 0;
    uint64_t large = 0;
    mb_status status = weigh(choice, TRIAL_FRAMES, &small);
    if (status == MB_OK) {
        status = weigh(choice, 2 * TRIAL_FRAMES, &large);
    }
    const uint64_t growth = large > small ? large - small : 0;
    const uint64_t per_pool = small - MB_MIN(growth, small);
    const uint64_t per_frame = growth / TRIAL_FRAMES + BYTES_PER_FRAME + page_size;
    for (size_t i = 0; i < sizes->count; i++) {
        *needed += per_pool + sizes->frames[i] * per_frame;
    }
    return status;
}

mb_status sim_check_limits(const sim_policy_list *policies, const sim_size_list *sizes,
                           uint32_t page_size)
{
    const size_t runs = policies->count * sizes->count;
    if (runs > SIM_MAX_RUNS) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "%zu policies at %zu sizes are %zu runs, and a sweep may have at most %d",
                       policies->count, sizes->count, runs, SIM_MAX_RUNS);
    }
    uint64_t needed = 0;
    for (size_t i = 0; i < policies->count; i++) {
        const mb_status status = add_need(&policies->choices[i], sizes, page_size, &needed);
        if (status != MB_OK) {
            return status;
        }
    }
    if (needed > mb_os_memory_size()) {
        return MB_FAIL(MB_ERR_NO_MEMORY,
                       "the pools need about %" PRIu64 " MiB, and this machine has %" PRIu64
                       " MiB; ask for fewer policies or smaller sizes",
                       needed >> 20, mb_os_memory_size() >> 20);
    }
    return MB_OK;
}
