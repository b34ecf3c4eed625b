/* Many threads on one pool and one database file, under every policy, with contents checked. */
#include "base/compiler.h"
#include "base/random.h"
#include "tests/support/harness.h"

#include <inttypes.h>
#include <minibase/buffer.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { FRAMES = 64, PAGES = 6400, PAGE_SIZE = 512, SCANNERS = 8, WRITERS = 8 };
enum { WORDS = PAGE_SIZE / sizeof(uint64_t), WORKERS = SCANNERS + WRITERS };

typedef struct stress {
    mb_pool *pool;
    uint32_t steps;               /* for each worker */
    uint32_t versions[PAGES + 1]; /* how often each page was changed; guarded by its latch */
    double zipf[PAGES];           /* cumulative weights */
    _Atomic uint32_t running;
    _Atomic uint32_t failures;
    char first_failure[512];
} stress;

typedef struct worker {
    stress *test;
    uint32_t number;
    pthread_t thread;
} worker;

static bool succeeded(stress *test, mb_status status)
{
    if (status != MB_OK && test->failures++ == 0) {
        snprintf(test->first_failure, sizeof test->first_failure, "%s", mb_last_error());
    }
    return status == MB_OK;
}

/* Every word of a page is its id times its version, so a new page is right as it is. */
static mb_status check_words(const uint64_t *words, mb_page_id id, uint32_t version)
{
    for (size_t i = 0; i < WORDS; i++) {
        if (words[i] != id * version) {
            return MB_FAIL(MB_ERR_CORRUPT,
                           "word %zu of page %" PRIu64 " is not of version %" PRIu32, i, id,
                           version);
        }
    }
    return MB_OK;
}

static void visit(stress *test, mb_page_id id, bool writes)
{
    mb_page page;
    if (!succeeded(test, mb_pool_pin(test->pool, id, writes ? 0 : MB_PIN_SCAN, &page))) {
        return;
    }
    succeeded(test,
              mb_pool_latch(test->pool, &page, writes ? MB_LATCH_EXCLUSIVE : MB_LATCH_SHARED));
    uint64_t *const words = page.data;
    succeeded(test, check_words(words, id, test->versions[id]));
    if (writes) {
        test->versions[id]++;
        for (size_t i = 0; i < WORDS; i++) {
            words[i] += id;
        }
    }
    succeeded(test, mb_pool_unlatch(test->pool, &page));
    succeeded(test, mb_pool_unpin(test->pool, &page, writes ? MB_DIRTY : MB_CLEAN));
}

static mb_page_id zipf_page(const stress *test, mb_random *random)
{
    const double target = test->zipf[PAGES - 1] * mb_random_below(random, 1000000) / 1e6;
    uint32_t low = 0;
    for (uint32_t high = PAGES - 1; low < high;) {
        const uint32_t middle = (low + high) / 2;
        if (test->zipf[middle] < target) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return 1 + low;
}

/* A page of its own, so that allocating and freeing meet the other traffic too. */
static void use_scratch_page(stress *test)
{
    mb_page page;
    if (succeeded(test, mb_pool_new_page(test->pool, 1, &page))) {
        const mb_page_id id = page.id;
        succeeded(test, check_words(page.data, id, 0));
        succeeded(test, mb_pool_unpin(test->pool, &page, MB_DIRTY));
        succeeded(test, mb_pool_free_page(test->pool, id));
    }
}

static void *work(void *argument)
{
    const worker *const self = argument;
    stress *const test = self->test;
    mb_random random = {self->number};
    for (uint32_t step = 0; step < test->steps && test->failures == 0; step++) {
        if (self->number >= SCANNERS) {
            visit(test, zipf_page(test, &random), true);
            continue;
        }
        /* Scanners go in pairs, so that they often miss the same page. */
        const mb_page_id id = 1 + (self->number / 2 * (2 * PAGES / SCANNERS) + step) % PAGES;
        if (self->number % 2 == 0 && step % 8 == 0) {
            succeeded(test,
                      mb_pool_prefetch(test->pool, id, MB_MIN(8, PAGES + 1 - id), MB_PIN_SCAN));
        } else if (step % 64 == 1) {
            use_scratch_page(test);
        }
        visit(test, id, false);
    }
    test->running--;
    return NULL;
}

static void check_file(const stress *test, const char *path)
{
    mb_disk *disk;
    CHECK_OK(mb_disk_open(path, NULL, &disk));
    for (mb_page_id id = 1; id <= PAGES; id++) {
        uint64_t words[WORDS];
        CHECK_OK(mb_disk_read(disk, id, words));
        CHECK_OK(check_words(words, id, test->versions[id]));
    }
    CHECK_OK(mb_disk_close(disk));
}

static void run(stress *test, const char *path, const char *policy, bool batch_writes)
{
    mb_disk *disk;
    const mb_pool_options options = {
        .frames = FRAMES, .policy = policy, .thread_safe = true, .batch_writes = batch_writes};
    CHECK_OK(mb_disk_open(path, NULL, &disk));
    CHECK_OK(mb_pool_create(mb_disk_device(disk), &options, &test->pool));

    worker workers[WORKERS];
    test->running = WORKERS;
    for (uint32_t i = 0; i < WORKERS; i++) {
        workers[i] = (worker){.test = test, .number = i};
        CHECK_EQUAL(pthread_create(&workers[i].thread, NULL, work, &workers[i]), 0);
    }
    do { /* this is the thread that syncs */
        succeeded(test, mb_pool_sync(test->pool));
        usleep(2000);
    } while (test->running > 0);
    for (uint32_t i = 0; i < WORKERS; i++) {
        CHECK_EQUAL(pthread_join(workers[i].thread, NULL), 0);
    }
    CHECK_THAT(test->failures == 0, "%s", test->first_failure);
    CHECK_OK(mb_pool_destroy(test->pool));
    CHECK_OK(mb_disk_close(disk));
}

TEST(threads, scanners_writers_and_a_syncer_keep_every_page_right)
{
    static stress test;
    test.steps = test_effort(100, 1600, 20000); /* at 1600 the scanners cover every page */
    for (uint32_t rank = 0; rank < PAGES; rank++) {
        test.zipf[rank] = (rank > 0 ? test.zipf[rank - 1] : 0) + 1.0 / (rank + 1);
    }
    const char *const path = test_scratch_path("db");
    mb_disk *disk;
    mb_page_id first;
    CHECK_OK(mb_disk_create(path, &(mb_disk_options){.page_size = PAGE_SIZE}, &disk));
    CHECK_OK(mb_disk_allocate(disk, PAGES, &first));
    CHECK_OK(mb_disk_close(disk));
    for (size_t p = 0; mb_policy_builtin(p) != NULL; p++) {
        test_context("%s", mb_policy_builtin(p)->name);
        run(&test, path, mb_policy_builtin(p)->name, p % 2);
        check_file(&test, path);
    }
}
