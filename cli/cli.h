/* What the commands of the minibase program share: their table, options, messages and exit codes.
 */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <minibase/base.h>

typedef enum cli_exit { CLI_SUCCESS = 0, CLI_FAILURE = 1, CLI_WRONG_CALL = 2 } cli_exit;

typedef struct cli_command {
    const char *name;
    const char *summary; /* one line for `minibase --help` */
    const char *help;    /* all of `minibase NAME --help`: usage, options and an example */
    cli_exit (*run)(int argc, char **argv); /* argv[0] is the command's name */
} cli_command;

extern const cli_command cli_btree_command;
extern const cli_command cli_db_command;
extern const cli_command cli_explain_command;
extern const cli_command cli_heap_command;
extern const cli_command cli_policies_command;
extern const cli_command cli_queries_command;
extern const cli_command cli_sample_command;
extern const cli_command cli_shell_command;
extern const cli_command cli_sim_command;
extern const cli_command cli_verify_command;

/* A long option. It has either a value or a flag, which must start as NULL or false.
 *
 * Users may abbreviate a name, and what worked in one release must work in the next. So a release
 * adds its options at the end of a table, after an entry whose name is "". Those before such an
 * entry keep all their abbreviations. */
typedef struct cli_option {
    const char *name;
    const char **value;
    bool *flag;
} cli_option;

typedef struct cli_operands {
    char **words; /* within argv */
    int count;
} cli_operands;

/* The next five do not return from a wrong call, but print why it is wrong and exit with
 * CLI_WRONG_CALL. So call them before anything is allocated. */

/* Reads the options, which end with a NULL name and may stand anywhere, and leaves what remains in
 * `operands`. It also exits after --help and --version. */
void cli_parse(const cli_command *command, int argc, char **argv, const cli_option *options,
               cli_operands *operands);

/* Checks that there are from `minimum` to `maximum` operands; `names` reads like "DB and NAME". */
void cli_check_operands(const cli_command *command, const cli_operands *operands, int minimum,
                        int maximum, const char *names);

/* Refuses "-" as the path of a database, and a name that no file in one can have. Each may be NULL.
 */
void cli_check_database(const cli_command *command, const char *path, const char *name);

/* Checks --dir and --db, of which one or both must be NULL. */
void cli_check_table(const cli_command *command, const char *directory, const char *database);

/* The whole number in `text`, or `preset` if that is NULL. `what` names it, as in "--frames". */
uint64_t cli_number(const cli_command *command, const char *what, const char *text,
                    uint64_t minimum, uint64_t maximum, uint64_t preset);

/* Prints "minibase: ..." on standard error. */
void cli_message(const char *format, ...) MB_PRINTF(1, 2);

/* Tells the user to try the command's --help, or for NULL, the program's. */
void cli_point_to_help(const cli_command *command);

#define CLI_FAIL(...) (cli_message(__VA_ARGS__), (cli_exit)CLI_FAILURE)
#define CLI_REFUSE(command, ...)                                                                   \
    (cli_message(__VA_ARGS__), cli_point_to_help(command), (cli_exit)CLI_WRONG_CALL)

/* The exit code for a status; a failure prints mb_last_error(). */
static inline cli_exit cli_finish(mb_status status)
{
    return status == MB_OK ? CLI_SUCCESS : CLI_FAIL("%s", mb_last_error());
}

/* The same for a status that judged the command line: MB_ERR_ARGUMENT is then a wrong call. */
static inline cli_exit cli_finish_call(const cli_command *command, mb_status status)
{
    return status == MB_ERR_ARGUMENT ? CLI_REFUSE(command, "%s", mb_last_error())
                                     : cli_finish(status);
}

/* Flushes standard output, and turns success into failure if any of it was lost. */
cli_exit cli_flush_output(cli_exit code);

/* Shows "label: 37%" on standard error, or the count if `total` is 0 for unknown. It shows nothing
 * unless that is a terminal, and nothing in the first half second. For one thread at a time; each
 * call reads the clock. */
void cli_progress(const char *label, uint64_t done, uint64_t total);

/* Wipes the progress line. Call it before printing results; messages do so themselves. */
void cli_progress_end(void);

#endif
