/* Snapshots beside a writer: what they see, and what they cost it. */
#include "tests/storage/filled_disk.h"
#include "tests/support/harness.h"

#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PAGES = 100, MAP_SLOTS = 30 };

static const mb_disk_options as_snapshot = {.snapshot = true};

static void rewrite(mb_disk *disk, uint32_t first_version, uint32_t last_version)
{
    for (uint32_t version = first_version; version <= last_version; version++) {
        CHECK_OK(filled_write(disk, 1, PAGES, version));
        CHECK_OK(mb_disk_sync(disk));
    }
}

static uint64_t held_slots(mb_disk *disk)
{
    mb_disk_info info;
    CHECK_OK(mb_disk_get_info(disk, &info));
    return info.held_slots;
}

TEST(snapshots, see_the_last_sync_and_take_no_changes)
{
    const filled_disk file = filled_create(PAGES);
    CHECK_OK(filled_write(file.disk, 1, PAGES, 1));
    mb_disk *const snapshot = filled_open(file, as_snapshot);
    CHECK_OK(mb_disk_free(file.disk, 1, PAGES));
    CHECK_OK(mb_disk_compact(file.disk));
    CHECK_OK(mb_disk_rollback(snapshot));
    filled_check(snapshot, 1, PAGES, 0);
    CHECK(mb_disk_is_read_only(snapshot) && mb_disk_device(snapshot)->read_only);
    CHECK_STATUS(filled_write(snapshot, 1, 1, 1), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_disk_compact(snapshot), MB_ERR_READ_ONLY);
    CHECK_OK(mb_disk_close(snapshot));
    CHECK_STATUS(mb_disk_create(test_scratch_path("b.db"), &as_snapshot, &(mb_disk *){NULL}),
                 MB_ERR_ARGUMENT);
    filled_destroy(file);
}

/* One stays open all the time, and each of the others is opened before the one before it ends. */
TEST(snapshots, cost_one_copy_each_however_long_they_last)
{
    const filled_disk file = filled_create(PAGES);
    mb_disk *const old = filled_open(file, as_snapshot);
    mb_disk *previous = NULL;
    for (uint32_t version = 1; version <= test_effort(10, 40, 2000); version++) {
        rewrite(file.disk, version, version);
        mb_disk *const next = filled_open(file, as_snapshot);
        if (previous != NULL) {
            filled_check(previous, 1, PAGES, version - 1);
        }
        CHECK_OK(mb_disk_close(previous));
        previous = next;
    }
    CHECK(filled_slots(file) <= 3 * (PAGES + MAP_SLOTS));
    CHECK_OK(mb_disk_close(previous));
    rewrite(file.disk, 1, 1);
    filled_check(old, 1, PAGES, 0);
    CHECK_EQUAL(held_slots(file.disk), PAGES + 5); /* and the nodes above them */
    CHECK_OK(mb_disk_close(old));
    CHECK_OK(mb_disk_compact(file.disk));
    CHECK_EQUAL(held_slots(file.disk), 0);
    CHECK(filled_slots(file) <= PAGES + MAP_SLOTS);
    filled_destroy(file);
}

TEST(snapshots, outlast_their_writer_and_give_the_next_its_space_back)
{
    filled_disk file = filled_create(PAGES);
    mb_disk *const snapshot = filled_open(file, as_snapshot);
    rewrite(file.disk, 1, 2);
    CHECK_OK(mb_disk_close(file.disk));
    file.disk = filled_open(file, (mb_disk_options){0});
    rewrite(file.disk, 3, 6);
    filled_check(snapshot, 1, PAGES, 0);
    CHECK_OK(mb_disk_close(snapshot));

    const size_t slots = filled_slots(file);
    CHECK_OK(mb_disk_allocate(file.disk, 2 * PAGES, &(mb_page_id){0}));
    CHECK_OK(filled_write(file.disk, 1, 3 * PAGES, 7));
    CHECK_EQUAL(filled_slots(file), slots);
    filled_destroy(file);
}

static int lack_range_locks(void *context, int descriptor, mb_os_range_action action, off_t first,
                            off_t last)
{
    (void)context, (void)descriptor, (void)action, (void)first, (void)last;
    errno = ENOTSUP;
    return -1;
}

