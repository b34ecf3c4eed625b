/* How a writer learns which slots its snapshots still read.
 *
 * A snapshot of generation g locks byte number 2^62 + g of the file. No such byte exists: the lock
 * is only a sign. The system takes it away when the snapshot's process ends, however it ends, so
 * there is no table of readers to clean up.
 *
 * At each commit the writer asks whether the generation before it is locked. If it is, the writer
 * makes a *hold*: a list of the slots that are in use at that moment. Those slots are not freed
 * while the lock lasts. Slots that come into use later are freed as usual, so a snapshot that stays
 * open costs one copy of the database, however many syncs follow. */
#ifndef STORAGE_COW_SNAPSHOTS_H
#define STORAGE_COW_SNAPSHOTS_H

#include "storage/cow/header.h"
#include "storage/cow/slots.h"

typedef struct mb_hold mb_hold;

/* The writer's side. A zeroed struct has no holds. */
typedef struct mb_holds {
    mb_hold *newest;
    uint64_t first_unasked; /* the oldest generation whose lock has not been asked for yet */
} mb_holds;

/* For a snapshot: reads the headers, and locks the generation that they give. Where the system has
 * no such locks it succeeds without one, and `file->has_range_lock` stays false. */
mb_status mb_snapshot_begin(mb_file *file, mb_header_pair *headers);

/* For a writer that has just opened the file at `generation`. It cannot know which of the free
 * slots an older snapshot reads, so if there is one, all of them become expiring. */
mb_status mb_holds_inherit(mb_holds *holds, mb_slots *slots, const mb_file *file,
                           uint64_t generation);

/* Makes a hold if `generation`, or one before it, is read and has none. False: out of memory. */
bool mb_holds_cover(mb_holds *holds, const mb_slots *slots, const mb_file *file,
                    uint64_t generation);

/* Once `generation` is durable: each expiring slot becomes free, or held if a snapshot reads it. */
void mb_holds_expire(mb_holds *holds, mb_slots *slots, const mb_file *file, uint64_t generation);

/* Frees what was held only for snapshots that have ended. Says whether any had ended. */
bool mb_holds_review(mb_holds *holds, mb_slots *slots, const mb_file *file);

void mb_holds_release(mb_holds *holds);

#endif
