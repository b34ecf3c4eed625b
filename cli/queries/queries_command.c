/* minibase queries: the experiment of Berkeley's CS186, on heap files and the buffer manager. */
#include "base/compiler.h"
#include "base/error.h"
#include "cli/cli.h"
#include "cli/queries/experiment.h"
#include "cli/queries/table_load.h"
#include "cli/runs.h"
#include "input/path.h"
#include "sim/replay/scratch.h"
#include "sim/replay/sweep.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <string.h>

static const char help[] =
    "Usage: minibase queries [R S] [OPTION]...\n"
    "Loads two tables (CSV files) into heap files with 8 KiB pages. Then, for each policy and\n"
    "pool size, starts from an empty pool, scans R three times, and three times joins R and S\n"
    "by nested loops, a row at a time. Without R and S it makes two tables of 2400 rows.\n"
    "\n"
    "  --key K          the column to join on: a number from 1, or a name in the header;\n"
    "                   K,K gives one for R and one for S (default: 2)\n"
    "  --header yes|no  whether the tables have a header row (default: detected)\n"
    "  --policy P,P     as for sim, but not opt (default: clock,lru,mru,2q)\n"
    "  --frames N,N     pool sizes (default: 16,32,64,96)\n"
    "  --output O       table (the default), csv, json or rates\n"
    "  --record TRACE   write the pins to a new file, for sim; they are the same for every\n"
    "                   policy and size, so one trace replays all the runs\n"
    "  --jobs N         use at most N threads (default: one for each core)\n"
    "\n"
    "Example:\n"
    "  minibase queries --policy lru,mru --frames 16,32 --record six.trace\n";

enum { TABLE_COUNT = 2, LOADING_FRAMES = 64 };

/* A join takes some nanoseconds for each pair of rows, so this many take minutes for each run. */
#define MAX_PAIRS UINT64_C(10000000000)
#define MAX_ROWS UINT64_C(10000000)

static const char *const table_names[TABLE_COUNT] = {OUTER_TABLE, INNER_TABLE};

/* The command line as it was typed; NULL for what was left out. */
typedef struct arguments {
    const char *paths[TABLE_COUNT];
    const char *key;
    const char *header;
    const char *policies;
    const char *sizes;
    const char *output;
    const char *trace;
    const char *jobs;
} arguments;

typedef struct plan {
    table_settings settings[TABLE_COUNT];
    sim_policy_list policies;
    sim_size_list sizes;
    sim_output output;
    unsigned jobs;
} plan;

/* ---- Checking the call ---- */

/* --key is one column for both tables, or two with a comma between them. */
static mb_status parse_tables(const arguments *given, plan *work)
{
    const char *const key = given->key != NULL ? given->key : "2";
    const char *const comma = strchr(key, ',');
    const text_word keys[TABLE_COUNT] = {word_from_text(key, strcspn(key, ",")),
                                         word_from_string(comma != NULL ? comma + 1 : key)};
    mb_status status = MB_OK;
    for (size_t table = 0; table < TABLE_COUNT && status == MB_OK; table++) {
        status = table_set_header(&work->settings[table], given->header);
        if (status == MB_OK) {
            status = table_choose(&work->settings[table], TABLE_KEY, "--key", keys[table]);
        }
    }
    return status;
}

/* The recorder would refuse it too, but only when the tables have been loaded. */
static mb_status check_trace(const char *path)
{
    if (path[0] == '\0' || strcmp(path, "-") == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--record needs a file; the report has standard output");
    }
    if (path_can_create(path)) {
        return MB_OK;
    }
    return errno == EEXIST
               ? MB_FAIL(MB_ERR_EXISTS, "%s exists already, and --record never overwrites", path)
               : MB_FAIL_ERRNO("%s: cannot create the trace", path);
}

static mb_status parse_runs(const arguments *given, plan *work)
{
    mb_status status = sim_output_parse(given->output, &work->output);
    if (status == MB_OK) {
        status =
            sim_size_list_parse(given->sizes != NULL ? given->sizes : "16,32,64,96", &work->sizes);
    }
    if (status == MB_OK) {
        status = sim_policy_list_parse(
            given->policies != NULL ? given->policies : "clock,lru,mru,2q", &work->policies);
    }
    if (status == MB_OK && sim_policy_list_find_opt(&work->policies) != NULL) {
        status = MB_FAIL(MB_ERR_ARGUMENT, "opt needs the future: use --record TRACE, and then "
                                          "'minibase sim TRACE --policy opt'");
    }
    if (status == MB_OK) {
        status = sim_check_limits(&work->policies, &work->sizes, TABLE_PAGE_SIZE);
    }
    return status == MB_OK && given->trace != NULL ? check_trace(given->trace) : status;
}

static cli_exit make_plan(const arguments *given, plan *work)
{
    const cli_command *const command = &cli_queries_command;
    if (given->paths[0] == NULL && given->header != NULL) {
        return CLI_REFUSE(command, "--header needs the files R and S");
    }
    if (given->paths[0] != NULL && strcmp(given->paths[0], "-") == 0 &&
        strcmp(given->paths[1], "-") == 0) {
        return CLI_REFUSE(command, "only one of R and S can be standard input");
    }
    work->jobs = cli_jobs(command, given->jobs);
    const mb_status status = parse_tables(given, work);
    return cli_finish_call(command, status == MB_OK ? parse_runs(given, work) : status);
}

