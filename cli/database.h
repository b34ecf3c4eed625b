/* A database file with a pool on it, for the span of a command. */
#ifndef CLI_DATABASE_H
#define CLI_DATABASE_H

#include <minibase/buffer.h>
#include <sys/stat.h>

enum { DATABASE_POOL_BYTES = 1 << 20 };

typedef enum database_access {
    DATABASE_READ, /* a snapshot of the last sync, which works beside a writer */
    DATABASE_WRITE,
    DATABASE_WRITE_OR_CREATE
} database_access;

typedef struct cli_database {
    const char *path; /* borrowed */
    bool is_new;      /* this command created the file */
    struct stat file; /* what `path` named when it was opened */
    mb_disk *disk;
    mb_pool *pool;
} cli_database;

/* A `page_size` of 0 is the file's own, or the default. Close the database even if this fails. */
mb_status database_open_with_pool(cli_database *database, const char *path, database_access access,
                                  uint32_t page_size, size_t pool_bytes);

static inline mb_status database_open(cli_database *database, const char *path,
                                      database_access access, uint32_t page_size)
{
    return database_open_with_pool(database, path, access, page_size, DATABASE_POOL_BYTES);
}

/* Makes sure that the message of a failure names the database, and returns `status`. */
mb_status database_blame(const cli_database *database, mb_status status);

/* Calls `print_row` for each file that `next_entry` finds. A failure is reported, and the list goes
 * on, so that one damaged file does not hide the others. Returns whether there was no failure. */
bool database_list(const cli_database *database,
                   mb_status (*next_entry)(mb_disk *, mb_pool *, mb_disk_entry *),
                   mb_status (*print_row)(const cli_database *, const char *name));

/* Makes the changes durable, all or none. */
mb_status database_commit(cli_database *database);

/* Drops what was not committed, and that includes a new file. Close its heap files and trees
 * first. */
void database_close(cli_database *database);

#endif
