#include "tests/bench/pool_mixed.h"

#include "base/compiler.h"
#include "base/random.h"
#include "tests/bench/berkeley.h"
#include "tests/bench/measure.h"
#include "tests/bench/pool_crew.h"

#include <fcntl.h>
#include <minibase/buffer.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { FRAMES = 2048, PAGES = 32768, HOT_PAGES = 500, PINS_PER_SHARE = 100000, ROUNDS = 21 };

typedef struct side {
    bool changes_pages;
    _Atomic uint64_t next_seed; /* no two shares ask for the same pages */
    char *path;
    int descriptor; /* of the bare side */
    mb_disk *disk;
    mb_pool *pool;
} side;

typedef struct request {
    mb_page_id id;
    bool hot;
    bool dirty;
} request;

/* Nine pins in ten go to the hot pages. If pages are changed, one pin in five changes its page. */
static inline request next_request(const side *self, mb_random *random)
{
    const uint64_t bits = mb_random_next(random);
    const bool hot = (uint16_t)bits % 10 != 0;
    const uint64_t index = ((bits >> 32) * (hot ? HOT_PAGES : PAGES - HOT_PAGES)) >> 32;
    return (request){.id = 1 + index + (hot ? 0 : HOT_PAGES),
                     .hot = hot,
                     .dirty = self->changes_pages && (uint16_t)(bits >> 16) % 5 == 0};
}

/* The first word of each page is its id, and a change counts up the second. */
static void pool_share(void *context, uint32_t share)
{
    side *const self = context;
    mb_pool *const pool = self->pool;
    mb_random random = {self->next_seed++ << 32 | share};
    for (uint32_t i = 0; i < PINS_PER_SHARE; i++) {
        const request next = next_request(self, &random);
        mb_page page;
        bench_check(mb_pool_pin(pool, next.id, 0, &page));
        bench_check(mb_pool_latch(pool, &page, next.dirty ? MB_LATCH_EXCLUSIVE : MB_LATCH_SHARED));
        uint64_t *const words = page.data;
        bench_require(words[0] == next.id, "the pool returned the wrong page");
        if (next.dirty) {
            words[1]++;
        }
        bench_check(mb_pool_unlatch(pool, &page));
        bench_check(mb_pool_unpin(pool, &page, next.dirty ? MB_DIRTY : MB_CLEAN));
    }
}

/* Only the system calls that the pages which are not hot would need. */
static void bare_share(void *context, uint32_t share)
{
    side *const self = context;
    mb_random random = {self->next_seed++ << 32 | share};
    _Alignas(MB_CACHE_LINE) uint8_t page[BENCH_PAGE_SIZE];
    for (uint32_t i = 0; i < PINS_PER_SHARE; i++) {
        const request next = next_request(self, &random);
        const off_t offset = (off_t)(next.id - 1) * BENCH_PAGE_SIZE;
        if (!next.hot) {
            bench_require(pread(self->descriptor, page, sizeof page, offset) == sizeof page &&
                              (!next.dirty ||
                               pwrite(self->descriptor, page, sizeof page, offset) == sizeof page),
                          "the bare file failed");
        }
    }
}

static void open_bare(side *self)
{
    self->path = bench_path("mixed-bare");
    self->descriptor = open(self->path, O_RDWR | O_CREAT | O_EXCL, 0600);
    bench_require(self->descriptor >= 0, "cannot create the bare file");
    for (uint32_t i = 0; i < PAGES; i++) {
        static const uint8_t page[BENCH_PAGE_SIZE] = {1};
        bench_require(write(self->descriptor, page, sizeof page) == sizeof page, "cannot write");
    }
    bench_require(fsync(self->descriptor) == 0, "cannot sync the bare file");
}

