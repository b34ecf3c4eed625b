/* One run of the shell: a pool on the table, and the commands that act on it. */
#ifndef CLI_SHELL_SESSION_H
#define CLI_SHELL_SESSION_H

#include "cli/shell/language.h"

#include <minibase/buffer.h>

typedef struct shell_session shell_session;

/* `table` is borrowed. It must have `probe`, and its writes must be durable when they return. */
mb_status shell_session_open(mb_device *table, const mb_pool_options *options,
                             shell_session **opened);

/* Prints the command's answer on standard output. After a failure it has printed nothing, and no
 * frame has changed, except that FLUSH writes all the blocks it can. A full pool is an answer, not
 * a failure. */
mb_status shell_session_run(shell_session *session, const shell_command *command);

/* Writes the dirty blocks back, and releases the session whatever the result. Each block that
 * cannot be written is reported on standard error, with SET commands that would make its changes
 * again. */
mb_status shell_session_close(shell_session *session);

#endif
