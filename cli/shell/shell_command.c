/* minibase shell: GET, SET, PIN and UNPIN on a table of records, through the buffer manager. */
#include "base/error.h"
#include "cli/cli.h"
#include "cli/shell/database_table.h"
#include "cli/shell/dialogue.h"
#include "cli/signals.h"
#include "sim/replay/policy_choice.h"

#include <stdio.h>

enum { MAX_FRAMES = 1000000 };

typedef struct shell_arguments {
    uint64_t frames;
    const char *directory;
    const char *database;
    const char *policy;
} shell_arguments;

static void read_arguments(int argc, char **argv, shell_arguments *arguments)
{
    const cli_command *const command = &cli_shell_command;
    const cli_option options[] = {{"dir", &arguments->directory, NULL},
                                  {"db", &arguments->database, NULL},
                                  {"policy", &arguments->policy, NULL},
                                  {NULL, NULL, NULL}};
    cli_operands operands;
    cli_parse(command, argc, argv, options, &operands);
    cli_check_table(command, arguments->directory, arguments->database);
    cli_check_operands(command, &operands, 1, 1, "the number of FRAMES");
    arguments->frames = cli_number(command, "FRAMES", operands.words[0], 1, MAX_FRAMES, 0);
}

static cli_exit choose_policy(const char *text, sim_policy_choice *choice)
{
    const mb_status status = sim_policy_choose(text != NULL ? text : "round-robin", choice);
    if (status == MB_OK && sim_policy_needs_future(choice)) {
        return CLI_REFUSE(&cli_shell_command,
                          "opt must know every request in advance, so the shell cannot use it");
    }
    return cli_finish_call(&cli_shell_command, status);
}

static mb_status open_table(const shell_arguments *arguments, mb_device **table)
{
    const mb_block_options shape = {.record_size = SHELL_RECORD_SIZE,
                                    .records_per_block = SHELL_BLOCK_RECORDS};
    const char *const directory =
        arguments->directory != NULL ? arguments->directory : SHELL_DEFAULT_DIRECTORY;
    const mb_status status = arguments->database != NULL
                                 ? shell_database_open(arguments->database, table)
                                 : mb_block_device_open(directory, &shape, table);
    if (status == MB_ERR_NOT_FOUND) {
        return MB_FAIL(status, "%s; 'minibase sample' makes a table", mb_last_error());
    }
    return status;
}

static cli_exit run_session(mb_device *table, const mb_pool_options *options)
{
    shell_session *session = NULL;
    mb_status status = signals_catch_in_dialogue();
    if (status == MB_OK) {
        status = shell_session_open(table, options, &session);
    }
    if (status != MB_OK) {
        return cli_finish(status);
    }

    /* However the dialogue ends, saving comes before telling why. */
    status = shell_converse(session);
    char reason[MB_ERROR_SIZE];
    snprintf(reason, sizeof reason, "%s", mb_last_error());
    const bool is_saved = shell_session_close(session) == MB_OK;
    if (status != MB_OK && !signals_caught()) {
        return CLI_FAIL("%s", reason);
    }
    return is_saved ? CLI_SUCCESS : CLI_FAILURE;
}

static cli_exit run(int argc, char **argv)
{
    shell_arguments arguments = {0};
    sim_policy_choice policy = {0};
    mb_device *table = NULL;
    read_arguments(argc, argv, &arguments);
    cli_exit code = choose_policy(arguments.policy, &policy);
    if (code == CLI_SUCCESS) {
        code = cli_finish(open_table(&arguments, &table));
    }
    if (code == CLI_SUCCESS) {
        const mb_pool_options options =
            sim_policy_pool_options(&policy, (uint32_t)arguments.frames, NULL);
        code = run_session(table, &options);
    }
    mb_device_close(table);
    sim_policy_release(&policy);
    if (code == CLI_SUCCESS) {
        signals_pass_on();
    }
    return code;
}

const cli_command cli_shell_command = {
    .name = "shell",
    .summary = "get, set, pin and unpin records, and watch the frames",
    .help =
        "Usage: minibase shell FRAMES [--dir DIR | --db FILE] [--policy P]\n"
        "Answers each command on standard input with one line, through a pool of FRAMES frames\n"
        "(1 to 1000000). A block has 100 records of 40 bytes; both are numbered from 1.\n"
        "\nOptions:\n"
        "  --dir DIR   the directory of block files F1, F2, ... or F1.txt, F2.txt, ...\n"
        "              (default: " SHELL_DEFAULT_DIRECTORY ")\n"
        "  --db FILE   a database that 'minibase sample --db' made\n"
        "  --policy P  one that 'minibase policies' lists, or a plug-in such as ./mine.so\n"
        "              (default: round-robin)\n"
        "\nCommands:\n"
        "  GET k, SET k \"40 bytes\"  read or change record k\n"
        "  PIN b, UNPIN b           keep block b in memory, or let it be evicted again\n"
        "  SHOW, STATS              list the frames, or the counters\n"
        "  FLUSH, HELP, EXIT, QUIT  EXIT and QUIT write the dirty blocks, as FLUSH does\n"
        "\nExample:\n"
        "  minibase sample\n"
        "  echo GET 430 | minibase shell 3\n",
    .run = run,
};
