/* Heap files under the test library: a power cut at every point, and every I/O call failing. */
#include "tests/heap/workload.h"

#include <minibase/testing.h>
#include <stdlib.h>

/* With pages of 512 bytes, the 47th record page gives the directory a second level. */
enum { ONE_LEVEL = 46, MAX_STEPS = 1200 };

typedef struct script {
    void (*fill)(heap_fixture *fixture);
    mb_status (*change)(heap_fixture *fixture, uint32_t step);
    heap_fixture models[MAX_STEPS + 1]; /* the records after so many steps */
    uint64_t most_pages;
    uint64_t checks_with_leftovers;
} script;

static void keep(script *run, uint32_t steps_done, const heap_fixture *fixture)
{
    free(run->models[steps_done].records);
    run->models[steps_done] = *fixture;
}

static mb_status prepare(void *context, mb_disk *disk, mb_pool *pool)
{
    script *const run = context;
    heap_fixture fixture = {.disk = disk, .pool = pool};
    CHECK_OK(mb_heap_create(disk, pool, FIXTURE_NAME, &fixture.heap));
    run->fill(&fixture);
    keep(run, 0, &fixture);
    return mb_heap_close(fixture.heap);
}

static mb_status step(void *context, mb_disk *disk, mb_pool *pool, uint32_t number)
{
    script *const run = context;
    heap_fixture fixture = fixture_copy(&run->models[number]);
    fixture.disk = disk;
    fixture.pool = pool;
    mb_status status = mb_heap_open(disk, pool, FIXTURE_NAME, &fixture.heap);
    if (status == MB_OK) {
        status = run->change(&fixture, number);
    }
    keep(run, number + 1, &fixture);
    CHECK_OK(mb_heap_close(fixture.heap));
    return status;
}

/* Opening frees the temporary files of earlier sessions, and then only this file has pages. */
static mb_status check(void *context, mb_disk *disk, mb_pool *pool, uint32_t steps_done)
{
    script *const run = context;
    test_context("after %u steps", steps_done);
    heap_fixture fixture = run->models[steps_done];
    fixture.disk = disk;
    fixture.pool = pool;
    const uint64_t pages = fixture_allocated_pages(&fixture);
    CHECK_OK(mb_heap_open(disk, pool, FIXTURE_NAME, &fixture.heap));
    run->checks_with_leftovers += fixture_allocated_pages(&fixture) < pages;
    run->most_pages = MB_MAX(run->most_pages, fixture_allocated_pages(&fixture));
    CHECK_EQUAL(fixture_allocated_pages(&fixture), fixture_counters(&fixture).pages);
    fixture_check(&fixture);
    return mb_heap_close(fixture.heap);
}

/* Gives the number of cases. */
static uint64_t try_script(mb_status (*test)(const mb_workload *, uint64_t *), script *run,
                           uint32_t steps)
{
    const mb_layer *const layers[] = {mb_heap_layer(), NULL};
    const mb_workload workload = {.context = run,
                                  .prepare = prepare,
                                  .step = step,
                                  .steps = steps,
                                  .check = check,
                                  .layers = layers,
                                  .steps_are_atomic = true,
                                  .frames = 3,
                                  .images = test_effort(1, 4, 20)};
    uint64_t cases;
    CHECK_OK(test(&workload, &cases));
    for (uint32_t i = 0; i <= steps; i++) {
        free(run->models[i].records);
    }
    return cases;
}

static void fill_one_level(heap_fixture *fixture)
{
    fixture_insert_many(fixture, ONE_LEVEL, 440);
}

/* Closing a temporary file under a scan fails to drop it, and so leaves it as a crash would. */
static void leave_temporary_file(const heap_fixture *fixture)
{
    mb_heap *temporary;
    mb_heap_scan *scan;
    CHECK_OK(mb_heap_create_temporary(fixture->disk, fixture->pool, &temporary));
    CHECK_OK(mb_heap_insert(temporary, "scratch", 7, NULL));
    CHECK_OK(mb_heap_scan_open(temporary, NULL, &scan));
    CHECK_STATUS(mb_heap_close(temporary), MB_ERR_PINNED);
    CHECK_OK(mb_heap_scan_close(scan));
}

