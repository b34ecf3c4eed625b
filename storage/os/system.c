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

/* For one part the plain calls are quicker: the kernel has no vector to copy in. */
static ssize_t real_preadv(void *context, int descriptor, const struct iovec *parts, int count,
                           off_t offset)
{
    (void)context;
    return count == 1 ? pread(descriptor, parts->iov_base, parts->iov_len, offset)
                      : preadv(descriptor, parts, count, offset);
}

static ssize_t real_pwritev(void *context, int descriptor, const struct iovec *parts, int count,
                            off_t offset)
{
    (void)context;
    return count == 1 ? pwrite(descriptor, parts->iov_base, parts->iov_len, offset)
                      : pwritev(descriptor, parts, count, offset);
}

static int real_ftruncate(void *context, int descriptor, off_t size)
{
    (void)context;
    return ftruncate(descriptor, size);
}

static int real_fdatasync(void *context, int descriptor)
{
    (void)context;
    return fdatasync(descriptor);
}

static int real_fsync(void *context, int descriptor)
{
    (void)context;
    return fsync(descriptor);
}

static int real_link(void *context, const char *from, const char *to)
{
    (void)context;
    return linkat(AT_FDCWD, from, AT_FDCWD, to, AT_SYMLINK_FOLLOW);
}

static int real_rename(void *context, const char *from, const char *to)
{
    (void)context;
#ifdef RENAME_NOREPLACE
    return renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE);
#else
    (void)from, (void)to;
    errno = ENOSYS;
    return -1;
#endif
}

static int real_unlink(void *context, const char *path)
{
    (void)context;
    return unlink(path);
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
                                     .unlink = real_unlink};
    return &system;
}
