/* Copy-on-write: three areas of numbered pages in one file, which change together or not at all.
 * It knows nothing of what the pages mean.
 *
 * What always holds:
 *   1. A page is never overwritten. Each write goes to a free slot, and the page map points there
 *      only once the write has succeeded.
 *   2. A slot is not free while any header on disk, durable or not, could be the one that a crash
 *      leaves as the newest and lead to it.
 *   3. A header is written only after all that it leads to is durable, and only while the other
 *      copy is durable.
 *   4. A slot is not free while a snapshot may read it (snapshots.h).
 *
 * The store takes no locks. Calls must not overlap, except publishing and those marked "any time",
 * so that what is slow can run outside the caller's locks. */
#ifndef STORAGE_COW_STORE_H
#define STORAGE_COW_STORE_H

#include "storage/cow/checksum.h"
#include "storage/cow/snapshots.h"

#include <minibase/storage.h>
#include <stdatomic.h>

/* The most pages in one system call. */
enum { MB_TRANSFER_PAGES = 256 };

typedef enum mb_access { MB_ACCESS_WRITE, MB_ACCESS_READ, MB_ACCESS_SNAPSHOT } mb_access;

/* How far the other copy of the header has caught up with the durable one. */
typedef enum mb_other_state { MB_OTHER_DURABLE, MB_OTHER_WRITTEN, MB_OTHER_STALE } mb_other_state;

typedef struct mb_store {
    /* Fixed once open. */
    mb_file file;
    mb_access access;
    uint32_t page_size;
    uint64_t max_pages; /* 0 for no limit; only stored here */

    mb_page_map maps[MB_AREAS];
    mb_slots slots;
    mb_holds holds;
    bool holds_are_reviewed; /* since the last commit */
    bool lacks_spare;        /* it was opened without its spare slots, and has not got them since */
    uint32_t data_slots;     /* slots that hold a current data page */
    uint32_t map_slots;      /* slots that hold any other current page, or a node */
    uint8_t *scratch; /* one page, for the map's nodes and for callers; any change may use it */
    bool changed;     /* since the last commit was prepared, or that commit failed */

    /* As they were at the last commit. */
    uint32_t committed_map_slots;
    uint32_t committed_end; /* the file's length in slots; no header leads beyond it */

    /* Used only by opening, publishing and settling. */
    mb_header committed;   /* the latest header known to be durable */
    unsigned durable_copy; /* the copy that holds it */
    mb_other_state other;
    bool other_is_damaged;

    /* The errno of a failed fsync, or 0. It is final: the system may have dropped earlier writes.
     */
    atomic_int fsync_error;
} mb_store;

/* A page of an area, or with a level above 0 a node of its map. */
typedef struct mb_place {
    mb_area area;
    unsigned level;
    uint32_t index;
} mb_place;

/* ---- Opening (open.c). The store starts zeroed, and needs mb_store_release in any case. ---- */

mb_status mb_store_create(mb_store *store, const mb_system *system, const char *path,
                          uint32_t page_size, uint64_t max_pages);

/* The same in a file that is being created, and is borrowed. */
mb_status mb_store_create_in(mb_store *store, const mb_file *file, uint32_t page_size,
                             uint64_t max_pages);

/* Reads and checks the headers and all maps, and writes nothing. */
mb_status mb_store_open(mb_store *store, const mb_system *system, const char *path,
                        mb_access access);

/* Loads the last commit of `writer` for reading, from the writer's own open file. */
mb_status mb_store_open_last_commit(mb_store *store, const mb_store *writer);

void mb_store_release(mb_store *store);

/* ---- Pages (store.c) ---- */

/* The slots below this one overlap the headers. */
static inline uint32_t mb_store_first_slot(const mb_store *store)
{
    return (MB_HEADERS_END + store->page_size - 1) / store->page_size;
}

static inline uint32_t mb_store_pages(const mb_store *store, mb_area area)
{
    return store->maps[area].levels[0].count;
}

static inline mb_location mb_store_locate(const mb_store *store, mb_area area, uint32_t index)
{
    return mb_page_map_get(&store->maps[area], 0, index);
}

/* Extends an area to `pages`, if it has fewer. Writing them will need no more memory. */
mb_status mb_store_grow(mb_store *store, mb_area area, uint32_t pages);

/* Makes sure that every page can be rewritten without more memory, were there `extra` more. */
mb_status mb_store_reserve(mb_store *store, uint32_t extra);

