/* The policies in a real pool: skewed look-ups in a B+-tree, with a scan of a heap file after each
 * batch of them. Both are in one database file, and the pool holds a tenth of their pages.
 *
 * Each run starts with an empty pool and makes the same requests, so the misses repeat exactly. The
 * file is in the system's cache, where a miss costs least. */
#include "base/compiler.h"
#include "base/random.h"
#include "tests/bench/measure.h"

#include <inttypes.h>
#include <minibase/btree.h>
#include <minibase/heap.h>
#include <minibase/helpers.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    KEY_BITS = 18,
    ROWS = 1 << KEY_BITS, /* of the tree, and of the heap file */
    ROW_SIZE = 100,
    PAGES_PER_FRAME = 10,
    LOOK_UPS_PER_SCAN = 50000,
    SCANS = 8,
    ROUNDS = 5,
};

static const char *const policies[] = {"clock", "arc", "lirs", "adaptive"};

typedef struct workload {
    mb_disk *disk;
    mb_pool_options pool;
    mb_heap_scan_options scan;
    uint64_t look_up_reads; /* results: pages read from the file */
    uint64_t scan_reads;
} workload;

/* Big-endian, so that the order of the keys is that of their numbers. */
static void make_key(uint32_t number, uint8_t key[4])
{
    for (unsigned index = 0; index < 4; index++) {
        key[index] = (uint8_t)(number >> (24 - 8 * index));
    }
}

/* Returns how many pages the rows took. */
static uint64_t load(mb_disk *disk)
{
    mb_pool *pool;
    mb_btree *tree;
    mb_heap *heap;
    bench_check(mb_pool_create(mb_disk_device(disk), &(mb_pool_options){.frames = 1024}, &pool));
    bench_check(mb_btree_create(disk, pool, "index", &tree));
    uint8_t key[4];
    uint8_t row[ROW_SIZE] = {0};
    for (uint32_t number = 0; number < ROWS; number++) {
        make_key(number, key);
        mb_store64(row, number);
        bench_check(mb_btree_put(tree, key, sizeof key, row, sizeof row));
    }
    bench_check(mb_heap_create(disk, pool, "table", &heap));
    for (uint32_t number = 0; number < ROWS; number++) {
        bench_check(mb_heap_insert(heap, row, sizeof row, NULL));
    }
    bench_check(mb_heap_close(heap));
    bench_check(mb_btree_close(tree));
    bench_check(mb_pool_destroy(pool));
    mb_disk_counters counters;
    bench_check(mb_disk_get_counters(disk, &counters));
    return counters.allocated_pages;
}

/* Close to Zipf's law: rank 1, ranks 2 to 3, ranks 4 to 7 and so on are equally likely. Multiplying
 * by an odd number then spreads the popular keys over the tree. */
static uint32_t draw_key(mb_random *random)
{
    const uint32_t first = UINT32_C(1) << mb_random_below(random, KEY_BITS);
    const uint32_t rank = first + mb_random_below(random, first);
    return (rank * UINT32_C(0x9E3779B1)) % ROWS;
}

static void look_up(mb_btree *tree, mb_random *random)
{
    for (uint32_t done = 0; done < LOOK_UPS_PER_SCAN; done++) {
        const uint32_t number = draw_key(random);
        uint8_t key[4];
        uint8_t row[ROW_SIZE];
        size_t size;
        make_key(number, key);
        bench_check(mb_btree_get(tree, key, sizeof key, row, sizeof row, &size));
        bench_require(mb_load64(row) == number, "a look-up gave the wrong value");
    }
}

static void scan_all(mb_heap *heap, const mb_heap_scan_options *options)
{
    mb_heap_scan *scan;
    bench_check(mb_heap_scan_open(heap, options, &scan));
    uint32_t count = 0;
    for (mb_record record; mb_heap_scan_next(scan, &record) == MB_OK;) {
        count++;
    }
    bench_require(count == ROWS, mb_last_error());
    bench_check(mb_heap_scan_close(scan));
}

static uint64_t reads_of(mb_pool *pool)
{
    mb_pool_counters counters;
    bench_check(mb_pool_get_counters(pool, &counters));
    return counters.misses + counters.prefetches;
}

static void run(void *context)
{
    workload *const work = context;
    mb_pool *pool;
    mb_btree *tree;
    mb_heap *heap;
    bench_check(mb_pool_create(mb_disk_device(work->disk), &work->pool, &pool));
    bench_check(mb_btree_open(work->disk, pool, "index", &tree));
    bench_check(mb_heap_open(work->disk, pool, "table", &heap));
    mb_random random = {1};
    work->scan_reads = 0;
    for (unsigned scan = 0; scan < SCANS; scan++) {
        look_up(tree, &random);
        const uint64_t before = reads_of(pool);
        scan_all(heap, &work->scan);
        work->scan_reads += reads_of(pool) - before;
    }
    work->look_up_reads = reads_of(pool) - work->scan_reads;
    bench_check(mb_heap_close(heap));
    bench_check(mb_btree_close(tree));
    bench_check(mb_pool_destroy(pool));
}

static void compare(mb_disk *disk, uint32_t frames, bool prefetch)
{
    workload works[MB_COUNT_OF(policies)];
    bench_contender contenders[MB_COUNT_OF(policies)];
    for (size_t index = 0; index < MB_COUNT_OF(policies); index++) {
        works[index] = (workload){.disk = disk,
                                  .pool = {.frames = frames, .policy = policies[index]},
                                  .scan = {.prefetch = prefetch}};
        contenders[index] =
            (bench_contender){.name = policies[index], .context = &works[index], .run = run};
    }
    bench_measure(contenders, MB_COUNT_OF(policies), ROUNDS);
    printf("\nScans %s prefetching\n%-10s %15s %15s %9s %9s\n", prefetch ? "with" : "without",
           "policy", "look-up misses", "scan reads", "ms", "ratio");
    for (size_t index = 0; index < MB_COUNT_OF(policies); index++) {
        printf("%-10s %15" PRIu64 " %15" PRIu64 " %9.0f %9.2f\n", policies[index],
               works[index].look_up_reads, works[index].scan_reads,
               1000 * contenders[index].seconds, contenders[index].seconds / contenders[0].seconds);
    }
}

int main(void)
{
    char *const path = bench_path("policy-live");
    mb_disk *disk;
    bench_check(mb_disk_create(path, NULL, &disk));
    const uint64_t pages = load(disk);
    const uint32_t frames = (uint32_t)(pages / PAGES_PER_FRAME);
    printf("%d look-ups and %d scans, on %" PRIu64 " pages with %u frames\n",
           SCANS * LOOK_UPS_PER_SCAN, SCANS, pages, frames);
    compare(disk, frames, false);
    compare(disk, frames, true);
    bench_check(mb_disk_close(disk));
    bench_require(unlink(path) == 0, "removing the file");
    free(path);
    return EXIT_SUCCESS;
}
