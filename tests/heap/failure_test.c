/* Each call is made to fail for want of memory, of a frame or of space, and must leave the file as
 * it was. Failures of I/O are in trials_test.c. */
#include "tests/heap/workload.h"
#include "tests/support/allocations.h"

enum { FRAMES = 3 };

static const mb_disk_options SMALL_PAGES = {.page_size = 512};

/* A way to make a call fail at its nth step. */
typedef struct obstacle {
    void (*place)(const heap_fixture *fixture, uint64_t nth);
    void (*remove)(const heap_fixture *fixture);
    mb_status status;
} obstacle;

static void starve(const heap_fixture *fixture, uint64_t nth)
{
    (void)fixture;
    allocations_fail(nth, true);
}

static void feed(const heap_fixture *fixture)
{
    (void)fixture;
    (void)allocations_restore();
}

static mb_page hogs[FRAMES];

/* Leaves nth - 1 frames. */
static void pin_frames(const heap_fixture *fixture, uint64_t nth)
{
    CHECK(nth <= FRAMES + 1);
    for (uint64_t i = nth - 1; i < FRAMES; i++) {
        CHECK_OK(mb_pool_new_page(fixture->pool, 1, &hogs[i]));
    }
}

static void unpin_frames(const heap_fixture *fixture)
{
    for (size_t i = 0; i < FRAMES; i++) {
        if (hogs[i].data != NULL) {
            CHECK_OK(mb_pool_free_pinned(fixture->pool, &hogs[i]));
        }
    }
}

static const obstacle NO_MEMORY = {starve, feed, MB_ERR_NO_MEMORY};
static const obstacle FULL_POOL = {pin_frames, unpin_frames, MB_ERR_POOL_FULL};

typedef mb_status heap_call(heap_fixture *fixture, void *context);

/* Repeats a call with the obstacle ever later, until it succeeds. Returns the failures. */
static uint64_t overcome(heap_fixture *fixture, const obstacle *hurdle, heap_call *call,
                         void *context)
{
    const uint64_t pages = fixture_allocated_pages(fixture);
    for (uint64_t nth = 1;; nth++) {
        hurdle->place(fixture, nth);
        const mb_status status = call(fixture, context);
        hurdle->remove(fixture);
        if (status == MB_OK) {
            return nth - 1;
        }
        CHECK_STATUS(status, hurdle->status);
        CHECK_EQUAL(fixture_pinned_frames(fixture), 0);
        CHECK_EQUAL(fixture_allocated_pages(fixture), pages);
        fixture_check(fixture);
    }
}

static mb_status call_step(heap_fixture *fixture, void *step)
{
    return workload_apply(fixture, *(workload_step *)step);
}

static mb_status call_drop(heap_fixture *fixture, void *unused)
{
    (void)unused;
    return mb_heap_drop(fixture->heap);
}

static mb_status call_check(heap_fixture *fixture, void *unused)
{
    (void)unused;
    const mb_layer *const layers[] = {mb_heap_layer(), NULL};
    return mb_check(fixture->disk, fixture->pool, &(mb_check_options){.layers = layers}, NULL);
}

static mb_status call_create(heap_fixture *fixture, void *heap)
{
    return mb_heap_create(fixture->disk, fixture->pool, "second", heap);
}

static mb_status call_scan_open(heap_fixture *fixture, void *scan)
{
    return mb_heap_scan_open(fixture->heap, NULL, scan);
}

/* The first call adds the 47th record page, with which the directory gains a level. */
static void overcome_all(const obstacle *hurdle)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, FRAMES);
    fixture_insert_many(&fixture, 46, 440);
    uint64_t failures =
        overcome(&fixture, hurdle, call_step, &(workload_step){WORKLOAD_INSERT, 0, 440});
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 1 + 2 + 47);
    mb_random random = {7};
    for (uint32_t i = 0; i < test_effort(120, 400, 1200); i++) {
        test_context("step %u", i);
        workload_step step = workload_choose(&fixture, &random);
        failures += overcome(&fixture, hurdle, call_step, &step);
    }
    CHECK(failures > 0 || hurdle == &NO_MEMORY);

    test_context("whole files");
    mb_heap_scan *scan;
    CHECK(overcome(&fixture, hurdle, call_scan_open, &scan) > 0);
    CHECK_OK(mb_heap_scan_close(scan));
    CHECK(overcome(&fixture, hurdle, call_check, NULL) > 0);
    mb_heap *second;
    CHECK(overcome(&fixture, hurdle, call_create, &second) > 0);
    CHECK_OK(mb_heap_close(second));
    CHECK(overcome(&fixture, hurdle, call_drop, NULL) > 0);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 1);
    fixture_destroy(&fixture);
}

