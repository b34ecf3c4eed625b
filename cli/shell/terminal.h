/* Lines typed on a terminal, with libedit's editing and history. There is one at a time. */
#ifndef CLI_SHELL_TERMINAL_H
#define CLI_SHELL_TERMINAL_H

#include "input/lines.h"

typedef struct shell_terminal shell_terminal;

/* Standard input and output must both be a terminal. */
mb_status shell_terminal_open(shell_terminal **opened);

/* Leaves the terminal's modes as they were found. Accepts NULL. */
void shell_terminal_close(shell_terminal *terminal);

/* Prompts, and gives a line as text_read_line does. */
mb_status shell_terminal_read_line(shell_terminal *terminal, text_line *line);

#endif
