/* Holds SIGINT, SIGTERM and SIGHUP back, so that a command can undo its work before it dies of one.
 *
 * There is no handler. The signals stay pending, and a descriptor shows that one is. */
#ifndef CLI_TABLES_INTERRUPTION_H
#define CLI_TABLES_INTERRUPTION_H

#include <minibase/base.h>
#include <signal.h>

typedef struct interruption {
    int descriptor; /* readable while a signal is pending; start with -1 */
    sigset_t earlier_mask;
} interruption;

mb_status interruption_hold(interruption *held);

bool interruption_is_pending(const interruption *held);

/* A `wait` for a stream_source: false as soon as a signal is pending. */
bool interruption_wait(void *held, int descriptor);

/* With `deliver`, a pending signal ends the process here. Without, the work is past undoing, and
 * the signals stay held so that the exit status says so. */
void interruption_end(interruption *held, bool deliver);

#endif
