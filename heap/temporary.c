#include "heap/temporary.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

/* Of fixed width, so that names sort by session. */
#define SESSION_PREFIX MB_HEAP_TEMPORARY_PREFIX "%016" PRIx64 "-"

bool mb_heap_is_temporary_name(const char *name)
{
    return strncmp(name, MB_HEAP_TEMPORARY_PREFIX, sizeof MB_HEAP_TEMPORARY_PREFIX - 1) == 0;
}

/* The number is random, like a file's id. To look for a free name in the directory would not do,
 * because two threads could find the same one. */
mb_status mb_heap_choose_temporary_name(mb_disk *disk, char name[MB_MAX_NAME_LENGTH + 1])
{
    uint64_t number;
    if (getentropy(&number, sizeof number) != 0) {
        return MB_FAIL(MB_ERR_IO, "the system gives no random number for a temporary file's name");
    }
    snprintf(name, MB_MAX_NAME_LENGTH + 1, SESSION_PREFIX "%016" PRIx64, mb_disk_session(disk),
             number);
    return MB_OK;
}

/* A file that we cannot make sense of stays, rather than keep the sound ones from being opened. */
static mb_status drop_leftover(mb_disk *disk, mb_pool *pool, const char *name, uint8_t *scratch)
{
    mb_layer_file file;
    mb_status status = mb_heap_open_file(disk, pool, name, &file, scratch);
    if (status == MB_OK) {
        status = mb_layer_drop(&file);
    }
    return status == MB_ERR_CORRUPT || status == MB_ERR_VERSION ? MB_OK : status;
}

mb_status mb_heap_reclaim(mb_disk *disk, mb_pool *pool, uint8_t *scratch)
{
    char first_live[MB_MAX_NAME_LENGTH + 1];
    snprintf(first_live, sizeof first_live, SESSION_PREFIX, mb_disk_session(disk));

    mb_disk_entry entry = {.name = MB_HEAP_TEMPORARY_PREFIX};
    mb_status status = mb_disk_next_entry(disk, &entry);
    while (status == MB_OK && strcmp(entry.name, first_live) < 0) {
        status = drop_leftover(disk, pool, entry.name, scratch);
        if (status == MB_OK) {
            status = mb_disk_next_entry(disk, &entry);
        }
    }
    return status == MB_ERR_NOT_FOUND ? MB_OK : status;
}