/* Any time. Reads what lies at `location` and checks it. */
mb_status mb_store_read(const mb_store *store, mb_place place, mb_location location, void *data);

/* Reads a page that must be stored, as those of the space map and the directory are. */
mb_status mb_store_read_part(const mb_store *store, mb_place place, void *data);

/* A write in one step: take the lowest free slot, write to it, install it. */
mb_status mb_store_write(mb_store *store, mb_place place, const void *data);

/* Points a place at another location and vacates its old slot, but does not note it as a change. */
void mb_store_relocate(mb_store *store, mb_place place, mb_location location);

/* Points a place at a taken slot that has been written, or at a hole. */
void mb_store_install(mb_store *store, mb_place place, mb_location location);

/* Turns a run of pages into holes. */
void mb_store_erase(mb_store *store, mb_area area, uint32_t first, uint32_t count);

/* Any time. Failures that name the file and the place; the second reads errno. */
mb_status mb_store_fail_damaged(const mb_store *store, mb_place place, const char *format, ...)
    MB_PRINTF(3, 4);
mb_status mb_store_fail_transfer(const mb_store *store, mb_place place, const char *verb);

/* ---- Committing (commit.c): prepare, publish, finish; one commit at a time ---- */

/* Writes the changed parts of the maps, and gives the header that leads to them. After a failure
 * it can be tried again. */
mb_status mb_store_prepare(mb_store *store, mb_header *header);

/* Makes that header the durable one. Pages may be read and changed meanwhile; those changes belong
 * to the next commit. */
mb_status mb_store_publish(mb_store *store, const mb_header *header);

void mb_store_finish(mb_store *store, bool published);

/* What a writer does after opening, before its first change. */
mb_status mb_store_begin_writing(mb_store *store);

/* Makes the other header current and durable, so that damage to either copy loses nothing. */
mb_status mb_store_settle(mb_store *store);

/* Fails if a failed fsync has made the store unusable for changes. */
mb_status mb_store_check_usable(const mb_store *store);

/* ---- The file's length (space.c) ---- */

/* Takes from 1 to `*count` neighbouring slots, and says how many in `*count`. It keeps the spare
 * slots free. With `is_disk_full` it fills every other gap before it makes the file longer. */
mb_status mb_store_take_for_data(mb_store *store, bool is_disk_full, uint32_t *first,
                                 uint32_t *count);

/* Takes the lowest free slot, which may be a spare one. */
mb_status mb_store_take_lowest(mb_store *store, uint32_t *slot);

/* Frees the slots of snapshots that have ended, and says whether there were any. */
bool mb_store_review_holds(mb_store *store);

/* Before a commit: makes sure that the file will have its spare slots after it. */
mb_status mb_store_restore_spare(mb_store *store);

/* Returns `status`. After MB_ERR_NO_SPACE, adds to the error text why the file had no free slot. */
mb_status mb_store_explain_no_space(const mb_store *store, mb_status status);

/* The length in slots that the file would have with no gaps but its spare slots. */
uint32_t mb_store_least_length(const mb_store *store);

/* Cuts free slots off the end of the file, but leaves it at least `least` slots long. */
void mb_store_trim(mb_store *store, uint32_t least);

/* Just before the store is closed: cuts off all that the last commit does not need. */
void mb_store_drop_changes(mb_store *store);

/* ---- Compacting (move.c) ---- */

typedef struct mb_progress {
    mb_progress_listener *listener; /* or NULL */
    void *context;
} mb_progress;

static inline void mb_progress_report(mb_progress progress, uint64_t done, uint64_t total)
{
    if (progress.listener != NULL) {
        progress.listener(progress.context, done, total);
    }
}

/* Shortens an area to `pages`, if it has more. The pages beyond them are dropped. */
void mb_store_shrink(mb_store *store, mb_area area, uint32_t pages);

/* One more than the highest slot that holds a data page. */
uint32_t mb_store_data_end(const mb_store *store);

/* After the next commit, no page or node lies in a slot from `end` on, if there is room below. */
mb_status mb_store_move_below(mb_store *store, uint32_t end, mb_progress progress);

/* ---- Rolling back (rollback.c) ---- */

typedef void mb_place_visitor(void *context, mb_place place);

/* Gives every page the location that it has in the committed header, and tells `restored` of each
 * page that had another. After a failure the maps are partly restored, and it can be repeated. */
mb_status mb_store_roll_back(mb_store *store, mb_place_visitor *restored, void *context);

#endif
