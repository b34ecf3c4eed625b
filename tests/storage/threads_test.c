/* Threads that share one handle on a real file. */
#include "storage/disk.h"
#include "tests/storage/model.h"
#include "tests/support/harness.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { PAGE_SIZE = 512, WRITERS = 4, PAGES_EACH = 5, PAGES = WRITERS * PAGES_EACH };
enum { OVERLAPPING = 16 };

typedef struct worker {
    mb_disk *disk;
    const atomic_bool *stop;
    unsigned number;
    const char *(*step)(struct worker *self); /* gives what went wrong, or NULL */
    uint32_t steps;
    char failure[256];
    pthread_t thread;
} worker;

/* Takes at least one step. */
static void *run_worker(void *argument)
{
    worker *const self = argument;
    const char *failure;
    do {
        failure = self->step(self);
        self->steps++;
        sched_yield();
    } while (failure == NULL && !*self->stop);
    snprintf(self->failure, sizeof self->failure, "%s", failure != NULL ? failure : "");
    return NULL;
}

static void start_all(worker *workers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        CHECK_EQUAL(pthread_create(&workers[i].thread, NULL, run_worker, &workers[i]), 0);
    }
}

static void join_all(worker *workers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        CHECK_EQUAL(pthread_join(workers[i].thread, NULL), 0);
    }
    for (size_t i = 0; i < count; i++) {
        CHECK_TEXT(workers[i].failure, "");
    }
}

/* A writer goes round its own pages, stamping each with the number of the round. */
static const char *write_next(worker *self)
{
    uint8_t page[PAGE_SIZE];
    model_fill(page, PAGE_SIZE, 1 + self->steps / PAGES_EACH);
    const mb_page_id id = 1 + self->number * PAGES_EACH + self->steps % PAGES_EACH;
    return mb_disk_write(self->disk, id, page) == MB_OK ? NULL : mb_last_error();
}

static const char *read_stamp(mb_disk *disk, mb_page_id id, uint32_t *stamp)
{
    uint8_t page[PAGE_SIZE];
    uint8_t expected[PAGE_SIZE];
    if (mb_disk_read(disk, id, page) != MB_OK) {
        return mb_last_error();
    }
    memcpy(stamp, page, sizeof *stamp);
    model_fill(expected, PAGE_SIZE, *stamp);
    return memcmp(page, expected, PAGE_SIZE) == 0 ? NULL : "a page is torn";
}

static const char *read_next(worker *self)
{
    uint32_t stamp;
    return read_stamp(self->disk, 1 + self->steps % PAGES, &stamp);
}

/* Makes the maps grow and move under the others. */
static const char *allocate_and_name(worker *self)
{
    char name[32];
    snprintf(name, sizeof name, "worker %u", self->number);
    const uint32_t count = 1 + self->steps % 3000;
    mb_page_id first;
    mb_page_id found;
    mb_disk_info info;
    const bool works = mb_disk_allocate(self->disk, count, &first) == MB_OK &&
                       mb_disk_add_entry(self->disk, name, first) == MB_OK &&
                       mb_disk_find_entry(self->disk, name, &found) == MB_OK && found == first &&
                       mb_disk_remove_entry(self->disk, name) == MB_OK &&
                       mb_disk_free(self->disk, first, count) == MB_OK &&
                       (self->steps % 64 != 0 || mb_disk_get_info(self->disk, &info) == MB_OK);
    return works ? NULL : mb_last_error();
}

static const char *sync_once(worker *self)
{
    return mb_disk_sync(self->disk) == MB_OK ? NULL : mb_last_error();
}

/* A sync is one instant, so of each writer it holds all writes up to some point and none after. */
static void check_is_one_instant(mb_disk *disk)
{
    for (mb_page_id first = 1; first <= PAGES; first += PAGES_EACH) {
        uint32_t stamps[PAGES_EACH] = {0};
        for (unsigned i = 0; i < PAGES_EACH; i++) {
            const char *const failure = read_stamp(disk, first + i, &stamps[i]);
            CHECK_THAT(failure == NULL, "%s", failure);
            CHECK(i == 0 || (stamps[i] <= stamps[i - 1] && stamps[i] + 1 >= stamps[0]));
        }
    }
}

static mb_disk *create(const mb_system *system, const char *name)
{
    const mb_disk_options options = {.page_size = PAGE_SIZE};
    mb_disk *disk;
    mb_page_id first;
    CHECK_OK(mb_disk_create_on(system, test_scratch_path(name), &options, &disk));
    CHECK_OK(mb_disk_allocate(disk, PAGES, &first));
    return disk;
}

