/* The shell's loop: a line from standard input, then its answer on standard output. */
#ifndef CLI_SHELL_DIALOGUE_H
#define CLI_SHELL_DIALOGUE_H

#include "cli/shell/session.h"

/* Runs until EXIT, the end of the input, a caught signal, or a failure of the input or the output.
 * It also fails if a command did and the input is not a terminal. It prints nothing on standard
 * error, which could block while dirty blocks are waiting. */
mb_status shell_converse(shell_session *session);

#endif