/* ---- The work ---- */

static mb_status fill_table(const arguments *given, const plan *work, size_t table, mb_heap *heap,
                            mb_heap_counters sizes[TABLE_COUNT])
{
    const table_settings *const settings = &work->settings[table];
    const stream_source source = {.path = given->paths[table]};
    const uint64_t max_rows =
        table == 0 ? MAX_ROWS : MB_MIN(MAX_PAIRS / sizes[0].records, MAX_ROWS);
    const mb_status status = source.path == NULL
                                 ? table_generate(table_names[table], settings, heap)
                                 : table_load(&source, settings, max_rows, heap);
    return status == MB_OK ? mb_heap_get_counters(heap, &sizes[table]) : status;
}

/* The pages are flushed for the runs' pools to read, but a scratch file needs no sync. */
static mb_status load_tables(const arguments *given, const plan *work, mb_disk *disk,
                             mb_heap_counters sizes[TABLE_COUNT])
{
    mb_pool *pool;
    mb_status status =
        mb_pool_create(mb_disk_device(disk), &(mb_pool_options){.frames = LOADING_FRAMES}, &pool);
    for (size_t table = 0; status == MB_OK && table < TABLE_COUNT; table++) {
        mb_heap *heap;
        status = mb_heap_create(disk, pool, table_names[table], &heap);
        if (status == MB_OK) {
            status = fill_table(given, work, table, heap, sizes);
        }
        (void)mb_heap_close(heap); /* it fails only for a temporary file */
    }
    if (status == MB_OK) {
        status = mb_pool_flush_all(pool);
    }
    mb_pool_discard(pool);
    return status;
}

/* The summary is for people, so it keeps out of the outputs that programs read. */
static void print_summary(const plan *work, const mb_heap_counters sizes[TABLE_COUNT],
                          uint64_t joined_rows)
{
    const bool is_table = work->output == SIM_OUTPUT_TABLE;
    FILE *const summary = is_table ? stdout : stderr;
    for (size_t table = 0; table < TABLE_COUNT; table++) {
        fprintf(summary, "%s: %" PRIu64 " row%s in %" PRIu64 " pages. ", table_names[table],
                sizes[table].records, sim_plural(sizes[table].records), sizes[table].pages);
    }
    fprintf(summary, "Join: %" PRIu64 " row%s.\n%s", joined_rows, sim_plural(joined_rows),
            is_table ? "\n" : "");
}

static cli_exit carry_out(const arguments *given, const plan *work)
{
    query_experiment experiment = {.trace = given->trace, .jobs = work->jobs};
    mb_heap_counters sizes[TABLE_COUNT] = {0};
    sim_report report = {0};
    uint64_t joined_rows = 0;
    mb_status status =
        sim_scratch_disk(&(mb_disk_options){.page_size = TABLE_PAGE_SIZE}, &experiment.disk);
    if (status == MB_OK) {
        status = load_tables(given, work, experiment.disk, sizes);
    }
    if (status == MB_OK) {
        status = sim_report_init(&report, &work->policies, &work->sizes, query_names, QUERY_COUNT);
    }
    if (status == MB_OK) {
        experiment.outer_rows = sizes[0].records;
        status = experiment_run(&experiment, &report, &joined_rows);
    }
    cli_progress_end();
    if (status == MB_OK && sim_report_has_success(&report)) {
        print_summary(work, sizes, joined_rows);
    }
    const cli_exit code =
        status == MB_OK ? cli_print_report(&report, work->output) : cli_finish(status);
    sim_report_release(&report);
    mb_disk_discard(experiment.disk);
    return code;
}

static cli_exit run(int argc, char **argv)
{
    const cli_command *const command = &cli_queries_command;
    arguments given = {0};
    const cli_option options[] = {
        {"key", &given.key, NULL},         {"header", &given.header, NULL},
        {"policy", &given.policies, NULL}, {"frames", &given.sizes, NULL},
        {"output", &given.output, NULL},   {"record", &given.trace, NULL},
        {"jobs", &given.jobs, NULL},       {NULL, NULL, NULL}};
    cli_operands operands;
    cli_parse(command, argc, argv, options, &operands);
    if (operands.count > 0) {
        cli_check_operands(command, &operands, 2, 2, "both R and S, or neither");
        given.paths[0] = operands.words[0];
        given.paths[1] = operands.words[1];
    }
    plan work = {0};
    cli_exit code = make_plan(&given, &work);
    if (code == CLI_SUCCESS) {
        code = carry_out(&given, &work);
    }
    sim_policy_list_release(&work.policies);
    return code;
}

const cli_command cli_queries_command = {
    .name = "queries",
    .summary = "scan and join two tables, and compare policies' hit rates",
    .help = help,
    .run = run,
};
