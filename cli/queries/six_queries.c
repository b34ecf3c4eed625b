#include "cli/queries/six_queries.h"

#include "cli/queries/tuple.h"
#include "cli/signals.h"
#include "sim/replay/replay.h"

#include <minibase/heap.h>

const char *const query_names[QUERY_COUNT] = {"scan1", "scan2", "scan3", "join1", "join2", "join3"};

typedef struct query_state {
    query_run *run;
    mb_pool *pool;
    mb_recorder *recorder; /* NULL without a trace */
    mb_heap *outer;
    mb_heap *inner;
} query_state;

/* `status` is what ended the scan's loop. */
static mb_status end_scan(mb_heap_scan *scan, mb_status status)
{
    const mb_status closed = mb_heap_scan_close(scan);
    return status == MB_ERR_NOT_FOUND ? closed : status;
}

/* SELECT * FROM R */
static mb_status scan_outer(const query_state *state)
{
    mb_heap_scan *scan;
    mb_status status = mb_heap_scan_open(state->outer, NULL, &scan);
    for (mb_record record; status == MB_OK;) {
        status = mb_heap_scan_next(scan, &record);
    }
    return end_scan(scan, status);
}

static mb_status match_inner(const query_state *state, const uint8_t *outer_tuple)
{
    mb_heap_scan *scan;
    mb_record inner;
    uint64_t matches = 0;
    mb_status status = mb_heap_scan_open(state->inner, NULL, &scan);
    while (status == MB_OK && (status = mb_heap_scan_next(scan, &inner)) == MB_OK) {
        matches += tuple_joins(outer_tuple, inner.data);
    }
    state->run->joined_rows += matches;
    state->run->advance(state->run->context);
    return end_scan(scan, status);
}

/* SELECT count(*) FROM R, S WHERE R.key = S.key, with a whole scan of S for each row of R. */
static mb_status join(const query_state *state)
{
    state->run->joined_rows = 0;
    mb_heap_scan *scan;
    mb_record outer;
    mb_status status = mb_heap_scan_open(state->outer, NULL, &scan);
    while (status == MB_OK && (status = mb_heap_scan_next(scan, &outer)) == MB_OK) {
        status = match_inner(state, outer.data);
    }
    return end_scan(scan, status);
}

static mb_status run_query(const query_state *state, size_t query)
{
    const sim_counts before = sim_pool_counts(state->pool);
    mb_status status =
        state->recorder != NULL ? mb_recorder_phase(state->recorder, query_names[query]) : MB_OK;
    if (status == MB_OK) {
        status = query < SCAN_QUERIES ? scan_outer(state) : join(state);
    }
    const sim_counts after = sim_pool_counts(state->pool);
    state->run->counts[query] = (sim_counts){
        after.requests - before.requests, after.hits - before.hits, after.writes - before.writes};
    return status;
}

static mb_status start(query_state *state)
{
    const query_run *const run = state->run;
    mb_status status = mb_pool_create(mb_disk_device(run->disk), &run->pool_options, &state->pool);
    if (status == MB_OK && run->trace != NULL) {
        status = mb_recorder_start(state->pool, run->trace, &state->recorder);
    }
    if (state->recorder != NULL) {
        status = signals_guard_file(run->trace); /* a part would replay as if it were whole */
    }
    if (status == MB_OK) {
        status = mb_heap_open(run->disk, state->pool, OUTER_TABLE, &state->outer);
    }
    if (status == MB_OK) {
        status = mb_heap_open(run->disk, state->pool, INNER_TABLE, &state->inner);
    }
    return status;
}

mb_status six_queries_run(query_run *run)
{
    query_state state = {.run = run};
    mb_status status = start(&state);
    for (size_t query = 0; status == MB_OK && query < QUERY_COUNT; query++) {
        status = run_query(&state, query);
    }
    if (state.recorder != NULL) {
        const mb_status stopped = mb_recorder_stop(state.recorder);
        status = status == MB_OK ? stopped : status;
        if (status != MB_OK) {
            (void)remove(run->trace);
        }
        signals_keep_file();
    }
    (void)mb_heap_close(state.inner); /* closing fails only for a temporary file */
    (void)mb_heap_close(state.outer);
    mb_pool_discard(state.pool);
    return status;
}
