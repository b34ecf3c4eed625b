/* Your buffer pool. README.md has the rules. */
#include "shell.h"

#include <stdio.h>

/* TODO: define a frame, and keep an array of them. */

void start(int count)
{
    /* TODO: make `count` empty frames. */
    (void)count;
}

void finish(void)
{
    /* TODO: write the dirty blocks. */
}

void get(int record)
{
    (void)record;
    puts("TODO: GET");
}

void set(int record, const char *replacement)
{
    (void)record, (void)replacement;
    puts("TODO: SET");
}

void pin(int block)
{
    (void)block;
    puts("TODO: PIN");
}

void unpin(int block)
{
    (void)block;
    puts("TODO: UNPIN");
}
