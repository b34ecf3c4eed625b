/* What `minibase db` prints. */
#ifndef CLI_DB_DB_REPORT_H
#define CLI_DB_DB_REPORT_H

#include "cli/cli.h"

#include <minibase/storage.h>

/* The geometry, the directory and a picture of the space map. */
mb_status db_print_info(mb_disk *disk);

/* In the manner of `hexdump -C`: a star stands for rows that repeat the one above. */
void db_print_page(mb_page_id id, const uint8_t *page, uint32_t size);

/* Walks the heap files and trees, and prints faults and notes on standard error. Only a fault makes
 * it fail. */
cli_exit db_check_structure(mb_disk *disk, const char *path);

#endif
