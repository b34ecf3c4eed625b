/* The part of `minibase db check` that walks heap files and trees. */
#ifndef CLI_DB_DB_STRUCTURE_H
#define CLI_DB_DB_STRUCTURE_H

#include "cli/cli.h"

#include <minibase/storage.h>

/* Prints faults and notes on standard error. Only a fault makes it fail. */
cli_exit db_check_structure(mb_disk *disk, const char *path);

#endif
