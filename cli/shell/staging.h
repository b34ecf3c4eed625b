/* A device in front of the table, which holds one block that was read ahead of its pin.
 *
 * A pool evicts before it reads, so a pin of a missing or damaged block would cost a good one its
 * frame. The shell stages the block first and pins only if that worked; the pool's read is then a
 * copy, which cannot fail. */
#ifndef CLI_SHELL_STAGING_H
#define CLI_SHELL_STAGING_H

#include "cli/shell/records.h"

#include <minibase/storage.h>

typedef struct shell_staging {
    mb_device device; /* for the pool */
    mb_device *table; /* borrowed; its pages have SHELL_BLOCK_SIZE bytes */
    mb_page_id block; /* the one in `records`, or MB_NO_PAGE */
    char records[SHELL_BLOCK_SIZE];
} shell_staging;

/* The struct must not move afterwards. It needs no release. */
void shell_staging_init(shell_staging *staging, mb_device *table);

/* Call it before each pin of a block that is not resident. */
mb_status shell_stage(shell_staging *staging, mb_page_id block);

#endif
