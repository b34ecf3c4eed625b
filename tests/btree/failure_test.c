/* Power cuts, failed I/O, full disks, full pools and no memory: the entries stay as they were. */
#include "tests/btree/tree_rig.h"
#include "tests/support/allocations.h"

#include <minibase/testing.h>

/* ---- A workload for the kit. Each step is one call, and so must be atomic. ---- */

/* The keys are wide, so that the steps split and merge inner nodes too, and the root. Some values
 * have more pages than the pool has frames, so that writing one can fail halfway. */
enum { KEYS = 36, WIDE_KEY = RIG_PAGE_SIZE / 8, ABSENT = -1 };
enum { FIRST_PUT = 1, FIRST_REPLACE = FIRST_PUT + KEYS, FIRST_DELETE = FIRST_REPLACE + 6 };
enum { LAST_STEP = FIRST_DELETE + KEYS };

typedef struct change {
    uint32_t number;
    int size; /* of the value; ABSENT for a delete */
} change;

static change change_of(uint32_t step)
{
    if (step < FIRST_REPLACE) {
        return (change){(step - FIRST_PUT) * 7 % KEYS, step % 9 == 0 ? 2600 : 150};
    }
    if (step < FIRST_DELETE) {
        return (change){step * 5 % KEYS, step % 2 == 0 ? 700 : 10};
    }
    return (change){(step - FIRST_DELETE) * 11 % KEYS, ABSENT};
}

static void make_wide_key(uint32_t number, uint8_t key[WIDE_KEY])
{
    memset(key, 0, WIDE_KEY);
    key[0] = (uint8_t)(number / 12);
    key[WIDE_KEY - 1] = (uint8_t)number;
}

static mb_status apply(mb_btree *tree, change what)
{
    uint8_t key[WIDE_KEY];
    uint8_t value[RIG_MAX_VALUE];
    make_wide_key(what.number, key);
    if (what.size == ABSENT) {
        return mb_btree_delete(tree, key, sizeof key);
    }
    rig_fill(value, what.number, (size_t)what.size);
    return mb_btree_put(tree, key, sizeof key, value, (size_t)what.size);
}

static mb_status run_step(void *context, mb_disk *disk, mb_pool *pool, uint32_t step)
{
    uint32_t *const greatest_height = context;
    mb_btree *tree;
    mb_status status = (step == 0 ? mb_btree_create : mb_btree_open)(disk, pool, "tree", &tree);
    mb_btree_counters counters;
    if (status == MB_OK && step > 0) {
        status = mb_btree_get_counters(tree, &counters);
    }
    if (status == MB_OK && step > 0) {
        *greatest_height = MB_MAX(*greatest_height, counters.height);
        status = step == LAST_STEP ? mb_btree_drop(tree) : apply(tree, change_of(step));
    }
    (void)mb_btree_close(tree);
    return status;
}

static mb_status check_entry(mb_btree *tree, uint32_t number, int expected_size)
{
    uint8_t key[WIDE_KEY];
    uint8_t value[RIG_MAX_VALUE];
    uint8_t expected[RIG_MAX_VALUE];
    size_t size;
    make_wide_key(number, key);
    const mb_status status = mb_btree_get(tree, key, sizeof key, value, sizeof value, &size);
    rig_fill(expected, number, size);
    const bool is_right = status == MB_OK
                              ? (int)size == expected_size && memcmp(value, expected, size) == 0
                              : status == MB_ERR_NOT_FOUND && expected_size == ABSENT;
    return is_right ? MB_OK : MB_FAIL(MB_ERR_CORRUPT, "key %u is wrong", number);
}

static mb_status check_steps(void *context, mb_disk *disk, mb_pool *pool, uint32_t steps_done)
{
    (void)context;
    mb_btree *tree;
    mb_status status = mb_btree_open(disk, pool, "tree", &tree);
    if (steps_done == 0 || steps_done > LAST_STEP) {
        (void)mb_btree_close(tree);
        return status == MB_ERR_NOT_FOUND ? MB_OK : MB_FAIL(MB_ERR_CORRUPT, "there is a tree");
    }
    for (uint32_t number = 0; number < KEYS && status == MB_OK; number++) {
        int size = ABSENT;
        for (uint32_t step = FIRST_PUT; step < steps_done; step++) {
            size = change_of(step).number == number ? change_of(step).size : size;
        }
        status = check_entry(tree, number, size);
    }
    (void)mb_btree_close(tree);
    return status;
}

