/* The work whose instructions policies.sh counts: pins and unpins through a real pool on the null
 * device. Some frames stay pinned throughout, spread among the others. The requests are uniform
 * over twice as many pages as the other frames hold, so about half of them miss.
 *
 *     policy_work POLICY FRAMES PINNED_TENTHS OPERATIONS
 *
 * With no arguments it prints the names of the policies. */
#include "base/compiler.h"
#include "base/random.h"
#include "tests/bench/measure.h"

#include <minibase/buffer.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef HAVE_VALGRIND_MEMCHECK_H
#include <valgrind/callgrind.h>
#else
#define CALLGRIND_START_INSTRUMENTATION
#define CALLGRIND_STOP_INSTRUMENTATION
#endif

/* Enough for the ghost lists to fill and the hands to have gone round. */
enum { WARM_UP_PER_FRAME = 4 };

static uint32_t number_of(const char *text)
{
    char *end;
    const unsigned long number = strtoul(text, &end, 10);
    bench_require(*end == '\0' && number <= MB_MAX_FRAMES, "a number as argument");
    return (uint32_t)number;
}

/* Returns how many frames are left unpinned. Their pages are those from 0. */
static uint32_t fill(mb_pool *pool, uint32_t frames, uint32_t pinned_tenths)
{
    uint32_t unpinned = 0;
    for (uint32_t frame = 0; frame < frames; frame++) {
        const bool stays = frame % 10 < pinned_tenths;
        mb_page page;
        bench_check(mb_pool_pin(pool, stays ? 2 * frames + frame : unpinned++, 0, &page));
        if (!stays) {
            bench_check(mb_pool_unpin(pool, &page, MB_CLEAN));
        }
    }
    return unpinned;
}

static void request(mb_pool *pool, mb_random *random, uint32_t pages, uint32_t operations)
{
    for (uint32_t done = 0; done < operations; done++) {
        mb_page page;
        bench_check(mb_pool_pin(pool, mb_random_below(random, pages), 0, &page));
        bench_check(mb_pool_unpin(pool, &page, MB_CLEAN));
    }
}

int main(int argc, char **argv)
{
    if (argc == 1) {
        for (size_t index = 0; mb_policy_builtin(index) != NULL; index++) {
            puts(mb_policy_builtin(index)->name);
        }
        return EXIT_SUCCESS;
    }
    bench_require(argc == 5, "the arguments POLICY FRAMES PINNED_TENTHS OPERATIONS");
    const mb_pool_options options = {.policy = argv[1], .frames = number_of(argv[2])};
    mb_device *device;
    mb_pool *pool;
    bench_check(mb_null_device_create(0, &device));
    bench_check(mb_pool_create(device, &options, &pool));
    const uint32_t unpinned = fill(pool, options.frames, number_of(argv[3]));

    const uint32_t pages = MB_MAX(2 * unpinned, 1);
    mb_random random = {1};
    request(pool, &random, pages, WARM_UP_PER_FRAME * unpinned);
    CALLGRIND_START_INSTRUMENTATION;
    request(pool, &random, pages, number_of(argv[4]));
    CALLGRIND_STOP_INSTRUMENTATION;

    mb_pool_discard(pool);
    mb_device_close(device);
    return EXIT_SUCCESS;
}
