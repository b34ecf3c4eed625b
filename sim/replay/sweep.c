/* All the pools of a sweep exist at once, and each hears the trace as it is read. So memory follows
 * the pools' sizes and not the trace's length. */
#include "sim/replay/sweep.h"

#include "base/compiler.h"
#include "base/error.h"
#include "sim/replay/broadcast.h"
#include "sim/replay/replay.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* One policy at one size. */
typedef struct run {
    const sim_policy_choice *policy;
    uint32_t frames;
    sim_contents contents; /* unused without a store */
    mb_pool *pool;
    sim_replay *replay;

    mb_status status;      /* not MB_OK once it has failed, and then: */
    trace_request culprit; /* the request that failed */
    char *cause;           /* NULL if there was no memory for it */
} run;

typedef struct sweep_state {
    const sim_sweep *sweep;
    mb_device *null_device;  /* without a store */
    sim_originals originals; /* with one */
    run *runs;               /* in the order of the report's results */
    size_t run_count;
} sweep_state;

/* ---- Making and playing the runs ---- */

static mb_status open_run(sweep_state *state, run *each)
{
    sim_contents *const contents = state->sweep->store != NULL ? &each->contents : NULL;
    if (contents != NULL) {
        sim_contents_init(contents, &state->originals);
    }
    mb_device *const device = contents != NULL ? &contents->device : state->null_device;
    const mb_pool_options options =
        sim_policy_pool_options(each->policy, each->frames, state->sweep->future);
    const mb_status status = mb_pool_create(device, &options, &each->pool);
    if (status != MB_OK) {
        return MB_FAIL(status, "cannot make a pool of %" PRIu32 " frames: %s", each->frames,
                       mb_last_error());
    }
    return sim_replay_create(each->pool, contents, &each->replay);
}

static mb_status open_runs(sweep_state *state)
{
    const sim_sweep *const sweep = state->sweep;
    const size_t count = sweep->policies->count * sweep->sizes->count;
    assert(count > 0);
    state->runs = calloc(count, sizeof *state->runs);
    if (state->runs == NULL) {
        return MB_FAIL_MEMORY("the sweep");
    }
    state->run_count = count;
    mb_status status = sweep->store != NULL ? MB_OK : mb_null_device_create(0, &state->null_device);
    for (size_t i = 0; i < count && status == MB_OK; i++) {
        state->runs[i].policy = &sweep->policies->choices[i / sweep->sizes->count];
        state->runs[i].frames = sweep->sizes->frames[i % sweep->sizes->count];
        status = open_run(state, &state->runs[i]);
    }
    return status;
}

static void close_runs(sweep_state *state)
{
    for (size_t i = 0; i < state->run_count; i++) {
        sim_replay_destroy(state->runs[i].replay);
        mb_pool_discard(state->runs[i].pool);
        sim_contents_release(&state->runs[i].contents);
        free(state->runs[i].cause);
    }
    free(state->runs);
    sim_originals_release(&state->originals);
    mb_device_close(state->null_device);
}

/* Runs on any thread, so it leaves the reader alone. */
static bool play(void *runs, size_t index, const trace_request *requests, size_t count)
{
    run *const each = (run *)runs + index;
    size_t done;
    each->status = sim_replay_apply_many(each->replay, requests, count, &done);
    if (each->status != MB_OK) {
        each->culprit = requests[done];
        each->cause = strdup(mb_last_error());
    }
    return each->status == MB_OK;
}

/* ---- Reporting ---- */

static mb_status report_failure(const run *each, const trace_reader *reader, sim_result *result)
{
    if (each->cause == NULL) {
        return MB_FAIL_MEMORY("the report");
    }
    sim_replay_locate(reader, &each->culprit, each->cause);
    const bool is_any_policys = each->status == MB_ERR_NOT_PINNED ||
                                each->status == MB_ERR_PINNED || each->status == MB_ERR_POOL_FULL;
    if (!is_any_policys) {
        mb_set_error("%s (%s, --frames %" PRIu32 ")", mb_last_error(), each->policy->label,
                     each->frames);
    }
    return sim_result_fail(result, mb_last_error());
}

static mb_status start_report(const sweep_state *state, const trace_reader *reader,
                              sim_report *report)
{
    const sim_sweep *const sweep = state->sweep;
    bool has_phases = false;
    for (size_t i = 0; i < state->run_count; i++) {
        has_phases |= sim_replay_has_phases(state->runs[i].replay);
    }
    if (!has_phases) {
        return sim_report_init(report, sweep->policies, sweep->sizes, (const char *[]){"all"}, 1);
    }
    const uint32_t count = trace_phase_count(reader);
    const char **const names = calloc(MB_MAX(count, 1), sizeof *names);
    if (names == NULL) {
        return MB_FAIL_MEMORY("the report");
    }
    for (uint32_t i = 0; i < count; i++) {
        names[i] = trace_phase_name(reader, i);
    }
    const mb_status status = sim_report_init(report, sweep->policies, sweep->sizes, names, count);
    free(names);
    return status;
}

static mb_status report_run(const run *each, const trace_reader *reader, const sim_report *report,
                            sim_result *result)
{
    if (each->status != MB_OK) {
        return report_failure(each, reader, result);
    }
    if (report->phase_count == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "%s: the whole trace is warm-up; put a line such as 'phase main' before "
                       "the requests to report",
                       trace_name(reader));
    }
    /* A replay starts in warm-up, and stays there in a trace without phases. */
    const bool has_phases = sim_replay_has_phases(each->replay);
    for (size_t i = 0; i < report->phase_count; i++) {
        result->phases[i] = sim_replay_counts(each->replay, has_phases ? i : TRACE_WARM_UP);
    }
    return MB_OK;
}

mb_status sim_sweep_run(const sim_sweep *sweep, sim_source *source, sim_report *report)
{
    *report = (sim_report){0};
    sweep_state state = {.sweep = sweep,
                         .originals = {.store = sweep->store, .lock = PTHREAD_MUTEX_INITIALIZER}};
    mb_status status = sim_check_limits(sweep->policies, sweep->sizes,
                                        sweep->store == NULL ? 0 : sweep->store->page_size);
    if (status == MB_OK) {
        status = open_runs(&state);
    }
    if (status == MB_OK) {
        source->most_phases = SIM_MAX_ROWS / state.run_count;
        const sim_audience audience = {state.run_count, state.runs, play};
        status = sim_broadcast(source, &audience, sweep->jobs);
    }
    if (status == MB_OK) {
        status = start_report(&state, source->reader, report);
    }
    for (size_t i = 0; i < state.run_count && status == MB_OK; i++) {
        status = report_run(&state.runs[i], source->reader, report, &report->results[i]);
    }
    if (status != MB_OK) {
        sim_report_release(report);
    }
    close_runs(&state);
    return status;
}