/* A writer of release 1.0.0 is one that never asks for the locks. */
TEST(snapshots, that_are_overwritten_say_why)
{
    for (int has_lock = 0; has_lock < 2; has_lock++) {
        const filled_disk file = filled_create(PAGES);
        const mb_system with_locks = file.fake->system;
        file.fake->system.lock_range = lack_range_locks;
        mb_disk *snapshot;
        CHECK_OK(mb_disk_open_on(has_lock ? &with_locks : &file.fake->system, "a.db", &as_snapshot,
                                 &snapshot));
        rewrite(file.disk, 1, 1);
        filled_check(snapshot, 1, PAGES, 0); /* its slots are free now, but still untouched */
        rewrite(file.disk, 2, 2);
        uint8_t page[FILLED_PAGE_SIZE];
        CHECK_STATUS(mb_disk_read(snapshot, 10, page), MB_ERR_CORRUPT);
        CHECK_CONTAINS(mb_last_error(), "after this snapshot was opened");
        CHECK_CONTAINS(mb_last_error(), has_lock ? "Minibase 1.0.0" : "has no locks");
        CHECK_OK(mb_disk_close(snapshot));
        filled_destroy(file);
    }
}

static fake_system *torn;

/* The first read sees both headers half written. */
static ssize_t read_torn(void *context, int file, const struct iovec *parts, int count, off_t at)
{
    const ssize_t result = torn->system.preadv(context, file, parts, count, at);
    if (torn->counts.reads == 1) {
        ((uint8_t *)parts->iov_base)[30]++;
        ((uint8_t *)parts->iov_base)[MB_HEADER_SPACING + 30]++;
    }
    return result;
}

TEST(snapshots, read_again_a_header_that_is_being_written)
{
    const filled_disk file = filled_create(PAGES);
    torn = file.fake;
    torn->counts.reads = 0;
    mb_system system = torn->system;
    system.preadv = read_torn;
    mb_disk *snapshot;
    CHECK_OK(mb_disk_open_on(&system, "a.db", &as_snapshot, &snapshot));
    filled_check(snapshot, 1, PAGES, 0);
    CHECK_OK(mb_disk_close(snapshot));
    filled_destroy(file);
}

static pid_t start_reader(const char *path)
{
    const pid_t child = fork();
    if (child == 0) {
        mb_disk *snapshot;
        if (mb_disk_open(path, &as_snapshot, &snapshot) == MB_OK) {
            raise(SIGSTOP);
        }
        _exit(1);
    }
    int status;
    CHECK(child > 0 && waitpid(child, &status, WUNTRACED) == child && WIFSTOPPED(status));
    return child;
}

TEST(snapshots, in_another_process_hold_slots_until_it_is_killed)
{
    const char *const path = test_scratch_path("a.db");
    mb_disk *disk;
    mb_disk *other;
    CHECK_OK(mb_disk_create(path, &(mb_disk_options){.page_size = FILLED_PAGE_SIZE}, &disk));
    CHECK_OK(mb_disk_allocate(disk, PAGES, &(mb_page_id){0}));
    rewrite(disk, 0, 0);
    CHECK_OK(mb_disk_open(path, &as_snapshot, &other));
    const bool has_locks = other->store.file.has_range_lock;
    CHECK_OK(mb_disk_close(other));

    const pid_t reader = start_reader(path);
    const mb_status closing = mb_disk_close(disk);
    const mb_status opening = mb_disk_open(path, NULL, &disk);
    const mb_status writing = opening == MB_OK ? filled_write(disk, 1, PAGES, 1) : opening;
    const mb_status syncing = mb_disk_sync(disk);
    CHECK(kill(reader, SIGKILL) == 0 && waitpid(reader, NULL, 0) == reader);
    CHECK(closing == MB_OK && writing == MB_OK && syncing == MB_OK);
    CHECK_EQUAL(held_slots(disk) >= PAGES, has_locks);
    rewrite(disk, 2, 2);
    CHECK_EQUAL(held_slots(disk), 0);
    CHECK_OK(mb_disk_close(disk));
}
