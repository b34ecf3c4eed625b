/* Fails the Nth system call and the Nth allocation of a whole run, for every N.
 *
 * A call that fails must give the right status and a message, and must change nothing. Once the
 * cause is gone the same call must work, unless a flush failed. */
#include "storage/disk.h"
#include "testing/fake_system.h"
#include "tests/storage/model.h"
#include "tests/support/allocations.h"
#include "tests/support/harness.h"

#include <errno.h>
#include <string.h>

typedef struct fault {
    unsigned kinds; /* 0 for allocations */
    int error;
    mb_status status; /* what a call may fail with; MB_OK if none may */
    bool lasting;
} fault;

typedef struct trial {
    fault fault;
    fake_system *fake;
    mb_disk *disk;
    disk_model model;
    mb_disk *snapshot;
    disk_model at_snapshot;
    bool struck; /* the fault has come, and has been lifted */
} trial;

static void lift_fault(trial *run)
{
    run->struck |= fake_system_restore(run->fake);
    run->struck |= allocations_restore();
}

static bool failed(trial *run, mb_status status)
{
    if (status == MB_OK) {
        return false;
    }
    CHECK_STATUS(status, run->fault.status);
    CHECK_CONTAINS(mb_last_error(), run->fault.kinds == 0 ? "out of memory" : "a.db: ");
    CHECK(!run->struck);
    lift_fault(run);
    CHECK(run->struck);
    return true;
}

static void check_contents(const trial *run, const disk_model *model)
{
    CHECK_THAT(model_matches(model, run->disk), "%s", mb_last_error());
}

static void open_disk(trial *run)
{
    if (failed(run, mb_disk_open_on(&run->fake->system, "a.db", NULL, &run->disk))) {
        CHECK(run->disk == NULL);
        CHECK_EQUAL(run->fake->open_descriptors, run->snapshot != NULL);
        CHECK_OK(mb_disk_open_on(&run->fake->system, "a.db", NULL, &run->disk));
    }
}

static void open_snapshot(trial *run)
{
    const mb_disk_options options = {.snapshot = true};
    if (failed(run, mb_disk_open_on(&run->fake->system, "a.db", &options, &run->snapshot))) {
        CHECK_OK(mb_disk_open_on(&run->fake->system, "a.db", &options, &run->snapshot));
    }
    run->at_snapshot.now = run->model.synced;
}

static void create_disk(trial *run)
{
    const mb_disk_options options = {.page_size = 512};
    if (failed(run, mb_disk_create_on(&run->fake->system, "a.db", &options, &run->disk))) {
        CHECK(run->disk == NULL && !run->fake->exists);
        CHECK_EQUAL(run->fake->open_descriptors, 0);
        CHECK_OK(mb_disk_create_on(&run->fake->system, "a.db", &options, &run->disk));
    }
}

/* The sync that failed was under way, so the file may hold it or the one before. */
static void reopen_after_failed_sync(trial *run)
{
    open_disk(run);
    if (!model_matches(&run->model, run->disk)) {
        run->model.now = run->model.synced;
    }
    check_contents(run, &run->model);
    run->model.synced = run->model.now;
}

static void check_failed_flush_is_final(trial *run)
{
    uint8_t page[512] = {0};
    mb_page_id id;
    run->fake->counts = (fake_counts){0};
    CHECK_STATUS(mb_disk_sync(run->disk), MB_ERR_IO);
    CHECK_STATUS(mb_disk_write(run->disk, 1, page), MB_ERR_IO);
    CHECK_STATUS(mb_disk_allocate(run->disk, 1, &id), MB_ERR_IO);
    CHECK_STATUS(mb_disk_free(run->disk, 1, 1), MB_ERR_IO);
    CHECK_STATUS(mb_disk_add_entry(run->disk, "new", 1), MB_ERR_IO);
    CHECK_STATUS(mb_disk_remove_entry(run->disk, "aa"), MB_ERR_IO);
    CHECK_STATUS(mb_disk_rollback(run->disk), MB_ERR_IO);
    CHECK_STATUS(mb_disk_close(run->disk), MB_ERR_IO);
    CHECK_CONTAINS(mb_last_error(), "an earlier fsync failed");
    CHECK_EQUAL(run->fake->counts.writes + run->fake->counts.flushes, 0);
    reopen_after_failed_sync(run);
}

static void check_only_a_rollback_is_taken(const trial *run)
{
    uint8_t page[512];
    mb_page_id id;
    for (id = 1; id <= MODEL_PAGES; id++) {
        CHECK_STATUS(mb_disk_read(run->disk, id, page), MB_ERR_IO);
    }
    CHECK_STATUS(mb_disk_find_entry(run->disk, "aa", &id), MB_ERR_IO);
    CHECK_STATUS(mb_disk_next_entry(run->disk, &(mb_disk_entry){0}), MB_ERR_IO);
    CHECK_STATUS(mb_disk_allocate(run->disk, 1, &id), MB_ERR_IO);
    CHECK_STATUS(mb_disk_sync(run->disk), MB_ERR_IO);
    CHECK_CONTAINS(mb_last_error(), "a rollback failed; repeat it");
}

