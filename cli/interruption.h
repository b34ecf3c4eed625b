/* Lets a command undo its work before it dies of SIGINT, SIGTERM or SIGHUP. */
#ifndef CLI_INTERRUPTION_H
#define CLI_INTERRUPTION_H

#include <minibase/base.h>
#include <signal.h>

typedef struct interruption {
    int descriptor; /* readable while a signal is pending; start with -1 */
    sigset_t earlier_mask;
} interruption;

/* Holds the signals back. There is no handler: they stay pending, and the descriptor shows it. */
mb_status interruption_hold(interruption *held);

bool interruption_is_pending(const interruption *held);

/* A `wait` for a stream_source: false as soon as a signal is pending. */
bool interruption_wait(void *held, int descriptor);

/* With `deliver`, a pending signal ends the process here. Without, the work is past undoing, and
 * the signals stay held so that the exit status says so. */
void interruption_end(interruption *held, bool deliver);

/* For work that cannot stop to ask, such as a plug-in's: until interruption_keep_file, a signal
 * removes the file at `path`, which is borrowed, and ends the process at once. */
mb_status interruption_guard_file(const char *path);

void interruption_keep_file(void);

#endif
