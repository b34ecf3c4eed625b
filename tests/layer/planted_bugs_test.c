/* The test library must find the usual bugs of a layer. This layer keeps one number on each of two
 * pages, and a step raises both. Step 1 also takes a third page. */
#include "tests/support/harness.h"

#include <minibase/check.h>
#include <minibase/testing.h>

typedef enum bug {
    NO_BUG,
    UNPINS_CLEAN,
    SYNCS_HALFWAY,
    CHANGES_BEFORE_IT_CAN_FAIL,
    LEAKS_A_PIN,
    LEAKS_A_PAGE,
    IGNORES_A_FAILURE,
    IGNORES_A_FULL_DISK,
    FAILS_WITHOUT_A_CAUSE
} bug;

enum { FIRST = 1, SECOND = 2, THIRD = 3 };

/* A page that was never written is not read either, so its pin could not be made to fail. */
static mb_status prepare(void *context, mb_disk *disk, mb_pool *pool)
{
    static const uint8_t zeros[MB_MIN_PAGE_SIZE];
    (void)context, (void)pool;
    CHECK_OK(mb_disk_allocate(disk, 2, &(mb_page_id){0}));
    CHECK_OK(mb_disk_write(disk, FIRST, zeros));
    return mb_disk_write(disk, SECOND, zeros);
}

static void raise_number(mb_pin *pin)
{
    mb_pin_edit(pin)[0]++;
}

static mb_status add_page(bug planted, mb_pool *pool)
{
    mb_pin third = {0};
    const mb_status status = mb_unpin(pool, &third, mb_pool_new_page(pool, 1, &third.page));
    return planted == IGNORES_A_FULL_DISK ? MB_OK : status;
}

static mb_status step(void *context, mb_disk *disk, mb_pool *pool, uint32_t number)
{
    (void)disk;
    const bug planted = *(const bug *)context;
    const bool changes_early = planted == CHANGES_BEFORE_IT_CAN_FAIL || planted == SYNCS_HALFWAY;
    mb_pin first = {0};
    mb_pin second = {0};
    mb_status status = number == 1 && planted == LEAKS_A_PAGE ? add_page(planted, pool) : MB_OK;
    status = status == MB_OK ? mb_pool_pin(pool, FIRST, 0, &first.page) : status;
    if (status == MB_OK && changes_early) {
        raise_number(&first);
        status = mb_unpin(pool, &first, MB_OK);
    }
    status = status == MB_OK && planted == SYNCS_HALFWAY ? mb_pool_sync(pool) : status;
    status = status == MB_OK ? mb_pool_pin(pool, SECOND, 0, &second.page) : status;
    if (status != MB_OK && planted == LEAKS_A_PIN) {
        return status;
    }
    if (status == MB_OK && number == 1 && planted != LEAKS_A_PAGE) {
        status = add_page(planted, pool);
    }
    if (status == MB_OK && !changes_early) {
        raise_number(&first);
    }
    if (status == MB_OK) {
        raise_number(&second);
        second.changed = planted != UNPINS_CLEAN;
    }
    status = mb_unpin(pool, &first, mb_unpin(pool, &second, status));
    return planted == IGNORES_A_FAILURE       ? MB_OK
           : planted == FAILS_WITHOUT_A_CAUSE ? MB_ERR_EXISTS
                                              : status;
}

static mb_status check(void *context, mb_disk *disk, mb_pool *pool, uint32_t steps_done)
{
    (void)context;
    mb_status status = MB_OK;
    for (mb_page_id page = FIRST; status == MB_OK && page <= SECOND; page++) {
        mb_pin pin = {0};
        status = mb_pool_pin(pool, page, 0, &pin.page);
        if (status == MB_OK && mb_pin_bytes(&pin)[0] != steps_done) {
            status = MB_FAIL(MB_ERR_CORRUPT, "page %d holds %d", (int)page, mb_pin_bytes(&pin)[0]);
        }
        status = mb_unpin(pool, &pin, status);
    }
    uint8_t copy[MB_MIN_PAGE_SIZE];
    return status == MB_OK && steps_done > 1 ? mb_disk_read(disk, THIRD, copy) : status;
}

