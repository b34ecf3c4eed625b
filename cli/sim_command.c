/* minibase sim: replays a trace under several policies and pool sizes, and reports the hits. */
#include "cli/cli.h"
#include "cli/runs.h"
#include "sim/html/html.h"
#include "sim/replay/defaults.h"
#include "sim/replay/plugin.h"
#include "sim/replay/scratch.h"
#include "sim/replay/sweep.h"

/* The smallest that a database file allows, which keeps the scratch file small. */
enum { ON_DISK_PAGE_SIZE = 512 };

/* The command line as it was typed; NULL or false for what was left out. */
typedef struct arguments {
    const char *trace;
    const char *policies;
    const char *sizes;
    const char *output;
    const char *html;
    const char *jobs;
    bool on_disk;
    trace_options reading;
} arguments;

/* What is to be done. What the user left out is settled when the trace has been read. */
typedef struct plan {
    sim_policy_list policies;
    size_t printed_policies; /* the first so many; --html may add `opt` after them */
    sim_size_list sizes;
    sim_output output;
    unsigned jobs;
} plan;

/* ---- Checking the call, before the trace is touched ---- */

static mb_status choose_policies(const arguments *given, const sim_survey *survey, plan *work)
{
    const char *const text =
        given->policies != NULL ? given->policies : sim_default_policies(survey);
    sim_policy_list_release(&work->policies);
    const mb_status status = sim_policy_list_parse(text, &work->policies);
    work->printed_policies = work->policies.count;
    for (size_t i = 0; i < work->policies.count; i++) {
        if (work->policies.choices[i].library != NULL) {
            sim_plugin_hint_on_crash();
        }
    }
    if (status != MB_OK || given->html == NULL ||
        sim_policy_list_find_opt(&work->policies) != NULL) {
        return status;
    }
    return sim_policy_list_append(&work->policies, "opt"); /* the page always shows the ceiling */
}

static mb_status make_plan(const arguments *given, plan *work)
{
    mb_status status = sim_output_parse(given->output, &work->output);
    if (status == MB_OK) {
        status = trace_check_options(given->trace, &given->reading);
    }
    if (status == MB_OK && given->sizes != NULL) {
        status = sim_size_list_parse(given->sizes, &work->sizes);
    }
    if (status == MB_OK) {
        status = choose_policies(given, &(sim_survey){0}, work);
    }
    if (status == MB_OK) {
        status =
            sim_check_limits(&work->policies, &work->sizes, given->on_disk ? ON_DISK_PAGE_SIZE : 0);
    }
    if (status == MB_OK && given->html != NULL) {
        status = html_check_path(given->html, given->trace);
    }
    return status;
}

/* ---- Reporting ---- */

static cli_exit print_results(const arguments *given, const plan *work, const char *trace,
                              const sim_report *report)
{
    /* Results are in order of policy, so a shorter list makes a report of the first ones. */
    const sim_policy_list policies = {work->policies.choices, work->printed_policies};
    sim_report printed = *report;
    printed.policies = &policies;

    /* The page comes first, because `| head` or a pager may end the process within the report. */
    cli_exit code = CLI_SUCCESS;
    if (given->html != NULL && sim_report_has_success(&printed)) {
        code = cli_finish(html_write_chart(given->html, trace, report));
    }
    return cli_print_report(&printed, work->output) == CLI_SUCCESS ? code : CLI_FAILURE;
}

/* ---- The work ---- */

/* Reads the trace to its end first, if `opt` or a default depends on that. */
static mb_status complete_plan(const arguments *given, sim_source *source, sim_survey *survey,
                               plan *work)
{
    survey->wants_future = sim_policy_list_find_opt(&work->policies) != NULL;
    if (!survey->wants_future && given->sizes != NULL) {
        return MB_OK;
    }
    const mb_status status = sim_source_look_ahead(source, survey);
    if (status != MB_OK) {
        return status;
    }
    if (given->sizes == NULL) {
        sim_default_sizes(survey, &work->sizes);
    }
    return given->policies == NULL ? choose_policies(given, survey, work) : MB_OK;
}

static cli_exit simulate(const arguments *given, plan *work)
{
    mb_disk *disk = NULL;
    sim_source source = {.progress = cli_progress};
    sim_survey survey = {0};
    sim_report report = {0};

    mb_status status =
        trace_open(&(stream_source){.path = given->trace}, &given->reading, &source.reader);
    if (status == MB_OK && given->on_disk) {
        status = sim_scratch_disk(&(mb_disk_options){.page_size = ON_DISK_PAGE_SIZE}, &disk);
    }
    if (status == MB_OK) {
        status = complete_plan(given, &source, &survey, work);
    }
    if (status == MB_OK) {
        const sim_sweep sweep = {.policies = &work->policies,
                                 .sizes = &work->sizes,
                                 .future = &survey.future,
                                 .jobs = work->jobs,
                                 .store = disk == NULL ? NULL : mb_disk_device(disk)};
        status = sim_sweep_run(&sweep, &source, &report);
    }
    cli_progress_end();
    const cli_exit code = status == MB_OK
                              ? print_results(given, work, trace_name(source.reader), &report)
                              : cli_finish(status);
    sim_report_release(&report);
    sim_survey_release(&survey);
    trace_close(source.reader);
    sim_source_release(&source);
    mb_disk_discard(disk);
    return code;
}

static cli_exit run(int argc, char **argv)
{
    const cli_command *const command = &cli_sim_command;
    arguments given = {.reading = {.warn = cli_message}};
    const cli_option options[] = {
        {"policy", &given.policies, NULL}, {"frames", &given.sizes, NULL},
        {"output", &given.output, NULL},   {"html", &given.html, NULL},
        {"jobs", &given.jobs, NULL},       {"on-disk", NULL, &given.on_disk},
        TRACE_OPTIONS(given.reading),      {NULL, NULL, NULL}};
    cli_operands operands;
    cli_parse(command, argc, argv, options, &operands);
    cli_check_operands(command, &operands, 1, 1, "a TRACE, or - for standard input");
    given.trace = operands.words[0];

    plan work = {.jobs = cli_jobs(command, given.jobs)};
    const mb_status status = make_plan(&given, &work);
    const cli_exit code =
        status == MB_OK ? simulate(&given, &work) : cli_finish_call(command, status);
    sim_policy_list_release(&work.policies);
    return code;
}

static const char help[] =
    "Usage: minibase sim TRACE [OPTION]...\n"
    "Replays a trace of page requests on the buffer manager, under each policy at each pool\n"
    "size, and reports the hits. Without --frames, the sizes are chosen to suit the trace.\n"
    "\n"
    "  --policy P,P     names from 'minibase policies', opt, or plug-ins such as ./mine.so;\n"
    "                   parameters follow colons: lru-k:k=3:as=LABEL (default: the usual\n"
    "                   policies, and opt)\n"
    "  --frames N,N     pool sizes, each from 1 to 16777216\n"
    "  --output O       table (the default), csv, json or rates\n"
    "  --html FILE      also write a page with a chart, which always shows opt\n"
    "  --on-disk        replay against a temporary database file in TMPDIR, and check the\n"
    "                   contents of each page that is pinned\n"
    "  --jobs N         use at most N threads (default: one for each core)\n"
    "\n" TRACE_OPTIONS_HELP "\n"
    "Examples:\n"
    "  echo 1 2 3 4 1 2 5 1 2 3 4 5 | minibase sim -\n"
    "  minibase sim OLTP.lis.zst --policy lru,arc,opt --frames 1000,5000 --output csv\n";

const cli_command cli_sim_command = {"sim", "replay a trace, and compare policies' hit rates", help,
                                     run};
