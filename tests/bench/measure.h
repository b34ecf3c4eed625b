/* Times contenders on the same work, interleaved, so that a busy moment of the machine falls on all
 * of them alike. */
#ifndef TESTS_BENCH_MEASURE_H
#define TESTS_BENCH_MEASURE_H

#include <minibase/base.h>

typedef struct bench_contender {
    const char *name;
    void *context;
    void (*prepare)(void *context); /* before each round, not timed; may be NULL */
    void (*run)(void *context);
    double seconds; /* the median round, filled in by bench_measure */
} bench_contender;

enum { BENCH_MAX_CONTENDERS = 8, BENCH_MAX_ROUNDS = 31 };

/* Runs each contender `rounds` times, in turns. */
void bench_measure(bench_contender *contenders, size_t count, unsigned rounds);

/* Prints each median for one of `operations`, and its ratio to that of the contender `base`. */
void bench_print(const char *title, const bench_contender *contenders, size_t count, size_t base,
                 uint64_t operations);

/* A benchmark has no use for going on after a failure: these print the cause and exit. */
void bench_check(mb_status status);
void bench_require(bool condition, const char *what);

/* A path in TMPDIR, or else the current directory, that no other process uses. Free it. */
char *bench_path(const char *name);

#endif
