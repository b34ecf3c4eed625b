/* The work of a hit, for each contender: pin a resident page, read a word, unpin. */
#ifndef TESTS_BENCH_POOL_HITS_H
#define TESTS_BENCH_POOL_HITS_H

#include "tests/bench/berkeley.h"

#include <minibase/buffer.h>
#include <sqlite3.h>

enum { HITS_PER_ROUND = 1 << 19 };

/* One cache, filled with pages 1 to `pages`. The first word of each is its number. */
typedef struct hit_cache {
    /* Makes HITS_PER_ROUND hits, and checks the sum of the words that it read. */
    void (*hit)(const struct hit_cache *cache, uint64_t seed);
    uint32_t pages;

    mb_device *device;
    mb_pool *pool;
    sqlite3_pcache_methods2 methods;
    sqlite3_pcache *sqlite;
    berkeley_pool berkeley;
} hit_cache;

hit_cache hit_cache_ours(uint32_t pages, const char *policy, bool thread_safe);
hit_cache hit_cache_ours_latched(uint32_t pages, const char *policy);
hit_cache hit_cache_sqlite(uint32_t pages);
hit_cache hit_cache_berkeley(uint32_t pages, bool threads);
void hit_cache_release(hit_cache *cache);

#endif
