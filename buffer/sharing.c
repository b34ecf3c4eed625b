#include "buffer/sharing.h"

#include "base/aligned.h"
#include "base/error.h"
#include "base/mutex.h"

#include <unistd.h>

/* Entering costs a lock for each lane, so on a large machine CPUs share lanes. */
enum { MAX_LANES = 16 };

static mb_status make_lanes(mb_sharing *sharing)
{
    const long cpus = sysconf(_SC_NPROCESSORS_CONF);
    const unsigned wanted = cpus < 1 ? 1 : (unsigned)MB_MIN(cpus, MAX_LANES);
    sharing->lanes = mb_allocate_lines(wanted * sizeof *sharing->lanes);
    if (sharing->lanes == NULL) {
        return MB_FAIL_MEMORY("the pool's lanes");
    }
    for (; sharing->lane_count < wanted; sharing->lane_count++) {
        if (pthread_mutex_init(&sharing->lanes[sharing->lane_count].mutex, NULL) != 0) {
            return MB_FAIL(MB_ERR_NO_MEMORY, "out of resources for a mutex");
        }
    }
    return MB_OK;
}

mb_status mb_sharing_start(mb_pool *pool)
{
    mb_sharing *const sharing = mb_allocate_lines(sizeof *sharing);
    if (sharing == NULL) {
        return MB_FAIL_MEMORY("the pool's locks");
    }
    mb_status status = mb_monitor_init(&sharing->core, &sharing->progress);
    if (status != MB_OK) {
        free(sharing);
        return status;
    }
    pool->sharing = sharing; /* from here on, mb_sharing_stop undoes whatever was done */
    status = make_lanes(sharing);
    return status == MB_OK ? mb_latches_create(pool->frame_count, &sharing->latches) : status;
}

void mb_sharing_stop(mb_pool *pool)
{
    mb_sharing *const sharing = pool->sharing;
    if (sharing == NULL) {
        return;
    }
    for (unsigned i = 0; i < sharing->lane_count; i++) {
        mb_lane_apply(pool, &sharing->lanes[i]);
        mb_must_succeed(pthread_mutex_destroy(&sharing->lanes[i].mutex));
    }
    mb_latches_destroy(sharing->latches);
    mb_monitor_release(&sharing->core, &sharing->progress);
    free(sharing->lanes);
    free(sharing);
    pool->sharing = NULL;
}

void mb_sharing_enter(mb_pool *pool)
{
    mb_sharing *const sharing = pool->sharing;
    for (unsigned i = 0; i < sharing->lane_count; i++) {
        mb_lock(&sharing->lanes[i].mutex);
    }
    mb_lock(&sharing->core);
    for (unsigned i = 0; i < sharing->lane_count; i++) {
        mb_lane_apply(pool, &sharing->lanes[i]);
    }
}

/* From last to first, so that the next to enter does not wake only to block on the second lane. */
static void unlock_lanes(mb_sharing *sharing)
{
    for (unsigned i = sharing->lane_count; i-- > 0;) {
        mb_unlock(&sharing->lanes[i].mutex);
    }
}

void mb_sharing_leave(mb_sharing *sharing)
{
    mb_unlock(&sharing->core);
    unlock_lanes(sharing);
}

void mb_pool_wait(mb_pool *pool)
{
    mb_sharing *const sharing = pool->sharing;
    assert(sharing != NULL);
    unlock_lanes(sharing);
    mb_wait(&sharing->progress, &sharing->core);
    mb_unlock(&sharing->core); /* the lanes must be taken first */
    mb_sharing_enter(pool);
}

void mb_sharing_wake(mb_sharing *sharing)
{
    mb_wake_all(&sharing->progress);
}

void mb_sharing_unclaim(mb_sharing *sharing, const mb_claim *claim)
{
    mb_claim **link = &sharing->claims;
    while (*link != claim) {
        link = &(*link)->next;
    }
    *link = claim->next;
    mb_sharing_wake(sharing);
}
