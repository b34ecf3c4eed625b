/* The command line: long options in the GNU manner, operands and numbers. */
#include "cli/cli.h"
#include "input/word.h"

#include <assert.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OPTIONS = 32, OPTION_HELP = 'h', OPTION_VERSION = 256, FIRST_OWN_OPTION };

static cli_exit take_option(const cli_command *command, const cli_option *option)
{
    if (option->flag != NULL) {
        *option->flag = true;
    } else if (*option->value != NULL) {
        return CLI_REFUSE(command, "--%s is given twice", option->name);
    } else {
        *option->value = optarg;
    }
    return CLI_SUCCESS;
}

/* getopt leaves the option that it stumbled over in `optopt`, or 0 for a long one it does not know.
 */
static cli_exit refuse_option(const cli_command *command, int found, const char *word)
{
    if (found == ':') {
        return CLI_REFUSE(command, "%s needs a value", word);
    }
    if (optopt >= OPTION_VERSION || optopt == OPTION_HELP) {
        return CLI_REFUSE(command, "%.*s takes no value", (int)strcspn(word, "="), word);
    }
    if (optopt != 0) {
        return CLI_REFUSE(command, "unknown option -%c", optopt);
    }
    return CLI_REFUSE(command, "unknown or ambiguous option %s", word);
}

void cli_parse(const cli_command *command, int argc, char **argv, const cli_option *options,
               cli_operands *operands)
{
    struct option table[MAX_OPTIONS + 3] = {{"help", no_argument, NULL, OPTION_HELP},
                                            {"version", no_argument, NULL, OPTION_VERSION}};
    for (int i = 0; options[i].name != NULL; i++) {
        assert(i < MAX_OPTIONS);
        const int argument = options[i].flag != NULL ? no_argument : required_argument;
        table[i + 2] = (struct option){options[i].name, argument, NULL, FIRST_OWN_OPTION + i};
    }

    for (int found; (found = getopt_long(argc, argv, ":h", table, NULL)) != -1;) {
        if (found == OPTION_HELP) {
            fputs(command->help, stdout);
            exit((int)cli_flush_output(CLI_SUCCESS));
        }
        if (found == OPTION_VERSION) {
            printf("minibase %s\n", mb_version());
            exit((int)cli_flush_output(CLI_SUCCESS));
        }
        if (found < FIRST_OWN_OPTION) {
            exit((int)refuse_option(command, found, argv[optind - 1]));
        }
        if (take_option(command, &options[found - FIRST_OWN_OPTION]) != CLI_SUCCESS) {
            exit(CLI_WRONG_CALL);
        }
    }
    *operands = (cli_operands){.words = argv + optind, .count = argc - optind};
}

cli_exit cli_check_operands(const cli_command *command, const cli_operands *operands, int minimum,
                            int maximum, const char *names)
{
    if (operands->count < minimum) {
        return CLI_REFUSE(command, "expected %s", names);
    }
    if (operands->count > maximum) {
        return CLI_REFUSE(command, "unexpected argument '%s'", operands->words[maximum]);
    }
    return CLI_SUCCESS;
}

cli_exit cli_check_database(const cli_command *command, const char *path)
{
    return strcmp(path, "-") == 0
               ? CLI_REFUSE(command, "a database must be a file, not standard input or output")
               : CLI_SUCCESS;
}

cli_exit cli_check_table(const cli_command *command, const char *directory, const char *database)
{
    if (directory != NULL && database != NULL) {
        return CLI_REFUSE(command, "give --dir or --db, not both");
    }
    return database != NULL ? cli_check_database(command, database) : CLI_SUCCESS;
}

cli_exit cli_parse_number(const cli_command *command, const char *what, const char *text,
                          uint64_t minimum, uint64_t maximum, uint64_t *number)
{
    const text_word word = word_from_string(text);
    if (!word_to_number(&word, number) || *number < minimum || *number > maximum) {
        return CLI_REFUSE(command,
                          "%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                          what, minimum, maximum, text);
    }
    return CLI_SUCCESS;
}
