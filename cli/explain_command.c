/* minibase explain: each step of a trace, with the reason for each victim. */
#include "cli/cli.h"
#include "sim/explain/explain.h"
#include "sim/explain/story.h"
#include "sim/html/html.h"

#include <string.h>

static const char help[] =
    "Usage: minibase explain TRACE --policy P[,P]... --frames N [OPTION]...\n"
    "Print each step of a trace: hit or miss, the frames, the victim and the policy's reason.\n"
    "\n"
    "Options:\n"
    "  --policy P       one of 'minibase policies', opt, or a plug-in such as ./mine.so;\n"
    "                   several, as in lru,clock,opt, are compared on the same steps\n"
    "  --frames N       the size of the pool; past 16, a row shows only the frame it uses\n"
    "  --steps A-B      show only these steps; also A- for all from A on, and A for one\n"
    "  --html FILE      also write a page that plays the steps\n"
    "\n" TRACE_OPTIONS_HELP "\n"
    "In the table, > marks the frame that the step uses. Brackets hold the pin count, the dirty\n"
    "flag and what the policy knows of the frame. With several policies, a step has a row for\n"
    "each, and a line marks the first step at which they evict different pages.\n"
    "\n"
    "Examples:\n"
    "  echo 1 2 3 4 1 2 5 1 2 3 4 5 | minibase explain - --policy fifo --frames 3\n"
    "  echo 1 2 3 4 1 2 5 1 2 3 4 5 | minibase explain - --policy lru,clock,opt --frames 3\n";

static const cli_command *const command = &cli_explain_command;

static cli_exit parse_steps(const char *text, explain_options *options)
{
    char first[32];
    const size_t length = strcspn(text, "-");
    if (length == 0 || length >= sizeof first) {
        return CLI_REFUSE(command, "--steps must be like 100-120, 100- or 100, not '%s'", text);
    }
    snprintf(first, sizeof first, "%.*s", (int)length, text);
    options->first_step = cli_number(command, "the start of --steps", first, 1, INT64_MAX, 0);
    const char *const last = text[length] == '\0' ? first : text + length + 1;
    options->last_step = cli_number(command, "the end of --steps", last[0] != '\0' ? last : NULL,
                                    options->first_step, INT64_MAX, UINT64_MAX);
    return CLI_SUCCESS;
}

static cli_exit check_size(const explain_options *options)
{
    const size_t count = options->policies->count;
    if (count > EXPLAIN_MAX_POLICIES) {
        return CLI_REFUSE(command, "--policy takes at most %d policies here, not %zu",
                          EXPLAIN_MAX_POLICIES, count);
    }
    if (options->frames > EXPLAIN_MAX_FRAMES / count) {
        return CLI_REFUSE(command, "with %zu policies, --frames must be at most %zu", count,
                          EXPLAIN_MAX_FRAMES / count);
    }
    return CLI_SUCCESS;
}

static cli_exit explain_policies(const char *path, const trace_options *reading, const char *text,
                                 explain_options options)
{
    sim_policy_list policies;
    mb_status status = sim_policy_list_parse(text, &policies);
    if (status != MB_OK) {
        return cli_finish_call(command, status);
    }
    options.policies = &policies;
    trace_reader *reader = NULL;
    cli_exit code = check_size(&options);
    if (code == CLI_SUCCESS) {
        status = trace_open(&(stream_source){.path = path}, reading, &reader);
        code = cli_finish(status == MB_OK ? explain_trace(reader, &options, stdout) : status);
    }
    trace_close(reader);
    sim_policy_list_release(&policies);
    return code;
}

static cli_exit run(int argc, char **argv)
{
    const char *policy = NULL;
    const char *frames = NULL;
    const char *steps = NULL;
    explain_options options = {.first_step = 1, .last_step = UINT64_MAX};
    trace_options reading = {.warn = cli_message};
    const cli_option table[] = {{"policy", &policy, NULL}, {"frames", &frames, NULL},
                                {"steps", &steps, NULL},   {"html", &options.page_path, NULL},
                                TRACE_OPTIONS(reading),    {0}};
    cli_operands operands;
    cli_parse(command, argc, argv, table, &operands);
    cli_check_operands(command, &operands, 1, 1, "a TRACE, or - for standard input");
    if (policy == NULL || frames == NULL) {
        return CLI_REFUSE(command, "expected --policy and --frames, as in --policy lru --frames 3");
    }
    const bool has_page = options.page_path != NULL;
    options.frames =
        (uint32_t)cli_number(command, has_page ? "with --html, --frames" : "--frames", frames, 1,
                             has_page ? EXPLAIN_PAGE_FRAMES : EXPLAIN_MAX_FRAMES, 0);
    if (steps != NULL && parse_steps(steps, &options) != CLI_SUCCESS) {
        return CLI_WRONG_CALL;
    }
    const char *const path = operands.words[0];
    mb_status status = trace_check_options(path, &reading);
    if (status == MB_OK && has_page) {
        status = html_check_path(options.page_path, path);
    }
    return status == MB_OK ? explain_policies(path, &reading, policy, options)
                           : cli_finish_call(command, status);
}

const cli_command cli_explain_command = {
    "explain", "show each step of a trace, with the reason for each victim", help, run};
