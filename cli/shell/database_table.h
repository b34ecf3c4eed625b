/* The shell's table in a database file, as a device whose page b is block b.
 *
 * The directory entry "shell-table" names the page of block 1, and the other blocks follow it.
 * After its records each page has the label "Minibase record block B", padded with zeros. The label
 * is how the table's end is found, and it keeps the shell off pages that belong to anyone else. */
#ifndef CLI_SHELL_DATABASE_TABLE_H
#define CLI_SHELL_DATABASE_TABLE_H

#include <minibase/storage.h>

/* Makes a new database from `count` blocks that lie end to end, or else leaves no file.
 * MB_ERR_EXISTS: it never overwrites. */
mb_status shell_database_create(const char *path, const char *blocks, uint32_t count);

/* As with block files, each write is durable when it returns. Release the device with
 * mb_device_close. `path` is borrowed. MB_ERR_CORRUPT: the database holds no such table. */
mb_status shell_database_open(const char *path, mb_device **device);

#endif
