/* LRU-K's record of each page: HIST(1..K) and LAST. Time counts pins, from 1.
 *
 * A resident page's record is in the slot of its frame. That of an evicted page is retained in a
 * ring of `rip` more slots, at LAST modulo `rip`. No two pages have the same LAST, so records that
 * want the same slot are at least `rip` apart in time, and the older has expired. */
#ifndef POLICY_PAGE_HISTORY_H
#define POLICY_PAGE_HISTORY_H

#include "base/page_table.h"

/* A record is K + 1 times: LAST, which is 0 in an unused slot, then HIST(i) at index i. */
enum { MB_LAST = 0 };

typedef struct mb_page_history {
    mb_page_table slots;
    uint64_t *records;
    uint32_t frames;
    uint32_t k;
    uint32_t rip; /* retained information period */
} mb_page_history;

mb_status mb_history_init(mb_page_history *history, uint32_t frames, uint32_t k, uint32_t rip);

/* Also safe on a zeroed history, and after a failed init. */
void mb_history_release(mb_page_history *history);

/* The page's record, unless there is none or it has expired by `time`: then NULL. */
const uint64_t *mb_history_find(const mb_page_history *history, mb_page_id page, uint64_t time);

/* Gives the empty frame the page's retained record, or else zeros. The caller must set LAST. */
void mb_history_load(mb_page_history *history, mb_frame_id frame, mb_page_id page, uint64_t time);

/* Moves the frame's record to the ring, unless it has expired by `time`. */
void mb_history_retain(mb_page_history *history, mb_frame_id frame, uint64_t time);

void mb_history_forget(mb_page_history *history, mb_page_id page);

/* The record in a slot, such as that of a frame. */
static inline uint64_t *mb_history_record(const mb_page_history *history, uint32_t slot)
{
    return &history->records[(size_t)slot * (history->k + 1)];
}

#endif
