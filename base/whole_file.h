/* Small files that are read and written in one piece, and durably. Every failure names the file. */
#ifndef BASE_WHOLE_FILE_H
#define BASE_WHOLE_FILE_H

#include <minibase/base.h>

typedef struct mb_bytes {
    char *data; /* from malloc; NULL after a failure */
    size_t size;
} mb_bytes;

/* MB_ERR_CORRUPT: not a regular file, or longer than `limit`. */
mb_status mb_whole_file_read(const char *path, size_t limit, mb_bytes *contents);

/* Makes a new file and syncs it, or else leaves none. Its name is durable only after
 * mb_sync_parent_directory. MB_ERR_EXISTS: it never overwrites. */
mb_status mb_whole_file_create(const char *path, const void *data, size_t size);

/* Replaces a file, or the file that a link leads to. After a failure or a crash the file has all of
 * its old contents or all of the new. It keeps its mode and, as far as we may, its owner and group.
 * The caller must keep other writers away. MB_ERR_CORRUPT: not a regular file.
 * MB_ERR_READ_ONLY: its mode does not let us write to it. */
mb_status mb_whole_file_replace(const char *path, const void *data, size_t size);

mb_status mb_sync_parent_directory(const char *path);

#endif