static void take(trial *run, model_step step)
{
    if (failed(run, model_take(&run->model, run->disk, step))) {
        if (step.verb == MODEL_ROLLBACK) {
            check_only_a_rollback_is_taken(run);
        } else {
            check_contents(run, &run->model);
        }
        if (run->fault.kinds == FAKE_FLUSHES) {
            check_failed_flush_is_final(run);
            return;
        }
        CHECK_OK(model_take(&run->model, run->disk, step));
    }
}

static void close_and_reopen(trial *run)
{
    if (failed(run, mb_disk_close(run->disk))) {
        reopen_after_failed_sync(run);
    } else {
        run->model.synced = run->model.now;
        open_disk(run);
    }
}

/* Says whether the run was long enough for the fault to come. */
static bool run_trial(fault kind, uint64_t nth)
{
    trial run = {.fault = kind, .fake = fake_system_create()};
    if (kind.kinds == 0) {
        allocations_fail(nth, kind.lasting);
    } else {
        fake_system_fail(run.fake, kind.kinds, nth, kind.error, kind.lasting);
    }
    const unsigned steps = test_effort(12, 80, 300);
    mb_random random = {7};
    create_disk(&run);
    for (int round = 0; round < 2; round++) {
        for (unsigned i = 0; i < steps; i++) {
            if (round == 0 && i == steps / 2) {
                open_snapshot(&run);
            }
            take(&run, model_choose(&run.model, &random));
        }
        close_and_reopen(&run);
    }
    lift_fault(&run);
    check_contents(&run, &run.model);
    CHECK_THAT(model_matches(&run.at_snapshot, run.snapshot), "snapshot: %s", mb_last_error());
    CHECK_OK(mb_disk_close(run.snapshot));
    CHECK_OK(mb_disk_close(run.disk));
    CHECK_EQUAL(run.fake->open_descriptors, 0);
    fake_system_destroy(run.fake);
    return run.struck;
}

static void fail_each(unsigned kinds, int error, mb_status once, mb_status lastingly)
{
    for (int lasting = 0; lasting < 2; lasting++) {
        const fault kind = {kinds, error, lasting ? lastingly : once, lasting};
        uint64_t nth = 0;
        do {
            test_context("error %d at call %d, lasting %d", error, (int)++nth, lasting);
        } while (run_trial(kind, nth));
        CHECK(nth > 5);
    }
}

TEST(failures, of_reads)
{
    fail_each(FAKE_READS, EIO, MB_ERR_IO, MB_ERR_IO);
}

TEST(failures, of_writes)
{
    fail_each(FAKE_WRITES, EIO, MB_ERR_IO, MB_ERR_IO);
}

TEST(failures, of_a_full_disk_pass_when_room_is_made)
{
    fail_each(FAKE_WRITES, ENOSPC, MB_ERR_NO_SPACE, MB_ERR_NO_SPACE);
}

TEST(failures, of_flushes_are_final)
{
    fail_each(FAKE_FLUSHES, EIO, MB_ERR_IO, MB_ERR_IO);
    fail_each(FAKE_FLUSHES, ENOSPC, MB_ERR_IO, MB_ERR_IO);
}

TEST(failures, of_the_other_calls)
{
    fail_each(FAKE_OTHERS, EIO, MB_ERR_IO, MB_ERR_IO);
}

TEST(failures, by_signals_go_unnoticed_unless_endless)
{
    fail_each(FAKE_READS | FAKE_WRITES, EINTR, MB_OK, MB_ERR_IO);
    fail_each(FAKE_FLUSHES, EINTR, MB_OK, MB_ERR_IO);
}

TEST(failures, by_short_transfers_go_unnoticed)
{
    fail_each(FAKE_READS | FAKE_WRITES, FAKE_SHORT, MB_OK, MB_OK);
}

TEST(failures, of_allocations)
{
    fail_each(0, 0, MB_ERR_NO_MEMORY, MB_ERR_NO_MEMORY);
}

TEST(failures, of_the_second_header_are_mended_or_reported_at_close)
{
    for (int lasting = 0; lasting < 2; lasting++) {
        trial run = {.fake = fake_system_create()};
        create_disk(&run);
        CHECK_OK(mb_disk_add_entry(run.disk, "name", 1));
        fake_system_fail(run.fake, FAKE_WRITES, 4, EIO, lasting); /* name, spare, two headers */
        CHECK_OK(mb_disk_sync(run.disk));
        CHECK_STATUS(mb_disk_close(run.disk), lasting ? MB_ERR_IO : MB_OK);
        const uint8_t *const file = run.fake->file.data;
        CHECK_EQUAL(memcmp(file, file + MB_HEADER_SPACING, MB_HEADER_SIZE) == 0, !lasting);
        fake_system_destroy(run.fake);
    }
}

TEST(failures, keep_their_message_through_a_discard_that_fails_too)
{
    trial run = {.fake = fake_system_create()};
    create_disk(&run);
    CHECK_OK(mb_disk_add_entry(run.disk, "name", 1));
    CHECK_OK(mb_disk_sync(run.disk));
    mb_set_error("the first cause");
    fake_system_fail(run.fake, FAKE_ALL, 1, EIO, true);
    mb_disk_discard(run.disk);
    CHECK(fake_system_restore(run.fake));
    CHECK_TEXT(mb_last_error(), "the first cause");
    fake_system_destroy(run.fake);
}
