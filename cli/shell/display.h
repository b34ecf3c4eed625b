/* What the shell shows besides the course's answers.
 *
 * A program that drives the shell counts on one line for each command, so a list is printed as rows
 * only on a terminal, and elsewhere as one line with semicolons. */
#ifndef CLI_SHELL_DISPLAY_H
#define CLI_SHELL_DISPLAY_H

#include <minibase/buffer.h>
#include <stdio.h>

/* A file or a pipe gets the record's own bytes. A terminal gets control characters as \xNN. */
void shell_print_record(const char *record, FILE *stream);

/* SHOW, STATS and HELP. */
mb_status shell_print_frames(mb_pool *pool);
mb_status shell_print_counters(mb_pool *pool);
void shell_print_help(void);

#endif
