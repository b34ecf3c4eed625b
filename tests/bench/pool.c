/* Hits beside SQLite's page cache and Berkeley DB's memory pool, and how hits and misses scale with
 * threads. An argument of `hits`, `threads`, `mixed` or `latency` runs that part alone. */
#include "base/compiler.h"
#include "tests/bench/measure.h"
#include "tests/bench/pool_crew.h"
#include "tests/bench/pool_hits.h"
#include "tests/bench/pool_mixed.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ROUNDS = 21 };

static void hit_alone(void *context)
{
    const hit_cache *const cache = context;
    cache->hit(cache, 1);
}

static void measure_hits(uint32_t pages)
{
    hit_cache caches[] = {hit_cache_sqlite(pages), hit_cache_berkeley(pages, false),
                          hit_cache_ours(pages, "clock", false),
                          hit_cache_ours(pages, "lru", false)};
    bench_contender contenders[] = {
        {.name = "SQLite", .context = &caches[0], .run = hit_alone},
        {.name = "Berkeley DB", .context = &caches[1], .run = hit_alone},
        {.name = "Minibase, clock", .context = &caches[2], .run = hit_alone},
        {.name = "Minibase, lru", .context = &caches[3], .run = hit_alone},
    };
    char title[80];
    snprintf(title, sizeof title, "Hit: pin, read a word, unpin; %u resident pages", pages);
    bench_measure(contenders, MB_COUNT_OF(contenders), ROUNDS);
    bench_print(title, contenders, MB_COUNT_OF(contenders), 0, HITS_PER_ROUND);
    printf("  Berkeley DB takes %.1f x the time of clock, and %.1f x that of lru\n",
           contenders[1].seconds / contenders[2].seconds,
           contenders[1].seconds / contenders[3].seconds);
    for (size_t i = 0; i < MB_COUNT_OF(caches); i++) {
        hit_cache_release(&caches[i]);
    }
}

static void hit_share(void *context, uint32_t share)
{
    const hit_cache *const cache = context;
    cache->hit(cache, share + 1);
}

static void measure_threads(void)
{
    enum { PAGES = 1000, CACHES = 4 };
    static const char *const names[2 * CACHES] = {
        "Berkeley DB, 1 thread",       "Berkeley DB, 2 threads",      "Minibase, clock, 1 thread",
        "Minibase, clock, 2 threads",  "Minibase, lru, 1 thread",     "Minibase, lru, 2 threads",
        "clock and a latch, 1 thread", "clock and a latch, 2 threads"};
    hit_cache caches[CACHES] = {
        hit_cache_berkeley(PAGES, true), hit_cache_ours(PAGES, "clock", true),
        hit_cache_ours(PAGES, "lru", true), hit_cache_ours_latched(PAGES, "clock")};
    crew crews[2 * CACHES];
    bench_contender contenders[2 * CACHES];
    for (uint32_t i = 0; i < 2 * CACHES; i++) {
        crews[i] = (crew){hit_share, &caches[i / 2], .shares = 2, .threads = 1 + i % 2};
        contenders[i] = (bench_contender){.name = names[i], .context = &crews[i], .run = run_crew};
    }
    bench_measure(contenders, MB_COUNT_OF(contenders), ROUNDS);
    bench_print("Hits in a thread-safe pool of 1000 pages; wall time over all threads' hits",
                contenders, MB_COUNT_OF(contenders), 0, 2 * HITS_PER_ROUND);
    for (size_t i = 0; i < CACHES; i++) {
        printf("  %s: %.2f x the hits of one\n", names[2 * i + 1],
               contenders[2 * i].seconds / contenders[2 * i + 1].seconds);
        hit_cache_release(&caches[i]);
    }
}

enum { MISSES_PER_SHARE = 25, LATENCY_US = 1000 };

static mb_status slow_write(void *context, mb_page_id id, const void *data)
{
    (void)context, (void)id, (void)data;
    return usleep(LATENCY_US) == 0 ? MB_OK : MB_FAIL(MB_ERR_IO, "the sleep was cut short");
}

static mb_status slow_read(void *context, mb_page_id id, void *data)
{
    return slow_write(context, id, memset(data, 0, BENCH_PAGE_SIZE));
}

typedef struct slow_pool {
    mb_pool *pool;
    mb_unpin_mode mode;
    _Atomic mb_page_id next_page; /* no page is asked for twice */
} slow_pool;

static void miss_share(void *context, uint32_t share)
{
    slow_pool *const slow = context;
    (void)share;
    for (uint32_t i = 0; i < MISSES_PER_SHARE; i++) {
        mb_page page;
        bench_check(mb_pool_pin(slow->pool, slow->next_page++, 0, &page));
        bench_check(mb_pool_unpin(slow->pool, &page, slow->mode));
    }
}

static void measure_latency(const char *title, mb_unpin_mode mode)
{
    mb_device device = {.page_size = BENCH_PAGE_SIZE, .read = slow_read, .write = slow_write};
    slow_pool slow = {.mode = mode};
    bench_check(
        mb_pool_create(&device, &(mb_pool_options){.frames = 64, .thread_safe = true}, &slow.pool));
    crew crews[] = {{miss_share, &slow, MOST_THREADS, 1},
                    {miss_share, &slow, MOST_THREADS, MOST_THREADS}};
    bench_contender contenders[] = {{.name = "1 thread", .context = &crews[0], .run = run_crew},
                                    {.name = "16 threads", .context = &crews[1], .run = run_crew}};
    bench_measure(contenders, 2, 5);
    bench_print(title, contenders, 2, 1, MOST_THREADS * MISSES_PER_SHARE);
    mb_pool_discard(slow.pool);
}

int main(int argc, char **argv)
{
    if (argc < 2 || strcmp(argv[1], "hits") == 0) {
        measure_hits(1000);
        measure_hits(65536);
    }
    if (argc < 2 || strcmp(argv[1], "threads") == 0) {
        measure_threads();
    }
    if (argc < 2 || strcmp(argv[1], "mixed") == 0) {
        measure_mixed();
    }
    if (argc < 2 || strcmp(argv[1], "latency") == 0) {
        measure_latency("Misses on a device with 1 ms of latency", MB_CLEAN);
        measure_latency("The same when every miss first writes a victim back", MB_DIRTY);
    }
    return EXIT_SUCCESS;
}