static void run_workload(mb_status (*test)(const mb_workload *, uint64_t *))
{
    const mb_layer *const layers[] = {mb_btree_layer(), NULL};
    uint32_t greatest_height = 0;
    const mb_workload workload = {.context = &greatest_height,
                                  .step = run_step,
                                  .steps = test_effort(12, LAST_STEP + 1, LAST_STEP + 1),
                                  .check = check_steps,
                                  .layers = layers,
                                  .steps_are_atomic = true,
                                  .frames = 4,
                                  .images = test_effort(1, 2, 16)};
    uint64_t cases;
    CHECK_OK(test(&workload, &cases));
    CHECK(cases > workload.steps);
    CHECK_EQUAL(greatest_height, test_effort(2, 3, 3));
}

TEST(failure, a_power_cut_leaves_the_tree_of_one_sync)
{
    run_workload(mb_test_power_cuts);
}

TEST(failure, a_call_whose_io_fails_changes_no_entry_and_leaks_no_page)
{
    run_workload(mb_test_io_failures);
}

/* ---- Other shortages ---- */

TEST(failure, a_scan_goes_on_after_a_full_pool)
{
    enum { COUNT = 300, LONG_SIZE = 600 };
    tree_rig rig = rig_create(NULL, &(mb_pool_options){.frames = 4});
    for (uint32_t i = 0; i < COUNT; i++) {
        CHECK_OK(rig_put(rig.tree, i, i % 7 == 0 ? LONG_SIZE : 40));
    }
    mb_btree_scan *scan;
    CHECK_OK(mb_btree_scan_open(rig.tree, NULL, &scan));
    uint32_t failures = 0;
    for (uint32_t i = 0; i < COUNT; i++) {
        mb_page hogs[3];
        for (size_t hog = 0; hog < MB_COUNT_OF(hogs); hog++) {
            CHECK_OK(mb_pool_new_page(rig.pool, 1, &hogs[hog]));
        }
        mb_btree_entry entry;
        mb_status status = mb_btree_scan_next(scan, &entry);
        for (size_t hog = 0; hog < MB_COUNT_OF(hogs); hog++) {
            CHECK_OK(mb_pool_free_pinned(rig.pool, &hogs[hog]));
        }
        if (status == MB_ERR_POOL_FULL) {
            failures++;
            status = mb_btree_scan_next(scan, &entry);
        }
        CHECK_OK(status);
        CHECK_OK(rig_expect_entry(&entry, i, i % 7 == 0 ? LONG_SIZE : 40));
    }
    CHECK(failures > COUNT / 7);
    CHECK_OK(mb_btree_scan_close(scan));
    rig_discard(&rig);
}

static mb_status use_a_new_tree(const tree_rig *rig)
{
    mb_btree *tree;
    mb_btree_scan *scan = NULL;
    mb_status status = mb_btree_create(rig->disk, rig->pool, "new", &tree);
    if (status == MB_OK) {
        status = rig_put(tree, 1, 2000);
    }
    if (status == MB_OK) {
        status = mb_btree_scan_open(tree, NULL, &scan);
    }
    if (status == MB_OK) {
        status = mb_btree_scan_next(scan, &(mb_btree_entry){0});
    }
    (void)mb_btree_scan_close(scan);
    if (status == MB_OK) {
        status = mb_btree_drop(tree);
    }
    (void)mb_btree_close(tree);
    return status;
}

TEST(failure, each_allocation_may_fail)
{
    bool failed = true;
    uint64_t nth = 0;
    while (failed) {
        test_context("allocation %u", (unsigned)++nth);
        tree_rig rig = rig_create(NULL, NULL);
        allocations_fail(nth, true);
        const mb_status status = use_a_new_tree(&rig);
        failed = allocations_restore();
        CHECK_STATUS(status, failed ? MB_ERR_NO_MEMORY : MB_OK);
        CHECK_OK(rig_check(&rig));
        rig_discard(&rig);
    }
    CHECK(nth > 4);
}
