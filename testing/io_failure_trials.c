/* mb_test_io_failures: tries each step with each of its calls failing in turn.
 *
 * Every trial starts from a copy of the file as the step before left it, and from an empty pool. So
 * the first pin of each page is a read, and each of those pins is made to fail once. */
#include "testing/test_bed.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

typedef struct failure_kind {
    const char *what; /* follows the number of the call in a message */
    unsigned calls;   /* of the fake system; 0 for the allocation of a page */
    int error;
    bool lasting;
} failure_kind;

static const failure_kind KINDS[] = {
    {"I/O call failing once", FAKE_READS | FAKE_WRITES | FAKE_FLUSHES, EIO, false},
    {"I/O call and all later ones failing", FAKE_READS | FAKE_WRITES | FAKE_FLUSHES, EIO, true},
    {"write finding the file system full", FAKE_WRITES, ENOSPC, true},
    {"new page being refused", 0, ENOSPC, true},
};

typedef struct failure_trials {
    mb_test_bed bed;
    fake_system *fake;
    fake_bytes start; /* the file before the current step */
    uint32_t step;
    uint64_t cases;
} failure_trials;

/* ---- Making a call fail ---- */

/* Allocating a page needs no system call, so it is refused in the disk's own device table. Those
 * functions receive only the disk, and so the count has to be the thread's. */
static _Thread_local struct {
    uint64_t granted; /* allocations that may still succeed */
    bool has_refused;
} allowance;

static mb_status allocate_within_allowance(void *disk, uint64_t count, mb_page_id *first)
{
    if (allowance.granted == 0) {
        allowance.has_refused = true;
        return MB_FAIL(MB_ERR_NO_SPACE, "the test refuses a new page");
    }
    allowance.granted--;
    return mb_disk_allocate(disk, count, first);
}

/* The pool is made again, because it may have copied the table. */
static mb_status limit_allocations(mb_test_bed *bed, uint64_t granted)
{
    allowance.granted = granted;
    mb_device *const device = mb_disk_device(bed->disk);
    mb_pool_discard(bed->pool);
    device->allocate = allocate_within_allowance;
    return mb_pool_create(device, &(mb_pool_options){.frames = bed->workload.frames}, &bed->pool);
}

static mb_status start_failing(failure_trials *trials, const failure_kind *kind, uint64_t nth)
{
    allowance.has_refused = false;
    fake_system_fail(trials->fake, kind->calls, nth, kind->error, kind->lasting);
    return kind->calls == 0 ? limit_allocations(&trials->bed, nth - 1) : MB_OK;
}

/* Says whether a call was made to fail. */
static bool stop_failing(failure_trials *trials)
{
    allowance.granted = UINT64_MAX;
    return fake_system_restore(trials->fake) || allowance.has_refused;
}

/* ---- One trial ---- */

static mb_status open_start(failure_trials *trials)
{
    mb_test_bed_close(&trials->bed);
    fake_system_set_file(trials->fake, trials->start.data, trials->start.size);
    return mb_test_bed_open(&trials->bed, trials->fake);
}

static uint64_t allocated_pages(const mb_test_bed *bed)
{
    mb_disk_counters counters = {0};
    (void)mb_disk_get_counters(bed->disk, &counters);
    return counters.allocated_pages;
}

/* The database must be as it was. Then the step is run again, with the same disk and pool. */
static mb_status recover(failure_trials *trials, uint64_t pages_before)
{
    mb_test_bed *const bed = &trials->bed;
    mb_status status = bed->workload.steps_are_atomic ? MB_OK : mb_pool_rollback(bed->pool);
    /* Without the layers, a count is the only way to find a page that has leaked. */
    if (status == MB_OK && bed->workload.layers == NULL && allocated_pages(bed) > pages_before) {
        status = MB_FAIL(MB_ERR_CORRUPT, "the step failed, but kept a page that it had allocated");
    }
    if (status == MB_OK) {
        status = mb_test_bed_verify(bed, trials->step);
    }
    if (status == MB_OK && mb_test_bed_run_step(bed, trials->step) != MB_OK) {
        status = MB_FAIL(MB_ERR_CORRUPT, "when it was run again, %s", mb_last_error());
    }
    return status;
}

