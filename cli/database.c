#include "cli/database.h"

#include "cli/cli.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

mb_status database_open_with_pool(cli_database *database, const char *path, database_access access,
                                  uint32_t page_size, size_t pool_bytes)
{
    *database = (cli_database){.path = path};
    const mb_disk_options options = {.page_size = page_size, .snapshot = access == DATABASE_READ};
    mb_status status = mb_disk_open(path, &options, &database->disk);
    if (status == MB_ERR_NOT_FOUND && access == DATABASE_WRITE_OR_CREATE) {
        status = mb_disk_create(path, &options, &database->disk);
        database->is_new = status == MB_OK;
    }
    if (status != MB_OK) {
        return status;
    }
    (void)stat(path, &database->file); /* after a failure, the zeros match no file */
    const uint32_t frames = (uint32_t)(pool_bytes / mb_disk_page_size(database->disk));
    const mb_pool_options pool = {.frames = frames, .batch_writes = true};
    return mb_pool_create(mb_disk_device(database->disk), &pool, &database->pool);
}

/* The disk's messages start with the path. The layers above do not know it. */
mb_status database_blame(const cli_database *database, mb_status status)
{
    const size_t length = strlen(database->path);
    const char *const message = mb_last_error();
    if (status != MB_OK &&
        (strncmp(message, database->path, length) != 0 || message[length] != ':')) {
        mb_set_error("%s: %s", database->path, message);
    }
    return status;
}

bool database_list(const cli_database *database,
                   mb_status (*next_entry)(mb_disk *, mb_pool *, mb_disk_entry *),
                   mb_status (*print_row)(const cli_database *, const char *name))
{
    bool is_complete = true;
    mb_disk_entry entry = {0};
    mb_status status;
    while ((status = next_entry(database->disk, database->pool, &entry)) != MB_ERR_NOT_FOUND) {
        status = status == MB_OK ? print_row(database, entry.name) : status;
        is_complete &= cli_finish(database_blame(database, status)) == CLI_SUCCESS;
    }
    return is_complete;
}

mb_status database_commit(cli_database *database)
{
    const mb_status status = mb_pool_sync(database->pool);
    if (status == MB_OK) {
        database->is_new = false;
    }
    return database_blame(database, status);
}

/* While a command runs, someone may delete its file, or move another file into its place. */
static bool still_has_its_name(const cli_database *database)
{
    struct stat named;
    return database->disk != NULL && stat(database->path, &named) == 0 &&
           named.st_dev == database->file.st_dev && named.st_ino == database->file.st_ino;
}

void database_close(cli_database *database)
{
    const bool is_named = still_has_its_name(database);
    /* While we still hold the lock, so that no one else can have put anything in the file. */
    if (database->is_new && is_named && unlink(database->path) != 0) {
        cli_message("%s: cannot remove the empty database: %s", database->path, strerror(errno));
    }
    /* Closing syncs, so it must wait for the rollback. It then gives the file's free end back. */
    const bool is_clean =
        !database->is_new && database->pool != NULL && mb_pool_rollback(database->pool) == MB_OK;
    mb_pool_discard(database->pool);
    if (!is_clean) {
        mb_disk_discard(database->disk);
    } else if (mb_disk_close(database->disk) != MB_OK && is_named) {
        cli_message("warning: the file keeps its free space: %s", mb_last_error());
    }
    *database = (cli_database){0};
}
