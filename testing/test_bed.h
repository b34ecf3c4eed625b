/* What both kinds of test do with a workload: open a database in memory, run a step, and check. */
#ifndef TESTING_TEST_BED_H
#define TESTING_TEST_BED_H

#include "testing/fake_system.h"

#include <minibase/testing.h>

typedef struct mb_test_bed {
    mb_workload workload; /* with the defaults filled in */
    mb_disk *disk;        /* NULL while closed */
    mb_pool *pool;
} mb_test_bed;

/* MB_ERR_ARGUMENT: the workload is incomplete. */
mb_status mb_test_bed_init(mb_test_bed *bed, const mb_workload *workload);

/* Creates the database, runs the workload's `prepare`, and syncs. */
mb_status mb_test_bed_create(mb_test_bed *bed, fake_system *fake);

/* Closes the database if it is open, and opens the one in `fake` with an empty pool. */
mb_status mb_test_bed_open(mb_test_bed *bed, fake_system *fake);

/* Drops what is not synced, as a crash would. Leaves mb_last_error() as it was. */
void mb_test_bed_close(mb_test_bed *bed);

/* The number of syncs that have changed the file. It tells which step's result a file holds. */
uint64_t mb_test_bed_generation(const mb_test_bed *bed);

/* Fails if a page is pinned. `who` is the function that has just returned, such as "the step". */
mb_status mb_test_bed_check_pins(const mb_test_bed *bed, const char *who);

/* Runs a step and its sync, which must both succeed. */
mb_status mb_test_bed_run_step(mb_test_bed *bed, uint32_t step);

/* Runs the workload's check, and the structural one. */
mb_status mb_test_bed_verify(mb_test_bed *bed, uint32_t steps_done);

#endif
