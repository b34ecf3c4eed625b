/* What the program does about SIGINT, SIGTERM and SIGHUP. A command that has work to save or to
 * undo catches them, stops in good order, and then passes the signal on.
 *
 * A signal that was ignored when the program started, as SIGHUP is under nohup, stays ignored. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <minibase/base.h>

/* From now on a signal is only noted. */
mb_status signals_catch(void);

bool signals_caught(void);

/* Waits until `descriptor` can be read. Returns false as soon as a signal has been caught. */
bool signals_wait(int descriptor);

/* If a signal was caught, dies of it, so that the parent process learns why the program ended. */
void signals_pass_on(void);

/* signals_catch for a dialogue, whose reads and writes are made by libraries and may block for
 * ever. A signal also points standard input and output at /dev/null, so that such a call returns
 * at once. It can cut a line short, so test signals_caught after each read. A closed pipe becomes
 * an error of the write. */
mb_status signals_catch_in_dialogue(void);

/* For work that cannot stop to ask, such as a plug-in's. A signal ends the process at once, but
 * until signals_keep_file it first removes the file at `path`, which is borrowed. */
mb_status signals_guard_file(const char *path);
void signals_keep_file(void);

#endif
