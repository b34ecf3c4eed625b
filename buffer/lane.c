#include "buffer/lane.h"

#include "base/mutex.h"
#include "buffer/sharing.h"

#include <sched.h>

enum {
    SEARCH_DEPTH = 64, /* how far back an unpin looks for its pin */
    RETRY_PERIOD = 128 /* entries between two tries for `core`, once the log is half full */
};

/* The thread may move to another CPU at any time. That costs speed at worst: a lane is guarded by
 * its lock, not by who runs where. */
static mb_lane *lock_own_lane(const mb_sharing *sharing)
{
    unsigned index = 0;
#ifdef HAVE_SCHED_GETCPU
    index = (unsigned)sched_getcpu(); /* even -1, for a failure, gives some lane */
#endif
    if (MB_UNLIKELY(index >= sharing->lane_count)) {
        index %= sharing->lane_count;
    }
    mb_lane *const lane = &sharing->lanes[index];
    mb_lock(&lane->mutex);
    return lane;
}

void mb_lane_apply(mb_pool *pool, mb_lane *lane)
{
    const mb_lane_entry *const end = lane->log + lane->length;
    for (const mb_lane_entry *entry = lane->log; entry < end; entry++) {
        if (entry->step == MB_LANE_UNPIN) {
            mb_pool_drop_pin(pool, entry->frame, (mb_unpin_mode)entry->detail);
        } else {
            mb_pool_add_pin(pool, entry->frame, pool->frames[entry->frame].id, entry->detail);
        }
    }
    lane->length = 0;
}

bool mb_lane_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page)
{
    mb_lane *const lane = lock_own_lane(pool->sharing);
    const mb_frame_id frame = mb_page_table_find(&pool->table, id);
    const bool logged =
        frame != MB_NO_FRAME && pool->sharing->lanes_open && lane->length < MB_LANE_CAPACITY;
    if (logged) {
        lane->log[lane->length++] = (mb_lane_entry){frame, MB_LANE_PIN, (uint8_t)flags};
        *page = mb_pool_handle(pool, frame, id);
    }
    mb_unlock(&lane->mutex);
    return logged;
}

/* Finding the pin in the log proves that there is one to give up, without a look at the frame. */
static bool match_pin(mb_lane *lane, mb_frame_id frame)
{
    const uint32_t oldest = lane->length > SEARCH_DEPTH ? lane->length - SEARCH_DEPTH : 0;
    for (uint32_t i = lane->length; i-- > oldest;) {
        if (lane->log[i].frame == frame && lane->log[i].step == MB_LANE_PIN) {
            lane->log[i].step = MB_LANE_MATCHED_PIN;
            return true;
        }
    }
    return false;
}

/* Never waits: while another lane has `core`, this one goes on into the second half of its log. */
static void apply_if_long(mb_pool *pool, mb_lane *lane)
{
    if (MB_UNLIKELY(lane->length >= MB_LANE_CAPACITY / 2) && lane->length % RETRY_PERIOD < 2 &&
        pthread_mutex_trylock(&pool->sharing->core) == 0) {
        mb_lane_apply(pool, lane);
        mb_unlock(&pool->sharing->core);
    }
}

bool mb_lane_unpin(mb_pool *pool, const mb_page *page, mb_unpin_mode mode)
{
    mb_lane *const lane = lock_own_lane(pool->sharing);
    const bool logged = mb_pool_is_handle(pool, page) &&
                        mb_page_table_find(&pool->table, page->id) == page->frame &&
                        lane->length < MB_LANE_CAPACITY && match_pin(lane, page->frame);
    if (logged) {
        lane->log[lane->length++] = (mb_lane_entry){page->frame, MB_LANE_UNPIN, (uint8_t)mode};
        apply_if_long(pool, lane);
    }
    mb_unlock(&lane->mutex);
    return logged;
}
