#include "base/whole_file.h"

#include "base/error.h"
#include "base/platform.h"

#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    WRITE_BITS = S_IWUSR | S_IWGRP | S_IWOTH,
    NEW_FILE_MODE = WRITE_BITS | S_IRUSR | S_IRGRP | S_IROTH,
    MODE_BITS = S_IRWXU | S_IRWXG | S_IRWXO | S_ISUID | S_ISGID
};

/* Reads to the end of the file, which may have changed since it was measured. */
static mb_status read_contents(int file, const char *path, size_t limit, mb_bytes *contents)
{
    struct stat info;
    if (fstat(file, &info) != 0) {
        return MB_FAIL_ERRNO("%s: cannot examine", path);
    }
    if (!S_ISREG(info.st_mode)) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: not a regular file", path);
    }
    if ((uint64_t)info.st_size > limit) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: too long, at %jd bytes", path, (intmax_t)info.st_size);
    }
    const size_t capacity = (size_t)info.st_size + 1;
    contents->data = malloc(capacity);
    if (contents->data == NULL) {
        return MB_FAIL_MEMORY(path);
    }
    while (contents->size < capacity) {
        const ssize_t count =
            read(file, contents->data + contents->size, capacity - contents->size);
        if (count == 0) {
            return MB_OK;
        }
        if (count > 0) {
            contents->size += (size_t)count;
        } else if (errno != EINTR) {
            return MB_FAIL_ERRNO("%s: cannot read", path);
        }
    }
    return MB_FAIL(MB_ERR_IO, "%s: it grew while it was being read", path);
}

mb_status mb_whole_file_read(const char *path, size_t limit, mb_bytes *contents)
{
    *contents = (mb_bytes){0};
    /* Without O_NONBLOCK, opening a named pipe would wait for a writer. */
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0) {
        return MB_FAIL_ERRNO("%s: cannot open", path);
    }
    const mb_status status = read_contents(file, path, limit, contents);
    (void)close(file); /* it was only read, so nothing can be lost */
    if (status != MB_OK) {
        free(contents->data);
        *contents = (mb_bytes){0};
    }
    return status;
}

static mb_status write_contents(int file, const char *path, const char *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(file, data + done, size - done);
        if (count >= 0) {
            done += (size_t)count;
        } else if (errno != EINTR) {
            return MB_FAIL_ERRNO("%s: cannot write", path);
        }
    }
    return mb_os_force(file) == 0 ? MB_OK : MB_FAIL_ERRNO("%s: cannot sync", path);
}

/* Only root may give a file away, and some file systems keep no owners or modes. */
static bool is_done_or_beyond_us(int result)
{
    return result == 0 || errno == EPERM || errno == EINVAL || errno == ENOTSUP;
}

static mb_status copy_permissions(int file, const char *path, const struct stat *original)
{
    if (is_done_or_beyond_us(fchown(file, (uid_t)-1, original->st_gid)) &&
        is_done_or_beyond_us(fchown(file, original->st_uid, (gid_t)-1)) &&
        is_done_or_beyond_us(fchmod(file, original->st_mode & MODE_BITS))) {
        return MB_OK;
    }
    return MB_FAIL_ERRNO("%s: cannot set the permissions", path);
}

/* Makes `path`, with the permissions of `original` unless that is NULL. Messages call it `name`. */
static mb_status create(const char *path, const char *name, const struct stat *original,
                        const void *data, size_t size)
{
    const mode_t mode = original != NULL ? S_IRUSR | S_IWUSR : NEW_FILE_MODE;
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (file < 0) {
        return MB_FAIL_ERRNO("%s: cannot create", path);
    }
    mb_status status = original != NULL ? copy_permissions(file, name, original) : MB_OK;
    if (status == MB_OK) {
        status = write_contents(file, name, data, size);
    }
    if (close(file) != 0 && status == MB_OK) {
        status = MB_FAIL_ERRNO("%s: cannot close", name);
    }
    if (status != MB_OK) {
        (void)unlink(path); /* the first failure is the one to report */
    }
    return status;
}

mb_status mb_whole_file_create(const char *path, const void *data, size_t size)
{
    return create(path, path, NULL, data, size);
}

mb_status mb_whole_file_replace(const char *path, const void *data, size_t size)
{
    char target[PATH_MAX];
    struct stat original;
    if (realpath(path, target) == NULL || stat(target, &original) != 0) {
        return MB_FAIL_ERRNO("%s: cannot examine", path);
    }
    if (!S_ISREG(original.st_mode)) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: not a regular file", path);
    }

    /* A rename needs only the directory's permission, but the file's must count too, even for root.
     */
    if ((original.st_mode & WRITE_BITS) == 0 ||
        (faccessat(AT_FDCWD, target, W_OK, AT_EACCESS) != 0 && errno == EACCES)) {
        return MB_FAIL(MB_ERR_READ_ONLY, "%s: cannot write: the file is write-protected", path);
    }

    /* The draft's name is fixed, so that the next write clears away what a crash left. */
    char draft[PATH_MAX + sizeof "..minibase-new"];
    const char *const name = strrchr(target, '/') + 1;
    snprintf(draft, sizeof draft, "%.*s.%s.minibase-new", (int)(name - target), target, name);
    if (unlink(draft) != 0 && errno != ENOENT) {
        return MB_FAIL_ERRNO("%s: cannot make way for a new copy", path);
    }

    mb_status status = create(draft, path, &original, data, size);
    if (status == MB_OK && rename(draft, target) != 0) {
        status = MB_FAIL_ERRNO("%s: cannot replace", path);
        (void)unlink(draft);
    }
    return status == MB_OK ? mb_sync_parent_directory(target) : status;
}

mb_status mb_sync_parent_directory(const char *path)
{
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    const int directory = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (directory < 0) {
        return MB_FAIL_ERRNO("%s: cannot open its directory", path);
    }
    /* EINVAL: this file system has no way to sync a directory. */
    const mb_status status = mb_os_force(directory) == 0 || errno == EINVAL
                                 ? MB_OK
                                 : MB_FAIL_ERRNO("%s: cannot sync its directory", path);
    (void)close(directory);
    return status;
}
