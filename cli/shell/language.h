/* The shell's language: one line of input becomes one command. */
#ifndef CLI_SHELL_LANGUAGE_H
#define CLI_SHELL_LANGUAGE_H

#include "cli/shell/records.h"

typedef enum shell_verb {
    SHELL_NOTHING, /* a blank line, a comment, or a course test file's `java` or `Output:` line */
    SHELL_GET,
    SHELL_SET,
    SHELL_PIN,
    SHELL_UNPIN,
    SHELL_SHOW,
    SHELL_STATS,
    SHELL_FLUSH,
    SHELL_HELP,
    SHELL_EXIT
} shell_verb;

typedef struct shell_command {
    shell_verb verb;
    uint64_t number;                /* at least 1: the record of GET and SET, or else the block */
    char record[SHELL_RECORD_SIZE]; /* of SET; always text that a block file can hold */
} shell_command;

/* `line` has no line end, and may hold any bytes. MB_ERR_ARGUMENT: the message says what is wrong,
 * and may quote the line. */
mb_status shell_parse(const char *line, size_t length, shell_command *command);

#endif
