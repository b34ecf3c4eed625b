#include "tests/bench/pool_crew.h"

#include "tests/bench/measure.h"

#include <pthread.h>

typedef struct member {
    const crew *crew;
    uint32_t number;
    pthread_t thread;
} member;

static void *do_shares(void *argument)
{
    const member *const self = argument;
    for (uint32_t share = self->number; share < self->crew->shares; share += self->crew->threads) {
        self->crew->do_share(self->crew->context, share);
    }
    return NULL;
}

void run_crew(void *context)
{
    const crew *const all = context;
    const uint32_t threads = all->threads;
    member members[MOST_THREADS];
    for (uint32_t i = 0; i < threads; i++) {
        members[i] = (member){.crew = all, .number = i};
        bench_require(pthread_create(&members[i].thread, NULL, do_shares, &members[i]) == 0,
                      "cannot start a thread");
    }
    for (uint32_t i = 0; i < threads; i++) {
        bench_require(pthread_join(members[i].thread, NULL) == 0, "cannot join a thread");
    }
}