TEST(threads, syncs_commit_one_instant_amid_reads_writes_and_growth)
{
    enum { WORKERS = WRITERS + 5 };
    const char *(*const others[])(worker *) = {read_next, read_next, allocate_and_name,
                                               allocate_and_name, sync_once};
    for (unsigned round = 0; round < test_effort(2, 8, 200); round++) {
        mb_disk *disk = create(mb_real_system(), "a.db");
        atomic_bool stop = false;
        worker workers[WORKERS];
        for (unsigned i = 0; i < WORKERS; i++) {
            workers[i] =
                (worker){disk, &stop, i, .step = i < WRITERS ? write_next : others[i - WRITERS]};
        }
        start_all(workers, WORKERS);
        mb_disk_counters counters = {0};
        mb_status status = MB_OK;
        for (int i = 0; i < 1000 && counters.writes < 1000 && status == MB_OK; i++) {
            usleep(1000);
            status = mb_disk_sync(disk);
            mb_disk_get_counters(disk, &counters);
        }
        stop = true;
        join_all(workers, WORKERS);
        CHECK_OK(status);

        mb_disk_discard(disk);
        CHECK_OK(mb_disk_open(test_scratch_path("a.db"), NULL, &disk));
        check_is_one_instant(disk);
        CHECK_OK(mb_disk_close(disk));
        CHECK_EQUAL(remove(test_scratch_path("a.db")), 0);
    }
}

static const char *snapshot_path;

/* The main thread gives all pages one stamp before each sync. */
static const char *read_a_snapshot(worker *self)
{
    (void)self;
    mb_disk *snapshot;
    if (mb_disk_open(snapshot_path, &(mb_disk_options){.snapshot = true}, &snapshot) != MB_OK) {
        return mb_last_error();
    }
    const char *failure = NULL;
    uint32_t stamps[PAGES] = {0};
    for (unsigned i = 0; i < PAGES && failure == NULL; i++) {
        failure = read_stamp(snapshot, 1 + i, &stamps[i]);
        failure = failure == NULL && stamps[i] != stamps[0] ? "two syncs are mixed" : failure;
        sched_yield();
    }
    mb_disk_discard(snapshot);
    return failure;
}

static mb_status stamp_all(mb_disk *disk, uint32_t stamp)
{
    uint8_t page[PAGE_SIZE];
    model_fill(page, PAGE_SIZE, stamp);
    mb_status status = MB_OK;
    for (mb_page_id id = 1; id <= PAGES && status == MB_OK; id++) {
        status = mb_disk_write(disk, id, page);
    }
    return status;
}

static int skip_fsync(void *context, int descriptor)
{
    (void)context, (void)descriptor;
    return 0;
}

/* Without fsyncs the commits follow each other so closely that many fall into an opening. */
TEST(threads, reads_and_snapshots_go_on_amid_syncs_rollbacks_and_compactions)
{
    mb_system system = *mb_real_system();
    system.fdatasync = skip_fsync;
    mb_disk *const disk = create(&system, "a.db");
    snapshot_path = test_scratch_path("a.db");
    CHECK_OK(mb_disk_sync(disk));
    const bool has_locks =
        system.lock_range(NULL, disk->store.file.descriptor, MB_RANGE_TEST, 0, 0) == 0;
    atomic_bool stop = false;
    worker workers[3];
    for (unsigned i = 0; i < 3; i++) {
        workers[i] =
            (worker){disk, &stop, i, .step = i > 0 && has_locks ? read_a_snapshot : read_next};
    }
    start_all(workers, 3);
    mb_status status = MB_OK;
    for (uint32_t round = 1; round <= test_effort(20, 600, 30000) && status == MB_OK; round++) {
        status = stamp_all(disk, round);
        if (status == MB_OK) {
            status = round % 3 == 0   ? mb_disk_rollback(disk)
                     : round % 7 == 0 ? mb_disk_compact(disk)
                                      : mb_disk_sync(disk);
        }
    }
    stop = true;
    join_all(workers, 3);
    CHECK_OK(status);
    CHECK_OK(mb_disk_close(disk));
}

/* With a counter as the context, no transfer ends until all have begun. */
static void wait_for_all(atomic_uint *begun)
{
    if (begun != NULL) {
        for (++*begun; *begun < OVERLAPPING;) {
            usleep(1000);
        }
    }
}

static ssize_t read_together(void *begun, int file, const struct iovec *parts, int n, off_t at)
{
    wait_for_all(begun);
    return mb_real_system()->preadv(NULL, file, parts, n, at);
}

static ssize_t write_together(void *begun, int file, const struct iovec *parts, int n, off_t at)
{
    wait_for_all(begun);
    return mb_real_system()->pwritev(NULL, file, parts, n, at);
}

TEST(threads, sixteen_transfers_are_under_way_at_once)
{
    mb_system system = *mb_real_system();
    system.preadv = read_together;
    system.pwritev = write_together;
    mb_disk *const disk = create(&system, "a.db");
    for (int i = 0; i < 2; i++) { /* the second write adds the spare slots, under a lock */
        CHECK(write_next(&(worker){.disk = disk}) == NULL);
    }

    atomic_uint begun = 0;
    system.context = &begun;
    const atomic_bool stop = true;
    worker workers[OVERLAPPING];
    for (unsigned i = 0; i < OVERLAPPING; i++) {
        workers[i] = (worker){disk, &stop, 1 + i % 3, .step = i % 2 == 0 ? write_next : read_next};
    }
    start_all(workers, OVERLAPPING);
    join_all(workers, OVERLAPPING);
    system.context = NULL;
    CHECK_OK(mb_disk_close(disk));
}
