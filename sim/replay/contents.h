/* Gives a trace's pages contents, keeps them on a real device, and knows what each must hold.
 *
 * A page's bytes follow from its id and from how often it has been changed, so a page that is
 * stale, misplaced or damaged shows. Unchanged pages are stored once, for all the runs of a sweep;
 * a run gets its own copy of a page when it first writes that page. */
#ifndef SIM_REPLAY_CONTENTS_H
#define SIM_REPLAY_CONTENTS_H

#include "sim/id_map.h"

#include <minibase/buffer.h>
#include <pthread.h>

/* A "place" is a page of the store. None has the id 0, so in the maps 0 means that there is none.
 */

/* The unchanged pages. Threads may share them. */
typedef struct sim_originals {
    /* Borrowed. It must be thread-safe and able to allocate, and its page size a multiple of 8. */
    mb_device *store;
    pthread_mutex_t lock; /* guards `places`, and the first write to each place */
    sim_id_map places;
} sim_originals;

/* Start from `{.store = store, .lock = PTHREAD_MUTEX_INITIALIZER}`. */
void sim_originals_release(sim_originals *originals);

/* The pages as one run sees them. */
typedef struct sim_contents {
    mb_device device; /* for the run's pool. Its ids are the trace's, and every page exists */
    sim_originals *originals;
    sim_id_map versions; /* how often each page has been changed */
    sim_id_map places;   /* the run's own copies */
} sim_contents;

/* The struct must not move afterwards. One that is all zeros may be given to the second call too.
 */
void sim_contents_init(sim_contents *contents, sim_originals *originals);
void sim_contents_release(sim_contents *contents);

/* MB_ERR_CORRUPT: the page does not hold what was last put in it. */
mb_status sim_contents_check(const sim_contents *contents, const mb_page *page);

/* Overwrites the page with its next version. The caller marks it dirty. */
mb_status sim_contents_change(sim_contents *contents, const mb_page *page);

#endif
