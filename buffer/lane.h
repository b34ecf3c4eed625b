/* The hit path of a thread-safe pool. sharing.h has the rules. */
#ifndef BUFFER_LANE_H
#define BUFFER_LANE_H

#include "base/compiler.h"

#include <minibase/buffer.h>
#include <pthread.h>

/* Applying a log pulls the frames and the policy over from another CPU's cache. A log must be long
 * enough to repay that. */
enum { MB_LANE_CAPACITY = 16384 };

typedef enum mb_lane_step {
    MB_LANE_PIN,         /* whose unpin is not in the log */
    MB_LANE_MATCHED_PIN, /* whose unpin is */
    MB_LANE_UNPIN
} mb_lane_step;

typedef struct mb_lane_entry {
    mb_frame_id frame;
    uint8_t step;   /* an mb_lane_step */
    uint8_t detail; /* the pin's flags, or the mb_unpin_mode */
} mb_lane_entry;

/* Every unpin in a log follows its pin in the same log, so logs can be applied in any order. */
typedef struct mb_lane {
    _Alignas(MB_CACHE_LINE) pthread_mutex_t mutex;
    uint32_t length;
    mb_lane_entry log[MB_LANE_CAPACITY];
} mb_lane;

/* These return false, having done nothing, when the caller must enter the pool instead. */
bool mb_lane_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page);
bool mb_lane_unpin(mb_pool *pool, const mb_page *page, mb_unpin_mode mode);

/* Carries out the log and empties it. The caller holds the lane's lock and `core`. */
void mb_lane_apply(mb_pool *pool, mb_lane *lane);

#endif
