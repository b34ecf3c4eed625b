/* A pool on the database file, with every system call beneath it failed in turn. */
#include "base/compiler.h"
#include "storage/disk.h"
#include "testing/fake_system.h"
#include "tests/support/harness.h"

#include <errno.h>
#include <inttypes.h>
#include <minibase/buffer.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

enum { PAGE_SIZE = 512, PAGES = 12, FRAMES = 4, OLD = 10, NEW = 20 };

typedef struct stack {
    fake_system *fake;
    mb_disk *disk;
    mb_pool *pool;
} stack;

static mb_status fill_page(mb_pool *pool, mb_page_id id, uint8_t value)
{
    mb_page page;
    const mb_status status = mb_pool_pin(pool, id, 0, &page);
    if (status != MB_OK) {
        CHECK_CONTAINS(mb_last_error(), "a.db");
        return status;
    }
    memset(page.data, value, PAGE_SIZE);
    return mb_pool_unpin(pool, &page, MB_DIRTY);
}

/* A file whose pages are OLD and synced. */
static stack build_stack(mb_pool_options pool_options)
{
    stack s = {.fake = fake_system_create()};
    const mb_disk_options options = {.page_size = PAGE_SIZE};
    mb_page_id first;
    CHECK_OK(mb_disk_create_on(&s.fake->system, "a.db", &options, &s.disk));
    CHECK_OK(mb_disk_allocate(s.disk, PAGES, &first));
    pool_options.frames = FRAMES;
    CHECK_OK(mb_pool_create(mb_disk_device(s.disk), &pool_options, &s.pool));
    for (mb_page_id id = 1; id <= PAGES; id++) {
        CHECK_OK(fill_page(s.pool, id, OLD));
    }
    CHECK_OK(mb_pool_sync(s.pool));
    return s;
}

/* Reopens the closed file and checks that all pages agree. Returns their value. */
static uint8_t read_back(stack s)
{
    uint8_t first[PAGE_SIZE];
    uint8_t other[PAGE_SIZE];
    CHECK_OK(mb_disk_open_on(&s.fake->system, "a.db", NULL, &s.disk));
    CHECK_OK(mb_disk_read(s.disk, 1, first));
    for (mb_page_id id = 2; id <= PAGES; id++) {
        CHECK_OK(mb_disk_read(s.disk, id, other));
        CHECK(memcmp(first, other, PAGE_SIZE) == 0);
    }
    CHECK_OK(mb_disk_close(s.disk));
    fake_system_destroy(s.fake);
    return first[0];
}

/* Makes every page NEW. After a call that fails it ends the trouble, and repeats that call. */
static bool update_and_retry(mb_pool_options options, uint64_t nth, int error, bool lasting)
{
    const stack s = build_stack(options);
    bool struck = false;
    fake_system_fail(s.fake, FAKE_READS | FAKE_WRITES, nth, error, lasting);
    for (mb_page_id id = 1; id <= PAGES; id++) {
        if (fill_page(s.pool, id, NEW) != MB_OK) {
            struck = fake_system_restore(s.fake);
            CHECK_OK(fill_page(s.pool, id, NEW));
        }
    }
    const mb_status status = mb_pool_sync(s.pool);
    struck |= fake_system_restore(s.fake);
    if (status != MB_OK) {
        CHECK_STATUS(status, error == ENOSPC ? MB_ERR_NO_SPACE : MB_ERR_IO);
        CHECK_OK(mb_pool_sync(s.pool));
    }
    mb_pool_discard(s.pool);
    mb_disk_discard(s.disk);
    CHECK_EQUAL(read_back(s), NEW);
    return struck;
}

TEST(on_disk, a_retry_after_any_failed_transfer_loses_nothing)
{
    static const int errors[] = {EIO, ENOSPC, FAKE_SHORT};
    for (size_t variant = 0; variant < 8 * MB_COUNT_OF(errors); variant++) {
        const mb_pool_options options = {.thread_safe = variant & 2, .batch_writes = variant & 4};
        uint64_t nth = 0;
        do {
            test_context("error %d at transfer %" PRIu64, errors[variant / 8], ++nth);
        } while (update_and_retry(options, nth, errors[variant / 8], variant % 2));
        CHECK(nth > PAGES);
    }
}