static void open_pool(side *self, bool thread_safe)
{
    self->path = bench_path(thread_safe ? "mixed-shared" : "mixed-plain");
    mb_page_id first;
    bench_check(mb_disk_create(self->path, NULL, &self->disk));
    bench_check(mb_disk_allocate(self->disk, PAGES, &first));
    for (mb_page_id id = 1; id <= PAGES; id++) {
        const uint64_t words[BENCH_PAGE_SIZE / sizeof(uint64_t)] = {id};
        bench_check(mb_disk_write(self->disk, id, words));
    }
    bench_check(mb_disk_sync(self->disk));
    const mb_pool_options options = {.frames = FRAMES, .thread_safe = thread_safe};
    bench_check(mb_pool_create(mb_disk_device(self->disk), &options, &self->pool));
}

static void close_side(side *self)
{
    mb_pool_discard(self->pool);
    mb_disk_discard(self->disk);
    bench_require((self->pool != NULL || close(self->descriptor) == 0) && unlink(self->path) == 0,
                  "cannot remove a file");
    free(self->path);
}

static void measure(const char *title, side *bare, side *plain, side *shared)
{
    enum { BARE_1, BARE_2, PLAIN, SHARED_1, SHARED_2, CONTENDERS };
    static const char *const names[CONTENDERS] = {
        "bare calls, 1 thread", "bare calls, 2 threads", "the pool without locks",
        "thread-safe pool, 1 thread", "thread-safe pool, 2 threads"};
    crew crews[CONTENDERS] = {{bare_share, bare, 2, 1},
                              {bare_share, bare, 2, 2},
                              {pool_share, plain, 2, 1},
                              {pool_share, shared, 2, 1},
                              {pool_share, shared, 2, 2}};
    bench_contender all[CONTENDERS];
    for (size_t i = 0; i < CONTENDERS; i++) {
        all[i] = (bench_contender){.name = names[i], .context = &crews[i], .run = run_crew};
    }
    bench_measure(all, CONTENDERS, ROUNDS);
    bench_print(title, all, CONTENDERS, PLAIN, 2 * PINS_PER_SHARE);
    const double bare_gain = all[BARE_1].seconds / all[BARE_2].seconds;
    const double our_gain = all[SHARED_1].seconds / all[SHARED_2].seconds;
    printf("  2 threads do %.2f x the work of one, and bare calls %.2f x: %.2f of that speed-up\n",
           our_gain, bare_gain, our_gain / bare_gain);
}

enum { HAND_OVERS = 10000, SPINS_BEFORE_YIELD = 10000 };

/* Two threads take turns to count up one word. */
static void hand_over_share(void *context, uint32_t share)
{
    _Atomic uint32_t *const count = context;
    for (uint32_t i = 0; i < HAND_OVERS / 2; i++) {
        for (uint32_t spins = 1; *count % 2 != share; spins++) {
            bench_require(spins % SPINS_BEFORE_YIELD != 0 || sched_yield() == 0, "cannot yield");
        }
        ++*count;
    }
}

/* Threads that pin the same pages share their pin words, so the results depend on this time. In a
 * virtual machine it changes with where the host runs the two cores. */
static void measure_hand_over(void)
{
    _Atomic uint32_t count = 0;
    crew pair = {hand_over_share, &count, 2, 2};
    bench_contender contender = {.context = &pair, .run = run_crew};
    bench_measure(&contender, 1, 5);
    printf("  a word goes from one core to the other in %.0f ns\n",
           contender.seconds * 1e9 / HAND_OVERS);
}

void measure_mixed(void)
{
    side bare = {0};
    side plain = {0};
    side shared = {0};
    open_bare(&bare);
    open_pool(&plain, false);
    open_pool(&shared, true);
    measure("Mixed: 2048 frames, 32768 pages, 9 pins in 10 to 500 of them, each with a latch",
            &bare, &plain, &shared);
    measure_hand_over();
    bare.changes_pages = plain.changes_pages = shared.changes_pages = true;
    measure("The same with one pin in five dirty", &bare, &plain, &shared);
    close_side(&bare);
    close_side(&plain);
    close_side(&shared);
}
