/* The seam: every system call that the database file needs, so that a test can record them, fail
 * them, or keep the file in memory. Each behaves as its POSIX namesake: -1 and errno on failure. */
#ifndef STORAGE_OS_SYSTEM_H
#define STORAGE_OS_SYSTEM_H

#include "base/platform.h"

#include <sys/stat.h>
#include <sys/types.h>
#include <sys/uio.h>

typedef struct mb_system {
    void *context;
    int (*open)(void *context, const char *path, int flags);
    int (*close)(void *context, int descriptor);
    int (*flock)(void *context, int descriptor, int operation);
    int (*fstat)(void *context, int descriptor, struct stat *status);
    ssize_t (*preadv)(void *context, int descriptor, const struct iovec *parts, int count,
                      off_t offset);
    ssize_t (*pwritev)(void *context, int descriptor, const struct iovec *parts, int count,
                       off_t offset);
    int (*ftruncate)(void *context, int descriptor, off_t size);
    int (*fdatasync)(void *context, int descriptor);
    int (*fsync)(void *context, int descriptor);
    int (*link)(void *context, const char *from, const char *to);   /* follows a link at `from` */
    int (*rename)(void *context, const char *from, const char *to); /* never replaces `to` */
    int (*unlink)(void *context, const char *path);
    int (*replace)(void *context, const char *from, const char *to); /* POSIX's rename */
    int (*stat)(void *context, const char *path, struct stat *status);
    int (*fchmod)(void *context, int descriptor, mode_t mode);
    int (*lock_range)(void *context, int descriptor, mb_os_range_action action, off_t first,
                      off_t last); /* as mb_os_lock_range */
} mb_system;

/* The operating system itself. */
const mb_system *mb_real_system(void);

#endif
