/* Lets SIGINT, SIGTERM and SIGHUP end the shell in good order, and makes a closed pipe an error of
 * the write instead of a signal.
 *
 * A flag alone would leave a race: the signal can come after the flag is tested and before a read
 * or a write that then blocks for ever. So the handler also points standard input and output at
 * /dev/null. A call that was blocked restarts there, a later one starts there, and either returns
 * at once, whichever library made it. */
#ifndef CLI_SHELL_SIGNALS_H
#define CLI_SHELL_SIGNALS_H

#include <minibase/base.h>

mb_status shell_signals_catch(void);

/* Test this after each read: a signal can cut a line short, and what is left must not be run. */
bool shell_signals_caught(void);

/* If a signal was caught, dies of it, so that the parent learns why the shell ended. */
void shell_signals_pass_on(void);

#endif
