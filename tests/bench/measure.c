#include "tests/bench/measure.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

void bench_require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "benchmark failed: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

void bench_check(mb_status status)
{
    if (status != MB_OK) {
        bench_require(false, mb_last_error());
    }
}

char *bench_path(const char *name)
{
    const char *const directory = getenv("TMPDIR");
    char *path = NULL;
    bench_require(asprintf(&path, "%s/minibase-bench-%ld-%s", directory != NULL ? directory : ".",
                           (long)getpid(), name) >= 0,
                  "out of memory");
    return path;
}

static double now(void)
{
    struct timespec time;
    bench_require(clock_gettime(CLOCK_MONOTONIC, &time) == 0, "clock_gettime");
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static int compare_times(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

void bench_measure(bench_contender *contenders, size_t count, unsigned rounds)
{
    bench_require(count <= BENCH_MAX_CONTENDERS && rounds >= 1 && rounds <= BENCH_MAX_ROUNDS,
                  "too many contenders or rounds");
    double times[BENCH_MAX_CONTENDERS][BENCH_MAX_ROUNDS];
    for (unsigned round = 0; round < rounds; round++) {
        for (size_t turn = 0; turn < count; turn++) {
            const size_t i = (turn + round) % count; /* no one always goes first */
            if (contenders[i].prepare != NULL) {
                contenders[i].prepare(contenders[i].context);
            }
            const double start = now();
            contenders[i].run(contenders[i].context);
            times[i][round] = now() - start;
        }
    }
    for (size_t i = 0; i < count; i++) {
        qsort(times[i], rounds, sizeof times[i][0], compare_times);
        contenders[i].seconds = times[i][rounds / 2];
    }
}

void bench_print(const char *title, const bench_contender *contenders, size_t count, size_t base,
                 uint64_t operations)
{
    printf("\n%s\n", title);
    for (size_t i = 0; i < count; i++) {
        printf("  %-36s %10.1f ns  %6.2f x the time of %s\n", contenders[i].name,
               contenders[i].seconds * 1e9 / (double)operations,
               contenders[i].seconds / contenders[base].seconds, contenders[base].name);
    }
    bench_require(fflush(stdout) == 0, "cannot write the results");
}
