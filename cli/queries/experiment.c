/* Each run has a pool of its own and fills in a result of its own. The threads share only the disk,
 * which they read, and the atomic fields below; so the report is the same for any number of them.
 */
#include "cli/queries/experiment.h"

#include "base/compiler.h"
#include "base/error.h"
#include "cli/cli.h"
#include "sim/replay/sweep.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdatomic.h>

enum { ROWS_PER_PROGRESS = 16 };

typedef struct shared_work {
    const query_experiment *experiment;
    const sim_report *report;
    size_t run_count;
    size_t recorded_run;
    pthread_t first_thread; /* the only one that shows progress */

    atomic_size_t next_run;
    _Atomic uint64_t outer_rows_done;
    _Atomic uint64_t joined_rows;
    atomic_bool lost_a_failure; /* there was no memory to keep its cause */
} shared_work;

static void advance(void *context)
{
    shared_work *const work = context;
    const uint64_t done = ++work->outer_rows_done;
    if (done % ROWS_PER_PROGRESS == 0 && pthread_equal(pthread_self(), work->first_thread)) {
        cli_progress("running the queries", done,
                     work->run_count * (QUERY_COUNT - SCAN_QUERIES) * work->experiment->outer_rows);
    }
}

static void do_run(shared_work *work, size_t index)
{
    const sim_report *const report = work->report;
    const sim_policy_choice *const policy =
        &report->policies->choices[index / report->sizes->count];
    const uint32_t frames = report->results[index].frames;
    query_run run = {.disk = work->experiment->disk,
                     .pool_options = sim_policy_pool_options(policy, frames, NULL),
                     .trace = index == work->recorded_run ? work->experiment->trace : NULL,
                     .advance = advance,
                     .context = work,
                     .counts = report->results[index].phases};
    const mb_status status = six_queries_run(&run);
    if (status == MB_OK) {
        work->joined_rows = run.joined_rows;
        return;
    }
    mb_set_error("%s (%s, --frames %" PRIu32 ")",
                 status == MB_ERR_POOL_FULL ? "the pool is too small for the join; 3 frames are "
                                              "enough for any tables"
                                            : mb_last_error(),
                 policy->label, frames);
    if (sim_result_fail(&report->results[index], mb_last_error()) != MB_OK) {
        work->lost_a_failure = true;
    }
}

static void *take_runs(void *context)
{
    shared_work *const work = context;
    for (size_t index; (index = work->next_run++) < work->run_count;) {
        do_run(work, index);
    }
    return NULL;
}

/* The first policy at its largest size, which is the least likely to fail. */
static size_t choose_recorded_run(const sim_size_list *sizes)
{
    size_t largest = 0;
    for (size_t i = 1; i < sizes->count; i++) {
        largest = sizes->frames[i] > sizes->frames[largest] ? i : largest;
    }
    return largest;
}

mb_status experiment_run(const query_experiment *experiment, const sim_report *report,
                         uint64_t *joined_rows)
{
    shared_work work = {.experiment = experiment,
                        .report = report,
                        .run_count = sim_report_run_count(report),
                        .recorded_run = choose_recorded_run(report->sizes),
                        .first_thread = pthread_self()};

    /* A thread that cannot be started only leaves more to the others. */
    pthread_t helpers[SIM_MAX_JOBS];
    const size_t wanted = MB_MIN(MB_MIN(experiment->jobs, work.run_count), SIM_MAX_JOBS) - 1;
    size_t started = 0;
    while (started < wanted && pthread_create(&helpers[started], NULL, take_runs, &work) == 0) {
        started++;
    }
    take_runs(&work);
    while (started > 0) {
        pthread_join(helpers[--started], NULL);
    }
    *joined_rows = work.joined_rows;
    return work.lost_a_failure ? MB_FAIL_MEMORY("the report") : MB_OK;
}
