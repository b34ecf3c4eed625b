/* A pool on a device in memory that counts its calls, fails on request, and can hold a call back.
 */
#ifndef TESTS_BUFFER_RIG_H
#define TESTS_BUFFER_RIG_H

#include "tests/support/harness.h"

#include <minibase/buffer.h>
#include <stdatomic.h>

enum { RIG_PAGE_SIZE = 72, RIG_PAGES = 1024 };

typedef struct rig {
    mb_pool *pool;
    mb_device device;
    _Alignas(8) uint8_t pages[RIG_PAGES][RIG_PAGE_SIZE];
    _Atomic bool allocated[RIG_PAGES];

    /* After rig_keep_syncs, the same as of the last sync. */
    _Alignas(8) uint8_t synced_pages[RIG_PAGES][RIG_PAGE_SIZE];
    bool synced_allocated[RIG_PAGES];

    _Atomic uint64_t calls;     /* of any kind */
    _Atomic uint64_t reads;     /* pages */
    _Atomic uint64_t writes;    /* pages */
    _Atomic uint64_t transfers; /* calls that read or wrote */
    _Atomic uint64_t syncs;
    _Atomic uint64_t failing_call; /* the number of a call that fails, else 0 */
    _Atomic bool failure_lasts;    /* and so do all after it */
    _Atomic bool abandoned;

    _Atomic bool gate_closed;      /* transfers wait at the gate while it is */
    _Atomic bool sync_gate_closed; /* and syncs while this is */
    _Atomic uint32_t at_gate;
} rig;

/* Pages 1 to `pages` are allocated, and page n is filled with the byte n. */
rig *rig_create(uint32_t pages, mb_pool_options options);

/* Ends the pool, and makes another on `device` as it now is. */
void rig_replace_pool(rig *self, mb_pool_options options);

/* From now on the device keeps a copy of each sync, and can roll back to it. */
void rig_keep_syncs(rig *self);

/* Checks that the pool, if it is still there, is destroyed without complaint. */
void rig_destroy(rig *self);

/* Fails the `nth` call from now with MB_ERR_IO. */
void rig_fail(rig *self, uint64_t nth, bool lasting);

/* Stops failing, and says whether a call did fail. */
bool rig_restore(rig *self);

mb_page rig_pin(rig *self, mb_page_id id);
void rig_unpin(rig *self, mb_page *page);

/* Pin and unpin; a write fills the page with `value` between them. */
uint8_t rig_read(rig *self, mb_page_id id);
void rig_write(rig *self, mb_page_id id, uint8_t value);

mb_pool_counters rig_counters(rig *self);
mb_frame_info rig_frame(rig *self, mb_frame_id frame);

#endif
