/* Hands every request of a source to each of many listeners, in order, on several threads.
 *
 * A listener is called by one thread at a time, though not always the same one, so what it hears
 * does not depend on the number of threads. The source is read only on the caller's thread. */
#ifndef SIM_REPLAY_BROADCAST_H
#define SIM_REPLAY_BROADCAST_H

#include "sim/replay/request_source.h"

typedef struct sim_audience {
    size_t count; /* of listeners, at least 1 */
    void *context;

    /* Returns false if this listener wants no more. */
    bool (*hear)(void *context, size_t listener, const trace_request *requests, size_t count);
} sim_audience;

/* Uses at most `jobs` threads, the caller's among them. It stops reading when nobody is left to
 * listen, so a failure of the source is returned only if some listener got as far as that. */
mb_status sim_broadcast(sim_source *source, const sim_audience *audience, unsigned jobs);

#endif
