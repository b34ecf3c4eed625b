#include "storage/os/file.h"

#include "base/error.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { MAX_TRIES = 1000 };

bool mb_should_retry(unsigned *tries)
{
    return errno == EINTR && ++*tries < MAX_TRIES;
}

mb_status mb_file_init(mb_file *file, const mb_system *system, const char *path)
{
    *file = (mb_file){.system = system, .path = strdup(path), .descriptor = -1, .owner = getpid()};
    return file->path != NULL ? MB_OK : MB_FAIL_MEMORY("the name of the database file");
}

bool mb_file_is_inherited(const mb_file *file)
{
    return file->owner != getpid();
}

/* Closing alone would leave the lock with any child that has been forked. What close might report
 * concerns only writes that no fsync has promised. */
void mb_file_close(mb_file *file)
{
    const mb_system *const system = file->system;
    if (file->descriptor < 0) {
        return;
    }
    if (!mb_file_is_inherited(file)) {
        system->flock(system->context, file->descriptor, LOCK_UN);
        mb_file_unlock_range(file, 0, INT64_MAX - 1);
    }
    system->close(system->context, file->descriptor);
    file->descriptor = -1;
}

void mb_file_release(mb_file *file)
{
    if (!file->is_borrowed) {
        mb_file_close(file);
        free(file->path);
        free(file->full_path);
    }
    *file = (mb_file){.descriptor = -1};
}

mb_file mb_file_borrow(const mb_file *file)
{
    mb_file borrowed = *file;
    borrowed.is_borrowed = true;
    return borrowed;
}

mb_status mb_file_open(mb_file *file, bool read_only)
{
    const mb_system *const system = file->system;
    /* Without O_NONBLOCK, opening a named pipe would wait for its other end. */
    const int flags = (read_only ? O_RDONLY : O_RDWR) | O_NONBLOCK | O_NOCTTY;
    file->descriptor = system->open(system->context, file->path, flags);
    if (file->descriptor < 0) {
        return MB_FAIL_ERRNO("%s: cannot open", file->path);
    }
    file->full_path = read_only ? NULL : realpath(file->path, NULL);
    return mb_file_size(file, &(uint64_t){0});
}

/* A file that was only renamed is not at fault: it keeps all that is written to it. Nor is there a
 * fault if the system does not say. */
mb_status mb_file_check_name(const mb_file *file)
{
    const mb_system *const system = file->system;
    struct stat ours;
    struct stat named;
    if (system->fstat(system->context, file->descriptor, &ours) != 0) {
        return MB_OK;
    }
    const bool is_named =
        file->full_path != NULL && system->stat(system->context, file->full_path, &named) == 0;
    if (is_named ? named.st_dev == ours.st_dev && named.st_ino == ours.st_ino : ours.st_nlink > 0) {
        return MB_OK;
    }
    return MB_FAIL(MB_ERR_IO,
                   "%s: the file was %s while it was open, so the changes are not saved under this "
                   "name",
                   file->path, is_named ? "replaced by another" : "deleted");
}

mb_status mb_file_size(const mb_file *file, uint64_t *size)
{
    const mb_system *const system = file->system;
    struct stat facts;
    if (system->fstat(system->context, file->descriptor, &facts) != 0) {
        return MB_FAIL_ERRNO("%s: cannot examine", file->path);
    }
    if (!S_ISREG(facts.st_mode)) {
        return MB_FAIL(MB_ERR_IO, "%s: cannot open: %s", file->path,
                       S_ISDIR(facts.st_mode) ? strerror(EISDIR) : "Not a regular file");
    }
    *size = (uint64_t)facts.st_size;
    return MB_OK;
}

static inline bool transfer(const mb_file *file, bool writing, uint64_t offset, struct iovec *parts,
                            size_t count)
{
    const mb_system *const system = file->system;
    for (unsigned tries = 0; count > 0;) {
        const ssize_t result = (writing ? system->pwritev : system->preadv)(
            system->context, file->descriptor, parts, (int)count, (off_t)offset);
        if (result < 0 && mb_should_retry(&tries)) {
            continue;
        }
        if (result == 0) {
            errno = writing ? ENOSPC : ENODATA;
        }
        if (result <= 0) {
            return false;
        }
        size_t done = (size_t)result;
        offset += done;
        tries = 0;
        for (; count > 0 && done >= parts->iov_len; parts++, count--) {
            done -= parts->iov_len;
        }
        if (count > 0) {
            *parts = (struct iovec){(uint8_t *)parts->iov_base + done, parts->iov_len - done};
        }
    }
    return true;
}

bool mb_file_read_parts(const mb_file *file, uint64_t offset, struct iovec *parts, size_t count)
{
    return transfer(file, false, offset, parts, count);
}

bool mb_file_write_parts(const mb_file *file, uint64_t offset, struct iovec *parts, size_t count)
{
    return transfer(file, true, offset, parts, count);
}

bool mb_file_read(const mb_file *file, uint64_t offset, void *data, size_t size)
{
    return transfer(file, false, offset, &(struct iovec){data, size}, 1);
}

bool mb_file_write(const mb_file *file, uint64_t offset, const void *data, size_t size)
{
    return transfer(file, true, offset, &(struct iovec){(void *)data, size}, 1);
}

mb_status mb_file_force(const mb_file *file)
{
    const mb_system *const system = file->system;
    for (unsigned tries = 0; system->fdatasync(system->context, file->descriptor) != 0;) {
        if (!mb_should_retry(&tries)) {
            mb_set_errno_error("%s: cannot force it to the disk (fsync)", file->path);
            return MB_ERR_IO;
        }
    }
    return MB_OK;
}

void mb_file_trim(const mb_file *file, uint64_t size)
{
    const mb_system *const system = file->system;
    struct stat facts;
    if (system->fstat(system->context, file->descriptor, &facts) == 0 &&
        (uint64_t)facts.st_size > size) {
        system->ftruncate(system->context, file->descriptor, (off_t)size);
    }
}