static mb_status make_many_changes(heap_fixture *fixture, uint32_t number)
{
    if (number % 4 == 1) {
        leave_temporary_file(fixture);
    }
    workload_run(fixture, &(mb_random){number}, 8);
    return fixture_insert(fixture, 480);
}

TEST(power_cuts, leave_the_records_of_one_sync_and_no_temporary_file)
{
    static script run = {.fill = fill_one_level, .change = make_many_changes};
    const uint32_t steps = test_effort(4, 20, 120);
    CHECK(try_script(mb_test_power_cuts, &run, steps) > UINT64_C(10) * steps);
    CHECK(run.most_pages > 1 + ONE_LEVEL);
    CHECK(run.checks_with_leftovers > 0);
}

static mb_status make_one_change(heap_fixture *fixture, uint32_t number)
{
    return number == 0 ? fixture_insert(fixture, 440)
                       : workload_apply(fixture, workload_choose(fixture, &(mb_random){number}));
}

TEST(failures, of_the_nth_read_write_or_page_allocation_change_nothing)
{
    static script run = {.fill = fill_one_level, .change = make_one_change};
    const uint32_t steps = test_effort(5, 50, MAX_STEPS);
    CHECK(try_script(mb_test_io_failures, &run, steps) > UINT64_C(10) * steps);
    CHECK(run.most_pages >= 1 + 2 + ONE_LEVEL + 1);
}

static void fill_with_a_moved_record(heap_fixture *fixture)
{
    fixture_insert_many(fixture, 2, 200);
    fixture_insert_many(fixture, ONE_LEVEL - 2, 480);
    CHECK_OK(fixture_update(fixture, 0, 300));
    CHECK_OK(fixture_insert(fixture, 150));
    CHECK_EQUAL(fixture_allocated_pages(fixture), 1 + ONE_LEVEL);
}

static mb_status move_again(heap_fixture *fixture, uint32_t number)
{
    (void)number;
    return fixture_update(fixture, 0, 400);
}

/* The longest call there is: a second move, to a new page, which adds a level to the directory. */
TEST(failures, at_the_last_step_of_the_longest_update_change_nothing)
{
    static script run = {.fill = fill_with_a_moved_record, .change = move_again};
    CHECK(try_script(mb_test_io_failures, &run, 1) >= 24);
    CHECK_EQUAL(run.most_pages, 1 + 2 + ONE_LEVEL + 1);
}

/* ---- Whole files: step 0 creates a second file, and step 1 drops the first ---- */

static mb_status create_or_drop(void *context, mb_disk *disk, mb_pool *pool, uint32_t number)
{
    (void)context;
    if (number == 1) {
        return mb_layer_drop_by_name(mb_heap_layer(), disk, pool, FIXTURE_NAME, NULL);
    }
    mb_heap *heap;
    const mb_status status = mb_heap_create(disk, pool, "second", &heap);
    CHECK_OK(mb_heap_close(heap));
    return status;
}

static mb_status check_names(void *context, mb_disk *disk, mb_pool *pool, uint32_t steps_done)
{
    mb_page_id page;
    CHECK_STATUS(mb_disk_find_entry(disk, "second", &page),
                 steps_done > 0 ? MB_OK : MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_disk_find_entry(disk, FIXTURE_NAME, &page),
                 steps_done < 2 ? MB_OK : MB_ERR_NOT_FOUND);
    return steps_done == 0 ? check(context, disk, pool, 0) : MB_OK;
}

static void fill_two_levels(heap_fixture *fixture)
{
    fixture_insert_many(fixture, ONE_LEVEL + 1, 440);
}

TEST(failures, of_a_create_or_a_drop_change_nothing)
{
    static script run = {.fill = fill_two_levels};
    const mb_layer *const layers[] = {mb_heap_layer(), NULL};
    const mb_workload workload = {.context = &run,
                                  .prepare = prepare,
                                  .step = create_or_drop,
                                  .steps = 2,
                                  .check = check_names,
                                  .layers = layers,
                                  .steps_are_atomic = true,
                                  .frames = 3};
    CHECK_OK(mb_test_io_failures(&workload, NULL));
    CHECK_OK(mb_test_power_cuts(&workload, NULL));
    free(run.models[0].records);
}
