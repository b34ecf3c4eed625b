#include "tests/bench/pool_hits.h"

#include "base/compiler.h"
#include "tests/bench/measure.h"

#include <stdlib.h>

/* A multiplication and a shift for each page: the choosing must not outweigh the hit. */
static inline uint32_t next_page(uint64_t *state, uint32_t pages)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return 1 + (uint32_t)(((*state >> 32) * pages) >> 32);
}

/* The same loop for all. `visit` is inlined, so each pays for its own calls and nothing more. */
static inline void hit_pages(const hit_cache *cache, uint64_t seed,
                             uint64_t (*visit)(const hit_cache *, uint32_t))
{
    uint64_t difference = 0;
    for (uint32_t i = 0; i < HITS_PER_ROUND; i++) {
        const uint32_t page = next_page(&seed, cache->pages);
        difference += visit(cache, page) - page;
    }
    bench_require(difference == 0, "a cache returned the wrong page");
}

static inline void check(mb_status status)
{
    if (MB_UNLIKELY(status != MB_OK)) {
        bench_check(status);
        abort();
    }
}

static inline uint64_t visit_ours(const hit_cache *cache, uint32_t id)
{
    mb_page page;
    check(mb_pool_pin(cache->pool, id, 0, &page));
    const uint64_t word = *(const uint64_t *)page.data;
    check(mb_pool_unpin(cache->pool, &page, MB_CLEAN));
    return word;
}

static inline uint64_t visit_ours_latched(const hit_cache *cache, uint32_t id)
{
    mb_page page;
    check(mb_pool_pin(cache->pool, id, 0, &page));
    check(mb_pool_latch(cache->pool, &page, MB_LATCH_SHARED));
    const uint64_t word = *(const uint64_t *)page.data;
    check(mb_pool_unlatch(cache->pool, &page));
    check(mb_pool_unpin(cache->pool, &page, MB_CLEAN));
    return word;
}

static inline uint64_t visit_sqlite(const hit_cache *cache, uint32_t id)
{
    sqlite3_pcache_page *const page = cache->methods.xFetch(cache->sqlite, id, 0);
    if (MB_UNLIKELY(page == NULL)) {
        return 0;
    }
    const uint64_t word = *(const uint64_t *)page->pBuf;
    cache->methods.xUnpin(cache->sqlite, page, 0);
    return word;
}

static inline uint64_t visit_berkeley(const hit_cache *cache, uint32_t id)
{
    DB_MPOOLFILE *const file = cache->berkeley.file;
    void *page;
    if (MB_UNLIKELY(file->get(file, &id, NULL, 0, &page) != 0)) {
        return 0;
    }
    const uint64_t word = *(const uint64_t *)page;
    return file->put(file, page, DB_PRIORITY_UNCHANGED, 0) == 0 ? word : 0;
}

static void hit_ours(const hit_cache *cache, uint64_t seed)
{
    hit_pages(cache, seed, visit_ours);
}

static void hit_ours_latched(const hit_cache *cache, uint64_t seed)
{
    hit_pages(cache, seed, visit_ours_latched);
}

static void hit_sqlite(const hit_cache *cache, uint64_t seed)
{
    hit_pages(cache, seed, visit_sqlite);
}

static void hit_berkeley(const hit_cache *cache, uint64_t seed)
{
    hit_pages(cache, seed, visit_berkeley);
}

hit_cache hit_cache_ours(uint32_t pages, const char *policy, bool thread_safe)
{
    hit_cache cache = {.hit = hit_ours, .pages = pages};
    const mb_pool_options options = {.frames = pages, .policy = policy, .thread_safe = thread_safe};
    check(mb_null_device_create(BENCH_PAGE_SIZE, &cache.device));
    check(mb_pool_create(cache.device, &options, &cache.pool));
    for (uint32_t id = 1; id <= pages; id++) {
        mb_page page;
        check(mb_pool_pin(cache.pool, id, 0, &page));
        *(uint64_t *)page.data = id;
        check(mb_pool_unpin(cache.pool, &page, MB_DIRTY));
    }
    return cache;
}

hit_cache hit_cache_ours_latched(uint32_t pages, const char *policy)
{
    hit_cache cache = hit_cache_ours(pages, policy, true);
    cache.hit = hit_ours_latched;
    return cache;
}

hit_cache hit_cache_sqlite(uint32_t pages)
{
    enum { EXTRA_BYTES = 8, PURGEABLE = 1, CREATE = 2 };
    hit_cache cache = {.hit = hit_sqlite, .pages = pages};
    bench_require(sqlite3_config(SQLITE_CONFIG_GETPCACHE2, &cache.methods) == SQLITE_OK &&
                      sqlite3_initialize() == SQLITE_OK,
                  "SQLite does not start");
    cache.sqlite = cache.methods.xCreate(BENCH_PAGE_SIZE, EXTRA_BYTES, PURGEABLE);
    bench_require(cache.sqlite != NULL, "SQLite has no memory");
    cache.methods.xCachesize(cache.sqlite, (int)pages + 1); /* it recycles one page early */
    for (uint32_t id = 1; id <= pages; id++) {
        sqlite3_pcache_page *const page = cache.methods.xFetch(cache.sqlite, id, CREATE);
        if (page != NULL) { /* else the first hit on it fails */
            *(uint64_t *)page->pBuf = id;
            cache.methods.xUnpin(cache.sqlite, page, 0);
        }
    }
    return cache;
}

hit_cache hit_cache_berkeley(uint32_t pages, bool threads)
{
    /* Its headers come out of the same budget, and every page must stay resident. */
    const uint64_t bytes = (uint64_t)pages * BENCH_PAGE_SIZE * 5 / 4;
    const hit_cache cache = {
        .hit = hit_berkeley, .pages = pages, .berkeley = berkeley_open(NULL, bytes, threads)};
    DB_MPOOLFILE *const file = cache.berkeley.file;
    berkeley_check(file->set_flags(file, DB_MPOOL_NOFILE, 1)); /* it cannot spill unnoticed */
    for (uint32_t id = 1; id <= pages; id++) {
        void *page;
        berkeley_check(file->get(file, &id, NULL, DB_MPOOL_CREATE | DB_MPOOL_DIRTY, &page));
        *(uint64_t *)page = id;
        berkeley_check(file->put(file, page, DB_PRIORITY_UNCHANGED, 0));
    }
    return cache;
}

void hit_cache_release(hit_cache *cache)
{
    check(mb_pool_destroy(cache->pool));
    mb_device_close(cache->device);
    if (cache->sqlite != NULL) {
        cache->methods.xDestroy(cache->sqlite);
        bench_require(sqlite3_shutdown() == SQLITE_OK, "SQLite does not stop");
    }
    if (cache->berkeley.file != NULL) {
        berkeley_close(cache->berkeley);
    }
}