/* Sets `*has_struck` to false if the step and its sync make fewer than `nth` such calls. */
static mb_status run_trial(failure_trials *trials, const failure_kind *kind, uint64_t nth,
                           bool *has_struck)
{
    mb_test_bed *const bed = &trials->bed;
    const uint64_t generation = mb_test_bed_generation(bed);
    const uint64_t pages = allocated_pages(bed);
    mb_status status = start_failing(trials, kind, nth);
    if (status != MB_OK) {
        return status;
    }
    const mb_status stepped =
        bed->workload.step(bed->workload.context, bed->disk, bed->pool, trials->step);
    status = mb_test_bed_check_pins(bed, "the step");
    const bool sync_failed =
        status == MB_OK && stepped == MB_OK && mb_pool_sync(bed->pool) != MB_OK;
    *has_struck = stop_failing(trials);
    if (status != MB_OK || !*has_struck) {
        return status;
    }
    trials->cases++;
    status = stepped != MB_OK ? recover(trials, pages) : MB_OK;
    if (status == MB_OK) {
        status = mb_test_bed_open(bed, trials->fake);
    }
    if (status != MB_OK) {
        return status;
    }
    /* A sync that fails may have committed, or not. */
    const bool is_undone = sync_failed && mb_test_bed_generation(bed) == generation;
    return mb_test_bed_verify(bed, is_undone ? trials->step : trials->step + 1);
}

/* ---- All of them ---- */

static const char *ordinal_suffix(uint64_t number)
{
    static const char *const suffixes[] = {"th", "st", "nd", "rd"};
    return number % 10 > 3 || number % 100 / 10 == 1 ? "th" : suffixes[number % 10];
}

static mb_status fail_each_call(failure_trials *trials, const failure_kind *kind)
{
    bool has_struck = true;
    for (uint64_t nth = 1; has_struck; nth++) {
        if (open_start(trials) != MB_OK || run_trial(trials, kind, nth, &has_struck) != MB_OK) {
            return MB_FAIL(MB_ERR_CORRUPT, "step %" PRIu32 ", with the %" PRIu64 "%s %s: %s",
                           trials->step, nth, ordinal_suffix(nth), kind->what, mb_last_error());
        }
    }
    return MB_OK;
}

static mb_status run_without_failure(failure_trials *trials)
{
    mb_test_bed *const bed = &trials->bed;
    if (open_start(trials) != MB_OK || mb_test_bed_run_step(bed, trials->step) != MB_OK ||
        mb_test_bed_open(bed, trials->fake) != MB_OK ||
        mb_test_bed_verify(bed, trials->step + 1) != MB_OK) {
        return MB_FAIL(MB_ERR_CORRUPT, "step %" PRIu32 ", with nothing failing: %s", trials->step,
                       mb_last_error());
    }
    return MB_OK;
}

/* The step runs without a failure first, so that a plain bug is reported as one, and last, to make
 * the file that the next step starts from. */
static mb_status try_step(failure_trials *trials)
{
    mb_test_bed_close(&trials->bed);
    fake_bytes_resize(&trials->start, trials->fake->file.size);
    fake_bytes_put(&trials->start, 0, trials->fake->file.data, trials->fake->file.size);
    mb_status status = run_without_failure(trials);
    for (size_t i = 0; status == MB_OK && i < MB_COUNT_OF(KINDS); i++) {
        status = fail_each_call(trials, &KINDS[i]);
    }
    return status == MB_OK ? run_without_failure(trials) : status;
}

mb_status mb_test_io_failures(const mb_workload *workload, uint64_t *cases)
{
    failure_trials trials = {.fake = fake_system_create()};
    mb_status status = mb_test_bed_init(&trials.bed, workload);
    if (status == MB_OK) {
        status = mb_test_bed_create(&trials.bed, trials.fake);
    }
    for (; status == MB_OK && trials.step < workload->steps; trials.step++) {
        status = try_step(&trials);
    }
    mb_test_bed_close(&trials.bed);
    free(trials.start.data);
    fake_system_destroy(trials.fake);
    if (cases != NULL) {
        *cases = trials.cases;
    }
    return status;
}
