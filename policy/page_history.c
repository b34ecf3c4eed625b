#include "policy/page_history.h"

#include "base/error.h"

#include <stdlib.h>
#include <string.h>

static size_t record_size(const mb_page_history *history)
{
    return (history->k + 1) * sizeof *history->records;
}

mb_status mb_history_init(mb_page_history *history, uint32_t frames, uint32_t k, uint32_t rip)
{
    *history = (mb_page_history){.frames = frames, .k = k, .rip = rip};
    history->records = calloc(frames + rip, record_size(history));
    if (history->records == NULL || mb_page_table_init(&history->slots, frames + rip) != MB_OK) {
        mb_history_release(history);
        return MB_FAIL_MEMORY("the history of pages");
    }
    return MB_OK;
}

void mb_history_release(mb_page_history *history)
{
    mb_page_table_release(&history->slots);
    free(history->records);
    *history = (mb_page_history){0};
}

static bool has_expired(const mb_page_history *history, uint32_t slot, uint64_t time)
{
    return time - mb_history_record(history, slot)[MB_LAST] > history->rip;
}

static void vacate(mb_page_history *history, uint32_t slot)
{
    uint64_t *const record = mb_history_record(history, slot);
    if (record[MB_LAST] != 0) {
        record[MB_LAST] = 0;
        mb_page_table_remove(&history->slots, slot);
    }
}

const uint64_t *mb_history_find(const mb_page_history *history, mb_page_id page, uint64_t time)
{
    const uint32_t slot = mb_page_table_find(&history->slots, page);
    if (slot == MB_NO_SLOT || (slot >= history->frames && has_expired(history, slot, time))) {
        return NULL;
    }
    return mb_history_record(history, slot);
}

void mb_history_load(mb_page_history *history, mb_frame_id frame, mb_page_id page, uint64_t time)
{
    vacate(history, frame);
    const uint64_t *const retained = mb_history_find(history, page, time);
    if (retained != NULL) {
        memcpy(mb_history_record(history, frame), retained, record_size(history));
    } else {
        memset(mb_history_record(history, frame), 0, record_size(history));
    }
    mb_history_forget(history, page);
    mb_page_table_insert(&history->slots, page, frame);
}

void mb_history_retain(mb_page_history *history, mb_frame_id frame, uint64_t time)
{
    const uint64_t *const record = mb_history_record(history, frame);
    if (record[MB_LAST] != 0 && !has_expired(history, frame, time)) {
        const uint32_t slot = history->frames + (uint32_t)(record[MB_LAST] % history->rip);
        vacate(history, slot);
        memcpy(mb_history_record(history, slot), record, record_size(history));
        mb_page_table_insert(&history->slots, history->slots.entries[frame].page, slot);
    }
    vacate(history, frame);
}

void mb_history_forget(mb_page_history *history, mb_page_id page)
{
    const uint32_t slot = mb_page_table_find(&history->slots, page);
    if (slot != MB_NO_SLOT) {
        vacate(history, slot);
    }
}
