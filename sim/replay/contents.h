/* Gives a trace's pages contents, keeps them on a real device, and knows what each must hold.
 *
 * A page's bytes follow from its id and from how often it has been changed, so a page that is
 * stale, misplaced or damaged shows. Unchanged pages are stored once, for all the runs of a sweep;
 * a run gets its own copy of a page when it first writes that page. */
#ifndef SIM_REPLAY_CONTENTS_H
#define SIM_REPLAY_CONTENTS_H

#include <minibase/buffer.h>

/* The unchanged pages. Threads may share them. */
typedef struct sim_originals sim_originals;

/* `store` is borrowed. It must be thread-safe and able to allocate, and its page size must be a
 * multiple of 8. */
mb_status sim_originals_create(mb_device *store, sim_originals **created);
void sim_originals_destroy(sim_originals *originals);

/* The pages as one run sees them. */
typedef struct sim_contents sim_contents;

mb_status sim_contents_create(sim_originals *originals, sim_contents **created);
void sim_contents_destroy(sim_contents *contents);

/* The device for the run's pool. Its ids are the trace's, and every page exists. */
mb_device *sim_contents_device(sim_contents *contents);

/* MB_ERR_CORRUPT: the page does not hold what was last put in it. */
mb_status sim_contents_check(const sim_contents *contents, const mb_page *page);

/* Overwrites the page with its next version. The caller marks it dirty. */
mb_status sim_contents_change(sim_contents *contents, const mb_page *page);

#endif