static mb_workload workload_with(bug *planted)
{
    return (mb_workload){.context = planted,
                         .prepare = prepare,
                         .step = step,
                         .steps = 3,
                         .check = check,
                         .steps_are_atomic = true};
}

TEST(test_library, passes_a_sound_layer)
{
    const mb_workload workload = workload_with(&(bug){NO_BUG});
    uint64_t cases;
    CHECK_OK(mb_test_power_cuts(&workload, &cases));
    CHECK(cases >= 50);
    CHECK_OK(mb_test_io_failures(&workload, &cases));
    CHECK(cases >= 50);
}

TEST(test_library, finds_each_bug_and_says_where)
{
    static const struct {
        bug planted;
        mb_status (*test)(const mb_workload *workload, uint64_t *cases);
        const char *where;
        const char *what;
    } cases[] = {
        {UNPINS_CLEAN, mb_test_power_cuts, "a power cut during step 0", "page 2 holds 0"},
        {UNPINS_CLEAN, mb_test_io_failures, "step 0, with nothing failing", "page 2 holds 0"},
        {SYNCS_HALFWAY, mb_test_power_cuts, "during step 0", "a sync within the step"},
        {CHANGES_BEFORE_IT_CAN_FAIL, mb_test_io_failures,
         "step 0, with the 2nd I/O call failing once", "page 1 holds 1"},
        {LEAKS_A_PIN, mb_test_io_failures, "step 0, with the 2nd", "the step left page 1 pinned"},
        {LEAKS_A_PAGE, mb_test_io_failures, "step 1, with the 1st", "kept a page"},
        {IGNORES_A_FAILURE, mb_test_io_failures, "step 0, with the 1st", "page 1 holds 0"},
        {IGNORES_A_FULL_DISK, mb_test_io_failures, "step 1, with the 1st new page being refused",
         "the check for 2 steps gave MB_ERR_NOT_ALLOCATED"},
        {FAILS_WITHOUT_A_CAUSE, mb_test_power_cuts, "step 0, before any power cut",
         "the step gave MB_ERR_EXISTS"},
    };
    for (size_t i = 0; i < MB_COUNT_OF(cases); i++) {
        test_context("case %zu", i);
        const mb_workload workload = workload_with(&(bug){cases[i].planted});
        CHECK_STATUS(cases[i].test(&workload, NULL), MB_ERR_CORRUPT);
        CHECK_CONTAINS(mb_last_error(), cases[i].where);
        CHECK_CONTAINS(mb_last_error(), cases[i].what);
    }
}

TEST(test_library, rolls_back_a_step_that_does_not_promise_to_be_atomic)
{
    mb_workload workload = workload_with(&(bug){CHANGES_BEFORE_IT_CAN_FAIL});
    workload.steps_are_atomic = false;
    CHECK_OK(mb_test_io_failures(&workload, NULL));
}

TEST(test_library, finds_pages_that_none_of_the_given_layers_owns)
{
    mb_workload workload = workload_with(&(bug){NO_BUG});
    workload.layers = (const mb_layer *const[]){NULL};
    CHECK_STATUS(mb_test_power_cuts(&workload, NULL), MB_ERR_CORRUPT);
    CHECK_CONTAINS(mb_last_error(), "2 allocated pages have no owner");
}

TEST(test_library, refuses_an_incomplete_workload)
{
    CHECK_STATUS(mb_test_power_cuts(NULL, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_test_io_failures(&(mb_workload){.step = step, .steps = 1}, NULL),
                 MB_ERR_ARGUMENT);
    mb_workload workload = workload_with(&(bug){NO_BUG});
    workload.page_size = 1000;
    CHECK_STATUS(mb_test_power_cuts(&workload, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_test_io_failures(&workload, NULL), MB_ERR_ARGUMENT);
}