/* Changes, frees and adds pages until a call fails. Then it rolls back, again if that fails too. */
static bool update_and_roll_back(mb_pool_options options, uint64_t nth, int error)
{
    const stack s = build_stack(options);
    mb_page page;
    fake_system_fail(s.fake, FAKE_READS | FAKE_WRITES, nth, error, true);
    mb_status status = mb_pool_free_page(s.pool, PAGES);
    for (mb_page_id id = 1; id < PAGES && status == MB_OK; id++) {
        status = fill_page(s.pool, id, NEW);
    }
    if (status == MB_OK && mb_pool_new_page(s.pool, 2, &page) == MB_OK) {
        CHECK_OK(mb_pool_unpin(s.pool, &page, MB_DIRTY));
    }
    status = mb_pool_rollback(s.pool);
    const bool struck = fake_system_restore(s.fake);
    CHECK_OK(status == MB_OK || !struck ? status : mb_pool_rollback(s.pool));

    CHECK_STATUS(mb_pool_touch(s.pool, PAGES + 1), MB_ERR_NOT_ALLOCATED);
    for (mb_page_id id = PAGES; id > 0; id--) {
        CHECK_OK(mb_pool_pin(s.pool, id, 0, &page));
        CHECK_EQUAL(*(const uint8_t *)page.data, OLD);
        CHECK_OK(mb_pool_unpin(s.pool, &page, MB_CLEAN));
    }
    CHECK_OK(mb_pool_destroy(s.pool));
    CHECK_OK(mb_disk_close(s.disk));
    CHECK_EQUAL(read_back(s), OLD);
    return struck;
}

TEST(on_disk, a_rollback_after_any_failed_transfer_returns_to_the_last_sync)
{
    for (int variant = 0; variant < 8; variant++) {
        const mb_pool_options options = {.thread_safe = variant & 1, .batch_writes = variant & 2};
        uint64_t nth = 0;
        do {
            test_context("variant %d, from transfer %" PRIu64, variant, ++nth);
        } while (update_and_roll_back(options, nth, variant & 4 ? EIO : ENOSPC));
        CHECK(nth > PAGES);
    }
}

TEST(on_disk, closing_commits_nothing_of_a_pool_that_ended_with_changes_unwritten)
{
    for (int discarded = 0; discarded < 2; discarded++) {
        const stack s = build_stack((mb_pool_options){0});
        for (mb_page_id id = 1; id <= PAGES; id++) {
            CHECK_OK(fill_page(s.pool, id, NEW)); /* most are written back on the way */
        }
        if (discarded) {
            mb_pool_discard(s.pool);
        } else {
            fake_system_fail(s.fake, FAKE_WRITES, 1, ENOSPC, true);
            CHECK_STATUS(mb_pool_destroy(s.pool), MB_ERR_NO_SPACE);
            CHECK(fake_system_restore(s.fake));
        }
        CHECK_STATUS(mb_disk_close(s.disk), MB_ERR_IO);
        CHECK_EQUAL(read_back(s), OLD);
    }
}

typedef struct updater {
    stack on;
    _Atomic bool stop;
    mb_status status;
} updater;

/* Each update allocates two pages, by calling the disk itself. */
static void *allocate_pairs(void *argument)
{
    updater *const self = argument;
    while (!self->stop && self->status == MB_OK) {
        mb_page_id id;
        self->status = mb_pool_begin_update(self->on.pool);
        for (int i = 0; i < 2 && self->status == MB_OK; i++) {
            self->status = mb_disk_allocate(self->on.disk, 1, &id);
            usleep(100);
        }
        self->status = self->status == MB_OK ? mb_pool_end_update(self->on.pool) : self->status;
    }
    return NULL;
}

TEST(on_disk, no_commit_holds_half_an_update_that_calls_the_disk_itself)
{
    const char *const path = test_scratch_path("db");
    static updater other;
    pthread_t thread;
    CHECK_OK(mb_disk_create(path, &(mb_disk_options){.page_size = PAGE_SIZE}, &other.on.disk));
    CHECK_OK(mb_pool_create(mb_disk_device(other.on.disk),
                            &(mb_pool_options){.frames = 1, .thread_safe = true}, &other.on.pool));
    CHECK_EQUAL(pthread_create(&thread, NULL, allocate_pairs, &other), 0);
    uint32_t halves = 0;
    for (uint32_t round = 0; round < test_effort(5, 60, 2000); round++) {
        mb_disk *snapshot;
        mb_disk_counters counters;
        CHECK_OK(mb_pool_sync(other.on.pool));
        CHECK_OK(mb_disk_open(path, &(mb_disk_options){.snapshot = true}, &snapshot));
        CHECK_OK(mb_disk_get_counters(snapshot, &counters));
        mb_disk_discard(snapshot);
        halves += counters.allocated_pages % 2;
    }
    other.stop = true;
    CHECK_EQUAL(pthread_join(thread, NULL), 0);
    CHECK_OK(other.status);
    CHECK_EQUAL(halves, 0);
    CHECK_OK(mb_pool_destroy(other.on.pool));
    mb_disk_discard(other.on.disk);
}
