/* The command line: long options in the GNU manner, operands and numbers. We do not use
 * getopt_long, because there each new option takes abbreviations away from the older ones. */
#include "cli/cli.h"
#include "input/word.h"

#include <inttypes.h>
#include <minibase/storage.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const cli_option help = {"help", NULL, NULL};
static const cli_option version = {"version", NULL, NULL};

/* The option that has this name, or else the only one that starts so in the oldest group that has
 * any. NULL if there is none. --help and --version belong to the first group. */
static const cli_option *find_option(const cli_option *options, const char *name, size_t length)
{
    const cli_option *found = strncmp(help.name, name, length) == 0      ? &help
                              : strncmp(version.name, name, length) == 0 ? &version
                                                                         : NULL;
    size_t matches = found != NULL;
    bool is_settled = false;
    for (const cli_option *option = options; option->name != NULL; option++) {
        if (option->name[0] == '\0') {
            is_settled = matches > 0;
        } else if (strncmp(option->name, name, length) == 0) {
            if (option->name[length] == '\0') {
                return option;
            }
            found = is_settled ? found : option;
            matches += !is_settled;
        }
    }
    return matches == 1 && length > 0 ? found : NULL;
}

/* Takes the option at `**words`, and moves on to its value if that is the next word. */
static cli_exit take_option(const cli_command *command, const cli_option *options, char ***words)
{
    const char *const word = **words;
    const size_t length = strcspn(word, "=");
    if (word[1] != '-' && word[1] != 'h') {
        return CLI_REFUSE(command, "unknown option -%c", word[1]);
    }
    const cli_option *const option =
        word[1] == 'h' ? &help : find_option(options, word + 2, length - 2);
    if (option == NULL) {
        return CLI_REFUSE(command, "unknown or ambiguous option %s", word);
    }
    if (option->value != NULL) {
        if (*option->value != NULL) {
            return CLI_REFUSE(command, "--%s is given twice", option->name);
        }
        *option->value = word[length] == '=' ? word + length + 1 : *++*words;
        return *option->value != NULL ? CLI_SUCCESS : CLI_REFUSE(command, "%s needs a value", word);
    }
    if (word[length] == '=') {
        return CLI_REFUSE(command, "%.*s takes no value", (int)length, word);
    }
    if (option->flag != NULL) {
        *option->flag = true;
        return CLI_SUCCESS;
    }
    if (option == &help) {
        fputs(command->help, stdout);
    } else {
        printf("minibase %s\n", mb_version());
    }
    exit((int)cli_flush_output(CLI_SUCCESS));
}

void cli_parse(const cli_command *command, int argc, char **argv, const cli_option *options,
               cli_operands *operands)
{
    *operands = (cli_operands){.words = argv + 1};
    bool has_options = true; /* until "--" */
    for (char **word = argv + 1; word < argv + argc; word++) {
        if (!has_options || (*word)[0] != '-' || (*word)[1] == '\0') {
            operands->words[operands->count++] = *word;
        } else if (strcmp(*word, "--") == 0) {
            has_options = false;
        } else if (take_option(command, options, &word) != CLI_SUCCESS) {
            exit(CLI_WRONG_CALL);
        }
    }
    operands->words[operands->count] = NULL;
}

void cli_check_operands(const cli_command *command, const cli_operands *operands, int minimum,
                        int maximum, const char *names)
{
    if (operands->count < minimum) {
        exit((int)CLI_REFUSE(command, "expected %s", names));
    }
    if (operands->count > maximum) {
        exit((int)CLI_REFUSE(command, "unexpected argument '%s'", operands->words[maximum]));
    }
}

void cli_check_database(const cli_command *command, const char *path, const char *name)
{
    if (path != NULL && strcmp(path, "-") == 0) {
        exit((int)CLI_REFUSE(command, "a database must be a file, not standard input or output"));
    }
    if (name != NULL && (name[0] == '\0' || strlen(name) > MB_MAX_NAME_LENGTH)) {
        exit((int)CLI_REFUSE(command, "NAME must have 1 to %d bytes", MB_MAX_NAME_LENGTH));
    }
}

void cli_check_table(const cli_command *command, const char *directory, const char *database)
{
    if (directory != NULL && database != NULL) {
        exit((int)CLI_REFUSE(command, "give --dir or --db, not both"));
    }
    cli_check_database(command, database, NULL);
}

uint64_t cli_number(const cli_command *command, const char *what, const char *text,
                    uint64_t minimum, uint64_t maximum, uint64_t preset)
{
    if (text == NULL) {
        return preset;
    }
    const text_word word = word_from_string(text);
    uint64_t number;
    if (!word_to_number(&word, &number) || number < minimum || number > maximum) {
        exit((int)CLI_REFUSE(command,
                             "%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                             what, minimum, maximum, text));
    }
    return number;
}
