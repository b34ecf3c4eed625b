#include "tests/bench/pool_crew.h"

#include "tests/bench/measure.h"

#include <pthread.h>
#include <sched.h>

typedef struct member {
    const crew *crew;
    uint32_t number;
    pthread_t thread;
} member;

/* On a busy machine the system may run a whole crew on one core. So where it can be asked, and has
 * cores enough, each member gets its own. */
static void take_own_core(const member *self)
{
#ifdef CPU_COUNT
    cpu_set_t cores;
    bench_require(sched_getaffinity(0, sizeof cores, &cores) == 0, "cannot list the cores");
    if (self->crew->threads == 1 || self->crew->threads > (uint32_t)CPU_COUNT(&cores)) {
        return;
    }
    uint32_t passed = 0;
    for (size_t core = 0; core < CPU_SETSIZE; core++) {
        if (CPU_ISSET(core, &cores) && passed++ != self->number) {
            CPU_CLR(core, &cores);
        }
    }
    bench_require(sched_setaffinity(0, sizeof cores, &cores) == 0, "cannot choose a core");
#else
    (void)self;
#endif
}

static void *do_shares(void *argument)
{
    const member *const self = argument;
    take_own_core(self);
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
