/* Berkeley DB's memory pool as a peer: a private environment, 4 KiB pages, no mmap. */
#ifndef TESTS_BENCH_BERKELEY_H
#define TESTS_BENCH_BERKELEY_H

#include <db.h>
#include <stdbool.h>
#include <stdint.h>

enum { BENCH_PAGE_SIZE = 4096 };

typedef struct berkeley_pool {
    DB_ENV *environment;
    DB_MPOOLFILE *file;
} berkeley_pool;

/* With a NULL `path` the pages have no file behind them. */
berkeley_pool berkeley_open(const char *path, uint64_t cache_bytes, bool threads);
void berkeley_close(berkeley_pool pool);

/* Ends the benchmark if `error` is not 0. */
void berkeley_check(int error);

#endif
