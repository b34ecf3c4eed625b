/* Work for a benchmark that is dealt out among threads. */
#ifndef TESTS_BENCH_POOL_CREW_H
#define TESTS_BENCH_POOL_CREW_H

#include <stdint.h>

enum { MOST_THREADS = 16 };

/* A round is a fixed number of shares of work, dealt out among the threads. */
typedef struct crew {
    void (*do_share)(void *context, uint32_t share);
    void *context;
    uint32_t shares;
    uint32_t threads;
} crew;

/* Runs one round of the crew `context`, as a contender's `run`. */
void run_crew(void *context);

#endif
