/* The minibase program: finds the command and runs it. */
#include "base/compiler.h"
#include "cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const cli_command *const commands[] = {
    &cli_sim_command,   &cli_explain_command, &cli_policies_command, &cli_verify_command,
    &cli_shell_command, &cli_sample_command,  &cli_db_command,       &cli_heap_command,
    &cli_btree_command, &cli_queries_command,
};

static void print_help(FILE *stream)
{
    fputs("Usage: minibase COMMAND [ARGUMENT]...\n"
          "A disk-space manager, a buffer manager and replacement policies, to use and to study.\n"
          "\nCommands:\n",
          stream);
    for (size_t i = 0; i < MB_COUNT_OF(commands); i++) {
        fprintf(stream, "  %-10s%s\n", commands[i]->name, commands[i]->summary);
    }
    fputs("\nOptions:\n"
          "  --help     show this text; after a command, its options and an example\n"
          "  --version  show the release\n"
          "\nExample:\n"
          "  echo 1 2 3 4 1 2 5 1 2 3 4 5 | minibase explain - --policy fifo --frames 3\n"
          "\nExit status: 0 for success, 1 for a failure, 2 for a wrong call.\n",
          stream);
}

static cli_exit run(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return CLI_WRONG_CALL;
    }
    const char *const word = argv[1];
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
        print_help(stdout);
        return CLI_SUCCESS;
    }
    if (strcmp(word, "--version") == 0) {
        printf("minibase %s\n", mb_version());
        return CLI_SUCCESS;
    }
    for (size_t i = 0; i < MB_COUNT_OF(commands); i++) {
        if (strcmp(word, commands[i]->name) == 0) {
            return commands[i]->run(argc - 1, argv + 1);
        }
    }
    return CLI_REFUSE(NULL, "unknown %s '%s'", word[0] == '-' ? "option" : "command", word);
}

/* The next file to be opened would take the number of a closed standard stream, and be read or
 * written in its place. What fills the gap is open the wrong way round, so its use still fails. */
static bool fill_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0 &&
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) != stream) {
            return false;
        }
    }
    return true;
}

int main(int argc, char **argv)
{
    if (!fill_closed_streams()) {
        return (int)CLI_FAIL("/dev/null: cannot open: %s", strerror(errno));
    }
    /* A limit on file size then fails the write, which is reported, instead of killing us. */
    if (signal(SIGXFSZ, SIG_IGN) == SIG_ERR) {
        return (int)CLI_FAIL("cannot ignore SIGXFSZ");
    }
    return (int)cli_flush_output(run(argc, argv));
}
