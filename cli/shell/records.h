/* The shape of the shell's table. Records and blocks are both numbered from 1. */
#ifndef CLI_SHELL_RECORDS_H
#define CLI_SHELL_RECORDS_H

#include <minibase/base.h>

#define SHELL_DEFAULT_DIRECTORY "Project1"

enum {
    SHELL_RECORD_SIZE = 40,
    SHELL_BLOCK_RECORDS = 100,
    SHELL_BLOCK_SIZE = SHELL_RECORD_SIZE * SHELL_BLOCK_RECORDS
};

static inline mb_page_id shell_block_of(uint64_t record)
{
    return (record - 1) / SHELL_BLOCK_RECORDS + 1;
}

/* A record's place within its block, from 0. */
static inline size_t shell_slot_of(uint64_t record)
{
    return (size_t)((record - 1) % SHELL_BLOCK_RECORDS);
}

static inline uint64_t shell_record_at(mb_page_id block, size_t slot)
{
    return (block - 1) * SHELL_BLOCK_RECORDS + slot + 1;
}

#endif
