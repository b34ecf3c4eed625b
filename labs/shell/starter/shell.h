/* What main.c needs from you. Each command prints its answer as one line on standard output. */
#ifndef SHELL_H
#define SHELL_H

enum { RECORD_SIZE = 40, BLOCK_RECORDS = 100, MAX_FRAMES = 1000 };

/* Before the first command, and after the last. */
void start(int count);
void finish(void);

/* Records and blocks are numbered from 1. `replacement` has RECORD_SIZE bytes, and no NUL after. */
void get(int record);
void set(int record, const char *replacement);
void pin(int block);
void unpin(int block);

#endif
