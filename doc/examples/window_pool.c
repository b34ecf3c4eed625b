/* Runs a pool with the policy of window_policy.c, which is linked into this program. */
#include <inttypes.h>
#include <minibase/minibase.h>
#include <stdio.h>
#include <stdlib.h>

static mb_status replay(mb_pool *pool)
{
    static const mb_page_id requests[] = {1, 2, 3, 1, 4, 1, 2, 5, 1, 2};
    mb_status status = MB_OK;
    for (size_t step = 0; status == MB_OK && step < sizeof requests / sizeof *requests; step++) {
        mb_page page;
        status = mb_pool_pin(pool, requests[step], 0, &page);
        if (status == MB_OK) {
            status = mb_pool_unpin(pool, &page, MB_CLEAN);
        }
    }
    return status;
}

static mb_status run(mb_device *device)
{
    const mb_pool_options options = {
        .frames = 3,
        .policy_type = &mb_policy_plugin,
        .policy = "window:size=2",
    };
    mb_pool *pool;
    mb_status status = mb_pool_create(device, &options, &pool);
    if (status != MB_OK) {
        return status;
    }
    mb_pool_counters counters;
    if ((status = replay(pool)) != MB_OK ||
        (status = mb_pool_get_counters(pool, &counters)) != MB_OK) {
        mb_pool_discard(pool);
        return status;
    }
    printf("%s: %" PRIu64 " hits, %" PRIu64 " misses\n", mb_policy_label(mb_pool_policy(pool)),
           counters.hits, counters.misses);
    return mb_pool_destroy(pool);
}

int main(void)
{
    mb_device *device;
    mb_status status = mb_null_device_create(0, &device);
    if (status == MB_OK) {
        status = run(device);
        mb_device_close(device);
    }
    if (status != MB_OK) {
        fprintf(stderr, "%s\n", mb_last_error());
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
