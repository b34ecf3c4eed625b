/* Random changes against a plain array, while scans run. */
#include "tests/heap/workload.h"

#include <stdlib.h>

enum { MAX_SCANS = 3, FRAMES_FOR_A_CALL = 3 };

/* A scan that is moved on a step at a time, and what it has given. */
typedef struct slow_scan {
    mb_heap_scan *scan;
    size_t count_at_open; /* of the model's records */
    bool *given;          /* by index */
} slow_scan;

static void end_scan(slow_scan *slow)
{
    CHECK_OK(mb_heap_scan_close(slow->scan));
    free(slow->given);
    *slow = (slow_scan){0};
}

static void advance(const heap_fixture *fixture, slow_scan *slow, size_t most_records)
{
    if (slow->scan == NULL) {
        slow->count_at_open = fixture->count;
        slow->given = calloc(most_records, sizeof *slow->given);
        CHECK(slow->given != NULL);
        const mb_heap_scan_options options = {.prefetch = fixture->count % 2 == 0};
        CHECK_OK(mb_heap_scan_open(fixture->heap, &options, &slow->scan));
    }
    mb_record record;
    const mb_status status = mb_heap_scan_next(slow->scan, &record);
    if (status == MB_OK) {
        const size_t index = fixture_identify(fixture, &record);
        CHECK_THAT(!slow->given[index], "record %zu was given twice", index);
        slow->given[index] = true;
        return;
    }
    CHECK_STATUS(status, MB_ERR_NOT_FOUND);
    for (size_t i = 0; i < slow->count_at_open; i++) {
        CHECK_THAT(slow->given[i] || !fixture->records[i].live, "record %zu was missed", i);
    }
    end_scan(slow);
}

/* The pool has just the frames that the header promises to be enough. */
static void run_model(uint32_t page_size, uint32_t scan_count, uint32_t steps, uint64_t seed)
{
    test_context("pages of %u bytes, %u scans, seed %u", page_size, scan_count, (unsigned)seed);
    heap_fixture fixture;
    fixture_create(&fixture, &(mb_disk_options){.page_size = page_size},
                   FRAMES_FOR_A_CALL + scan_count);

    /* This pool reports a page that was changed and unpinned clean. */
    CHECK_OK(mb_heap_close(fixture.heap));
    CHECK_OK(mb_pool_destroy(fixture.pool));
    const mb_pool_options options = {.frames = fixture.frames, .check_clean_unpins = true};
    CHECK_OK(mb_pool_create(mb_disk_device(fixture.disk), &options, &fixture.pool));
    mb_heap *handles[2];
    CHECK_OK(mb_heap_open(fixture.disk, fixture.pool, FIXTURE_NAME, &handles[0]));
    CHECK_OK(mb_heap_open(fixture.disk, fixture.pool, FIXTURE_NAME, &handles[1]));

    mb_random random = {seed};
    slow_scan scans[MAX_SCANS] = {0};
    for (uint32_t step = 1; step <= steps; step++) {
        fixture.heap = handles[mb_random_below(&random, 2)];
        workload_run(&fixture, &random, 1);
        for (uint32_t i = 0; i < scan_count; i++) {
            for (uint32_t moves = mb_random_below(&random, 4); moves > 0; moves--) {
                advance(&fixture, &scans[i], steps);
            }
        }
        if (step % (steps / 2) == 0) {
            fixture_check(&fixture);
        }
    }
    for (uint32_t i = 0; i < scan_count; i++) {
        end_scan(&scans[i]);
    }
    CHECK_OK(mb_heap_close(handles[1]));
    fixture.heap = handles[0];
    fixture_reopen(&fixture);
    fixture_check(&fixture);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), fixture_counters(&fixture).pages);
    fixture_destroy(&fixture);
}

TEST(model, agrees_while_scans_run)
{
    for (uint32_t seed = 0; seed < test_effort(2, 8, 400); seed++) {
        run_model(512, (seed + 1) % (MAX_SCANS + 1), test_effort(1000, 4000, 4000), seed);
    }
}

TEST(model, agrees_at_every_page_size)
{
    for (uint32_t size = MB_MIN_PAGE_SIZE; size <= MB_MAX_PAGE_SIZE; size *= 2) {
        run_model(size, 1, test_effort(40, 400, 20000), size);
    }
}

/* 46 entries fit a page of 512 bytes, so the third level starts at 2,117 record pages. */
TEST(model, agrees_under_a_directory_of_three_levels)
{
    heap_fixture fixture;
    fixture_create(&fixture, &(mb_disk_options){.page_size = 512}, FRAMES_FOR_A_CALL);
    fixture_insert_many(&fixture, 2100, 400);
    mb_random random = {3};
    workload_run(&fixture, &random, 100);
    fixture_insert_many(&fixture, 100, 480);
    workload_run(&fixture, &random, test_effort(1500, 8000, 100000));
    CHECK(fixture_counters(&fixture).record_pages > 46 * 46);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), fixture_counters(&fixture).pages);
    fixture_check(&fixture);
    CHECK_OK(mb_heap_drop(fixture.heap));
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 0);
    fixture_destroy(&fixture);
}
