/* mb_test_power_cuts: records one run of the workload, and checks each file that power_cut.h builds
 * from the record. */
#include "testing/power_cut.h"
#include "testing/test_bed.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct cut_trials {
    mb_test_bed bed;
    uint64_t *generations; /* of the file after 0, 1, 2... steps */
    uint64_t cases;
    mb_status status;
} cut_trials;

/* To power_cut.h a whole step counts as one sync, so sync N commits the Nth step. */
static mb_status record_steps(cut_trials *trials, fake_system *fake)
{
    trials->generations[0] = mb_test_bed_generation(&trials->bed);
    for (uint32_t step = 0; step < trials->bed.workload.steps; step++) {
        power_cut_sync_begins(fake);
        if (mb_test_bed_run_step(&trials->bed, step) != MB_OK) {
            return MB_FAIL(MB_ERR_CORRUPT, "step %" PRIu32 ", before any power cut: %s", step,
                           mb_last_error());
        }
        power_cut_sync_returned(fake);
        trials->generations[step + 1] = mb_test_bed_generation(&trials->bed);
    }
    return MB_OK;
}

/* A generation between those of two steps means that the step made a sync of its own. That is
 * harmless only if the file then looks like one of the two. */
static mb_status verify_image(cut_trials *trials, const power_cut *cut)
{
    mb_test_bed *const bed = &trials->bed;
    const uint64_t generation = mb_test_bed_generation(bed);
    if (generation < trials->generations[cut->oldest]) {
        return MB_FAIL(MB_ERR_CORRUPT, "the file has lost a sync that had returned");
    }
    if (generation == trials->generations[cut->oldest]) {
        return mb_test_bed_verify(bed, cut->oldest);
    }
    if (mb_test_bed_verify(bed, cut->newest) == MB_OK) {
        return MB_OK;
    }
    if (generation >= trials->generations[cut->newest]) {
        return MB_ERR_CORRUPT;
    }
    return mb_test_bed_verify(bed, cut->oldest) == MB_OK
               ? MB_OK
               : MB_FAIL(MB_ERR_CORRUPT, "a sync within the step committed a part of it: %s",
                         mb_last_error());
}

static void try_image(void *context, const power_cut *cut)
{
    cut_trials *const trials = context;
    if (trials->status != MB_OK) {
        return;
    }
    trials->cases++;
    if (mb_test_bed_open(&trials->bed, cut->image) != MB_OK || verify_image(trials, cut) != MB_OK) {
        trials->status = MB_FAIL(MB_ERR_CORRUPT, "a power cut %s step %u (point %zu): %s",
                                 cut->oldest < cut->newest ? "during" : "after", cut->newest - 1,
                                 cut->point, mb_last_error());
    }
    mb_test_bed_close(&trials->bed);
}

static mb_status record_and_cut(cut_trials *trials, fake_system *fake)
{
    fake->recording = true;
    mb_status status = mb_test_bed_create(&trials->bed, fake);
    const power_cut_options options = {.check = try_image,
                                       .context = trials,
                                       .images = trials->bed.workload.images,
                                       .seed = trials->bed.workload.seed,
                                       .first_point = power_cut_point(fake) + 1};
    if (status == MB_OK) {
        status = record_steps(trials, fake);
    }
    fake->recording = false;
    mb_test_bed_close(&trials->bed);
    if (status == MB_OK) {
        (void)power_cut_everywhere(fake, options);
        status = trials->status;
    }
    return status;
}

mb_status mb_test_power_cuts(const mb_workload *workload, uint64_t *cases)
{
    cut_trials trials = {0};
    mb_status status = mb_test_bed_init(&trials.bed, workload);
    if (status == MB_OK) {
        fake_system *const fake = fake_system_create();
        trials.generations = calloc((size_t)workload->steps + 1, sizeof *trials.generations);
        status = trials.generations != NULL ? record_and_cut(&trials, fake)
                                            : MB_FAIL_MEMORY("the record of a workload");
        free(trials.generations);
        fake_system_destroy(fake);
    }
    if (cases != NULL) {
        *cases = trials.cases;
    }
    return status;
}
