/* Tests for a layer. They simulate a power cut at every point, and a failure of every read and
 * write in turn. They are in a separate library: build with the flags from `pkg-config --cflags
 * --libs minibase-testing`. doc/add-a-layer.md has an example.
 *
 * You give a workload, which is a series of numbered steps, and a function that checks the result.
 * The library runs them on a database file that it keeps in memory, and syncs after each step.
 *
 * Caveats first:
 *   - Each call of your functions may get a different disk and pool. So open your file at the start
 *     of the call. When you return, leave no handle open and no page pinned, even after a failure.
 *   - A step is run many times, and must make the same change each time. So decide what it does
 *     from its number alone. The later steps start from the result of its last run.
 *   - The library ends the process if there is no memory for the file. */
#ifndef MINIBASE_TESTING_H
#define MINIBASE_TESTING_H

#include <minibase/layer.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mb_workload {
    void *context; /* passed to the three functions */

    /* Builds the state that the steps start from. It runs once, and the test makes nothing fail
     * during it. It may be NULL. */
    mb_status (*prepare)(void *context, mb_disk *disk, mb_pool *pool);

    /* Makes change number `step`, which is from 0 to `steps - 1`. If a call fails, it returns that
     * error. It should neither sync nor roll back, because the library does that. */
    mb_status (*step)(void *context, mb_disk *disk, mb_pool *pool, uint32_t step);
    uint32_t steps;

    /* Returns MB_OK if the database holds exactly the result of the first `steps_done` steps. If
     * not, it says what is wrong with MB_FAIL. If it changes the database, it must undo that, for
     * example with a rollback. */
    mb_status (*check)(void *context, mb_disk *disk, mb_pool *pool, uint32_t steps_done);

    /* All the layers that the workload uses, in a list that ends with NULL. With each `check`, the
     * library then also runs mb_check, which must find no fault and no page without an owner. If
     * `layers` is NULL, the library can find leaks only by counting pages. A step that fails must
     * then free every page that it has allocated. */
    const mb_layer *const *layers;

    /* Set this if your steps promise to change nothing when they fail. The library then tests that
     * promise. Otherwise it calls mb_pool_rollback after a failed step, before it checks. */
    bool steps_are_atomic;

    uint32_t page_size; /* the default is 512, so that a little data fills many pages */
    uint32_t frames;    /* the default is 8; with fewer, a step makes more reads and writes */
    uint32_t images;    /* possible files to try for each power cut; the default is 4 */
    uint64_t seed;      /* for the random choice of the writes that a power cut loses */
} mb_workload;

/* Both tests stop at the first thing that is wrong. Unless `cases` is NULL, it receives the number
 * of power cuts or failures that were tried.
 * MB_ERR_CORRUPT: the test found a bug. mb_last_error() says at which step and point.
 * MB_ERR_ARGUMENT: the workload has no `step`, no `check` or no steps. */

/* Runs the steps once, and records each write to the file. Then, for each point in that record, it
 * builds files that a power cut could leave. In them, the writes since the last fsync may be lost,
 * done only in part, or done in another order. Each file must open, and must hold the result of a
 * whole number of steps. That must include every step whose sync had returned. */
MB_API mb_status mb_test_power_cuts(const mb_workload *workload, uint64_t *cases);

/* Runs each step and its sync many times. In the first run the first I/O call fails, in the second
 * run the second, and so on. It tries four kinds of failure: one call fails, that call and all
 * later ones fail, the file system is full, and no page can be allocated. After a step has failed,
 * no page may be pinned, and the database must be as it was before the step. The step must then
 * succeed when it is run again. */
MB_API mb_status mb_test_io_failures(const mb_workload *workload, uint64_t *cases);

#ifdef __cplusplus
}
#endif

#endif
