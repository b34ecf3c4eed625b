/* Tests for a layer: power cuts at every point, and a failure of every read and write in turn.
 * This is a library of its own: build with `pkg-config --cflags --libs minibase-testing`.
 *
 * You give a workload, which is a series of numbered steps, and a check. The library runs them on a
 * database file that it keeps in memory, and makes a sync after each step.
 *
 * Caveats first:
 *   - Each call of your functions may get another disk and pool. Open your file at the start of the
 *     call, and leave no handle open and no page pinned when you return, also after a failure.
 *   - A step is run many times. It must make the same change each time, so take what it does from
 *     its number. The last run of a step is the one that the later steps build on.
 *   - The library ends the process if there is no memory for the file. */
#ifndef MINIBASE_TESTING_H
#define MINIBASE_TESTING_H

#include <minibase/layer.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mb_workload {
    void *context; /* for the three functions */

    /* Builds the state that the steps start from. It runs once, and nothing fails. May be NULL. */
    mb_status (*prepare)(void *context, mb_disk *disk, mb_pool *pool);

    /* Makes change number `step`, from 0 to `steps - 1`, and returns the first failure. It should
     * neither sync nor roll back. */
    mb_status (*step)(void *context, mb_disk *disk, mb_pool *pool, uint32_t step);
    uint32_t steps;

    /* MB_OK if the database holds exactly what the first `steps_done` steps leave. If not, say what
     * is wrong with MB_FAIL. It must leave the contents as it found them; a rollback does that. */
    mb_status (*check)(void *context, mb_disk *disk, mb_pool *pool, uint32_t steps_done);

    /* NULL, or all the layers that the workload uses, in a list that ends with NULL. Each check is
     * then joined by mb_check, which must find no fault and no page without an owner. If this is
     * NULL, a step that fails may not keep any page that it has allocated. */
    const mb_layer *const *layers;

    /* Set this if a step that fails promises to change nothing. It is then checked as it is. If
     * this is false, the library calls mb_pool_rollback first. */
    bool steps_are_atomic;

    uint32_t page_size; /* 512, so that a little data fills many pages */
    uint32_t frames;    /* 8; the fewer there are, the more reads and writes a step makes */
    uint32_t images;    /* files that are tried for each point of a power cut; 4 */
    uint64_t seed;      /* for choosing the writes that a power cut loses */
} mb_workload;

/* Both tests stop at the first thing that is wrong. They return MB_ERR_CORRUPT for it, and
 * mb_last_error() says at which step and point it happened. `cases` may be NULL; it receives the
 * number of power cuts or failures that were tried. MB_ERR_ARGUMENT: the workload has no `step`, no
 * `check` or no steps. */

/* Runs the steps once, and records each write to the file. Then, for each point in that record, it
 * builds files that a power cut could leave: writes that were not yet forced to the disk are lost,
 * torn or reordered. Each file must open, and must hold the result of a whole number of steps, with
 * every step whose sync had returned. */
MB_API mb_status mb_test_power_cuts(const mb_workload *workload, uint64_t *cases);

/* Runs each step and its sync with the first I/O call failing, then with the second, and so on. It
 * does so with one failure, with a failure that lasts, with a full file system, and with no free
 * page. After a failure no page may be pinned, the database must be as it was before the step, and
 * the step must succeed when it is run again. */
MB_API mb_status mb_test_io_failures(const mb_workload *workload, uint64_t *cases);

#ifdef __cplusplus
}
#endif

#endif
