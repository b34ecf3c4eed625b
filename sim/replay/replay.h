/* Carries out a trace's requests on a real pool, and counts the results by phase. */
#ifndef SIM_REPLAY_REPLAY_H
#define SIM_REPLAY_REPLAY_H

#include "sim/replay/contents.h"
#include "sim/report/report.h"
#include "sim/trace/trace.h"

typedef struct sim_replay sim_replay;

/* The pool and `contents` are borrowed, and nothing else may pin the pool's pages. `contents` is
 * NULL, or else the pool stands on its device and every pin checks its page. */
mb_status sim_replay_create(mb_pool *pool, sim_contents *contents, sim_replay **created);

/* Pins that the trace still holds stay in the pool, so end that with mb_pool_discard. */
void sim_replay_destroy(sim_replay *replay);

/* A failure leaves only its cause in mb_last_error(); sim_replay_locate adds the place.
 * MB_ERR_NOT_PINNED and MB_ERR_PINNED are the trace's fault, whatever the pool.
 * MB_ERR_POOL_FULL: the pool is too small. MB_ERR_POLICY: the policy proposed a wrong victim. */
mb_status sim_replay_apply(sim_replay *replay, const trace_request *request);

/* Stops at the first failure; `*done` is then the index of the request that failed. */
mb_status sim_replay_apply_many(sim_replay *replay, const trace_request *requests, size_t count,
                                size_t *done);

/* Sets mb_last_error() to "NAME:LINE: cannot unpin page P: cause". `cause` may be that text itself.
 * It is a call of its own because a reader is for one thread, and a replay may run on another. */
void sim_replay_locate(const trace_reader *reader, const trace_request *request, const char *cause);

/* All that a pool has counted so far. */
sim_counts sim_pool_counts(mb_pool *pool);

/* Whether it has met a `phase` line, be that only "phase -". */
bool sim_replay_has_phases(const sim_replay *replay);

/* The counts so far of a phase, or of TRACE_WARM_UP, which is where a replay starts. */
sim_counts sim_replay_counts(const sim_replay *replay, uint64_t phase);

#endif
