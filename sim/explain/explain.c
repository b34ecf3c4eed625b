#include "sim/explain/explain.h"

#include "base/compiler.h"
#include "sim/explain/story.h"
#include "sim/explain/summary.h"
#include "sim/explain/words.h"
#include "sim/replay/request_source.h"

#include <inttypes.h>

/* A long table is printed in parts, so that memory stays flat and a pager starts at once. */
enum { STEPS_IN_A_PART = 1000 };

typedef struct session {
    const explain_options *options;
    trace_reader *reader;
    FILE *output;
    sim_source source;
    sim_survey survey; /* for `opt` */
    explain_comparison comparison;
    explain_table table;
    json_t *story;           /* NULL unless a page is wanted */
    uint64_t steps;          /* that succeeded */
    uint64_t shown_steps;    /* among them */
    uint32_t phases;         /* begun so far; the reader may be further ahead */
    const char *phase;       /* under way; "" before the first `phase` line */
    const char *shown_phase; /* the latest that a row has named */
    bool has_title;          /* it has been printed */
    bool reached_end;        /* of the trace */
    bool overflows_page;
} session;

static void add_columns(explain_table *table, uint32_t frames)
{
    explain_table_add_column(table, "Step")->is_number = true;
    explain_table_add_column(table, "Phase");
    explain_table_add_column(table, "Reference");
    explain_table_add_column(table, "Policy");
    explain_add_pool_columns(table, frames, NULL);
    explain_table_add_column(table, "Reason");
}

/* The step's number, phase and reference stand only in the first of its rows. */
static void add_step_cells(session *run, const explain_step *step, bool is_first_row)
{
    char line[EXPLAIN_LINE_SIZE];
    if (is_first_row) {
        explain_table_add_cell(&run->table, "%" PRIu64, step->number);
    } else {
        explain_table_add_cell(&run->table, "%s", "");
    }
    explain_table_add_cell(&run->table, "%s", run->phase != run->shown_phase ? run->phase : "");
    explain_table_add_cell(&run->table, "%s",
                           is_first_row ? explain_request_line(run->reader, step->request, line)
                                        : "");
    run->shown_phase = run->phase;
}

static void add_rows(session *run)
{
    const explain_comparison *const comparison = &run->comparison;
    if (comparison->first_difference == run->steps) {
        explain_table_add_remark(&run->table, "----  first difference  ----");
    }
    for (size_t i = 0; i < comparison->count; i++) {
        const explain_side *const side = &comparison->sides[i];
        const explain_step *const step = &side->stepper.step;
        add_step_cells(run, step, i == 0);
        explain_table_add_cell(&run->table, "%s", comparison->count > 1 ? side->policy->label : "");
        explain_add_pool_cells(&run->table, run->options->frames, run->reader, step);
        explain_table_add_cell(&run->table, "%s", step->reason);
    }
    run->shown_steps++;
}

static mb_status print_rows(session *run)
{
    if (!run->has_title) {
        explain_print_title(&run->comparison, run->options->frames, run->output);
        run->has_title = true;
    }
    return explain_table_flush(&run->table, run->output);
}

static mb_status apply(session *run, const trace_request *request, bool narrates)
{
    const mb_status status = explain_comparison_apply(&run->comparison, request, narrates);
    if (status != MB_OK) {
        sim_replay_locate(run->reader, request, mb_last_error());
    }
    return status;
}

static mb_status start_phase(session *run, const trace_request *request)
{
    if (request->page == TRACE_WARM_UP) {
        run->phase = "warm-up";
    } else {
        run->phase = trace_phase_name(run->reader, (uint32_t)request->page);
        run->phases = MB_MAX(run->phases, (uint32_t)request->page + 1);
    }
    return apply(run, request, false);
}

static mb_status prepare_story(session *run)
{
    const uint64_t limit = explain_story_max_steps(run->options->frames, run->comparison.count);
    const uint64_t first = run->options->first_step;
    if (run->shown_steps == limit) {
        run->overflows_page = true;
        return MB_FAIL(
            MB_ERR_NO_SPACE,
            "%s: too long for a page, which holds %" PRIu64
            " steps at this pool size%s; choose a part, such as --steps %" PRIu64 "-%" PRIu64,
            trace_name(run->reader), limit,
            run->comparison.count > 1 ? " and number of policies" : "", first, first + limit - 1);
    }
    return run->shown_steps > 0
               ? MB_OK
               : explain_story_add(run->story, false, &run->comparison, run->reader, run->phase);
}

