#include "storage/os/system.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

/* A program that was started with its standard output closed would print into the database, so the
 * three standard descriptors are never kept. */
static int real_open(void *context, const char *path, int flags)
{
    (void)context;
    const int descriptor = open(path, flags | O_CLOEXEC, 0666);
    if (descriptor < 0 || descriptor > STDERR_FILENO) {
        return descriptor;
    }
    const int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    const int error = errno;
    close(descriptor);
    errno = error;
    return moved;
}

static int real_close(void *context, int descriptor)
{
    (void)context;
    return close(descriptor);
}

static int real_flock(void *context, int descriptor, int operation)
{
    (void)context;
    return flock(descriptor, operation);
}

static int real_fstat(void *context, int descriptor, struct stat *status)
{
    (void)context;
    return fstat(descriptor, status);
}

static ssize_t real_preadv(void *context, int descriptor, const struct iovec *parts, int count,
                           off_t offset)
{
    (void)context;
    return mb_os_read_parts(descriptor, parts, count, offset);
}

static ssize_t real_pwritev(void *context, int descriptor, const struct iovec *parts, int count,
                            off_t offset)
{
    (void)context;
    return mb_os_write_parts(descriptor, parts, count, offset);
}

static int real_ftruncate(void *context, int descriptor, off_t size)
{
    (void)context;
    return ftruncate(descriptor, size);
}

static int real_fdatasync(void *context, int descriptor)
{
    (void)context;
    return mb_os_force_data(descriptor);
}

static int real_fsync(void *context, int descriptor)
{
    (void)context;
    return mb_os_force(descriptor);
}

static int real_link(void *context, const char *from, const char *to)
{
    (void)context;
    return linkat(AT_FDCWD, from, AT_FDCWD, to, AT_SYMLINK_FOLLOW);
}

static int real_rename(void *context, const char *from, const char *to)
{
    (void)context;
    return mb_os_rename_new(from, to);
}

static int real_unlink(void *context, const char *path)
{
    (void)context;
    return unlink(path);
}

static int real_replace(void *context, const char *from, const char *to)
{
    (void)context;
    return rename(from, to);
}

static int real_stat(void *context, const char *path, struct stat *status)
{
    (void)context;
    return stat(path, status);
}

static int real_fchmod(void *context, int descriptor, mode_t mode)
{
    (void)context;
    return fchmod(descriptor, mode);
}

static int real_lock_range(void *context, int descriptor, mb_os_range_action action, off_t first,
                           off_t last)
{
    (void)context;
    return mb_os_lock_range(descriptor, action, first, last);
}

const mb_system *mb_real_system(void)
{
    static const mb_system system = {.open = real_open,
                                     .close = real_close,
                                     .flock = real_flock,
                                     .fstat = real_fstat,
                                     .preadv = real_preadv,
                                     .pwritev = real_pwritev,
                                     .ftruncate = real_ftruncate,
                                     .fdatasync = real_fdatasync,
                                     .fsync = real_fsync,
                                     .link = real_link,
                                     .rename = real_rename,
                                     .unlink = real_unlink,
                                     .replace = real_replace,
                                     .stat = real_stat,
                                     .fchmod = real_fchmod,
                                     .lock_range = real_lock_range};
    return &system;
}