TEST(failures, of_the_nth_memory_allocation_change_nothing)
{
    overcome_all(&NO_MEMORY);
}

TEST(failures, for_want_of_a_frame_change_nothing)
{
    overcome_all(&FULL_POOL);
}

TEST(failures, on_a_disk_that_is_full_at_any_page_change_nothing)
{
    /* The 47th record page needs two directory pages with it, and the 93rd needs one. */
    static const uint64_t limits[] = {1, 2, 47, 48, 49, 50, 95, 96, 97};
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        test_context("at most %u pages", (unsigned)limits[i]);
        heap_fixture fixture;
        fixture_create(&fixture, &(mb_disk_options){.page_size = 512, .max_pages = limits[i]}, 4);
        mb_status status;
        do {
            status = fixture_insert(&fixture, 200);
        } while (status == MB_OK);
        CHECK_STATUS(status, MB_ERR_NO_SPACE);
        if (fixture.count > 0) {
            CHECK_STATUS(fixture_update(&fixture, 0, 400), MB_ERR_NO_SPACE);

            /* The failed update announced room on the first page, and that must not draw this. */
            CHECK_OK(fixture_insert(&fixture, 10));
        }
        CHECK_EQUAL(fixture_allocated_pages(&fixture), fixture_counters(&fixture).pages);
        fixture_check_order(&fixture);
        fixture_check(&fixture);
        fixture_destroy(&fixture);
    }
}

/* The disk's own device table is patched, since a heap file accepts no pool on another. */
static uint32_t reads_until_failure;

static mb_status failing_read(void *disk, mb_page_id id, void *data)
{
    if (reads_until_failure > 0 && --reads_until_failure == 0) {
        return MB_FAIL(MB_ERR_IO, "a planned fault");
    }
    return mb_disk_read(disk, id, data);
}

static void create_faulty(heap_fixture *fixture)
{
    fixture_create(fixture, &SMALL_PAGES, FRAMES);
    CHECK_OK(mb_heap_close(fixture->heap));
    CHECK_OK(mb_pool_destroy(fixture->pool));
    mb_device *const device = mb_disk_device(fixture->disk);
    device->read = failing_read;
    CHECK_OK(mb_pool_create(device, &(mb_pool_options){.frames = FRAMES}, &fixture->pool));
    CHECK_OK(mb_heap_open(fixture->disk, fixture->pool, FIXTURE_NAME, &fixture->heap));
}

TEST(failures, lose_a_scan_no_record)
{
    heap_fixture fixture;
    create_faulty(&fixture);
    mb_random random = {11};
    workload_run(&fixture, &random, 500);
    const uint64_t count = fixture_counters(&fixture).records;

    mb_heap_scan *scan;
    CHECK_OK(mb_heap_scan_open(fixture.heap, NULL, &scan));
    uint64_t failures = 0;
    uint64_t given = 0;
    for (mb_status status = MB_OK; status != MB_ERR_NOT_FOUND;) {
        mb_record record;
        reads_until_failure = mb_random_below(&random, 4);
        status = mb_heap_scan_next(scan, &record);
        if (status == MB_OK) {
            (void)fixture_identify(&fixture, &record);
            given++;
        } else {
            CHECK(status == MB_ERR_IO || status == MB_ERR_NOT_FOUND);
            failures += status == MB_ERR_IO;
        }
    }
    reads_until_failure = 0;
    CHECK(failures > 0);
    CHECK_EQUAL(given, count);
    CHECK_OK(mb_heap_scan_close(scan));
    fixture_destroy(&fixture);
}