static mb_status take_step(session *run, const trace_request *request)
{
    const bool is_shown = run->steps + 1 >= run->options->first_step;
    mb_status status = is_shown && run->story != NULL ? prepare_story(run) : MB_OK;
    if (status == MB_OK) {
        status = apply(run, request, is_shown);
    }
    if (status != MB_OK) {
        return status;
    }
    run->steps++;
    if (!is_shown) {
        return MB_OK;
    }
    add_rows(run);
    /* With a page, the rows wait until it is known that they fit it. */
    if (run->story != NULL) {
        return explain_story_add(run->story, true, &run->comparison, run->reader, run->phase);
    }
    return run->shown_steps % STEPS_IN_A_PART == 0 ? print_rows(run) : MB_OK;
}

static mb_status replay(session *run)
{
    mb_status status = MB_OK;
    while (status == MB_OK && run->steps < run->options->last_step) {
        trace_request next;
        size_t count;
        status = sim_source_read(&run->source, &next, 1, &count);
        run->reached_end = status == MB_OK && count == 0;
        if (status != MB_OK || run->reached_end) {
            break;
        }
        status = next.verb == TRACE_PHASE ? start_phase(run, &next) : take_step(run, &next);
    }
    if (status == MB_OK && run->shown_steps == 0) {
        return MB_FAIL(MB_ERR_NOT_FOUND, "%s: there is no step %" PRIu64 "; the last is %" PRIu64,
                       trace_name(run->reader), run->options->first_step, run->steps);
    }
    return status;
}

static mb_status print_ending(session *run)
{
    mb_status status = print_rows(run);
    if (status == MB_OK && run->options->frames > EXPLAIN_SMALL_POOL) {
        status = explain_print_frames(&run->comparison, run->reader, run->output);
    }
    if (status == MB_OK && run->comparison.count > 1) {
        explain_print_difference(&run->comparison, run->reader, run->steps, run->output);
    }
    if (status == MB_OK) {
        explain_print_counts(&run->comparison, run->reader, run->phases, run->reached_end,
                             run->output);
    }
    /* Before any message, in case both streams go to one place. */
    return fflush(run->output) == 0 ? status : MB_FAIL_ERRNO("cannot write the table");
}

static mb_status replay_and_report(session *run)
{
    const mb_status replayed = replay(run);
    if (run->shown_steps == 0 || run->overflows_page) {
        return replayed;
    }
    /* The page comes first, because `| head` or a pager may end the process within the table. */
    const mb_status status =
        replayed == MB_OK && run->story != NULL
            ? explain_story_write(run->story, &run->comparison, run->options->page_path)
            : replayed;
    const mb_status printed = print_ending(run);
    return printed != MB_OK ? printed : status;
}

static mb_status begin(session *run)
{
    const explain_options *const options = run->options;
    add_columns(&run->table, options->frames);
    run->source = (sim_source){.reader = run->reader, .defers_failure = true};
    run->survey.wants_future = sim_policy_list_find_opt(options->policies) != NULL;
    mb_status status =
        run->survey.wants_future ? sim_source_look_ahead(&run->source, &run->survey) : MB_OK;
    if (status == MB_OK) {
        status = explain_comparison_open(&run->comparison, options->policies, options->frames,
                                         &run->survey.future);
    }
    if (status == MB_OK && options->page_path != NULL) {
        status = explain_story_create(trace_name(run->reader), &run->comparison, &run->story);
    }
    return status;
}

mb_status explain_trace(trace_reader *reader, const explain_options *options, FILE *output)
{
    session run = {.options = options, .reader = reader, .output = output, .phase = ""};
    mb_status status = begin(&run);
    if (status == MB_OK) {
        status = replay_and_report(&run);
    }
    json_decref(run.story);
    explain_table_release(&run.table);
    explain_comparison_close(&run.comparison);
    sim_survey_release(&run.survey);
    sim_source_release(&run.source);
    return status;
}
