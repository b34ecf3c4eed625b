/* Creating a file atomically: fill it, flush it, name it, flush the directory.
 *
 * The file starts without a name, so that a crash leaves nothing behind. Where the system cannot do
 * that, it starts under a temporary name. Neither way can replace an existing file. */
#include "base/error.h"
#include "storage/os/file.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MAX_TEMPORARY_NAMES = 1000 };

typedef struct file_draft {
    mb_file *file;
    const void *contents;
    size_t size;
    char directory[PATH_MAX]; /* ends with a slash */
} file_draft;

static mb_status fail_to_create(const mb_file *file)
{
    return MB_FAIL_ERRNO("%s: cannot create", file->path);
}

/* Naming the file is the check that counts. This one only spares the work, and gives the better
 * message when the directory is also full or read-only. */
static bool already_exists(const mb_file *file)
{
    const mb_system *const system = file->system;
    const int descriptor =
        system->open(system->context, file->path, O_RDONLY | O_NONBLOCK | O_NOCTTY);
    if (descriptor >= 0) {
        system->close(system->context, descriptor);
    }
    return descriptor >= 0;
}

static mb_status fill(const file_draft *draft)
{
    const mb_status status = mb_file_lock(draft->file, false);
    if (status != MB_OK) {
        return status;
    }
    if (!mb_file_write(draft->file, 0, draft->contents, draft->size)) {
        return fail_to_create(draft->file);
    }
    return mb_file_flush(draft->file);
}

/* Succeeds with the file still closed if this way is not to be had here. */
static mb_status create_without_name(const file_draft *draft)
{
#ifdef O_TMPFILE
    mb_file *const file = draft->file;
    const mb_system *const system = file->system;
    file->descriptor = system->open(system->context, draft->directory, O_TMPFILE | O_RDWR);
    if (file->descriptor < 0) {
        return MB_OK;
    }
    const mb_status status = fill(draft);
    if (status != MB_OK) {
        return status;
    }
    char source[sizeof "/proc/self/fd/2147483647"];
    snprintf(source, sizeof source, "/proc/self/fd/%d", file->descriptor);
    if (system->link(system->context, source, file->path) != 0) {
        mb_file_close(file);
    }
#else
    (void)draft;
#endif
    return MB_OK;
}

static mb_status open_temporary(const file_draft *draft, char *name, size_t room)
{
    mb_file *const file = draft->file;
    const mb_system *const system = file->system;
    for (unsigned number = 0; number < MAX_TEMPORARY_NAMES; number++) {
        snprintf(name, room, "%s.minibase-%ld-%u", draft->directory, (long)getpid(), number);
        file->descriptor = system->open(system->context, name, O_CREAT | O_EXCL | O_RDWR);
        if (file->descriptor >= 0) {
            return MB_OK;
        }
        if (errno != EEXIST) {
            return fail_to_create(file);
        }
    }
    return MB_FAIL(MB_ERR_IO, "%s: cannot create: no temporary name is free", file->path);
}

static mb_status create_under_temporary_name(const file_draft *draft)
{
    const mb_file *const file = draft->file;
    const mb_system *const system = file->system;
    char name[PATH_MAX + 64];
    mb_status status = open_temporary(draft, name, sizeof name);
    if (status != MB_OK) {
        return status;
    }
    status = fill(draft);
    /* Some file systems lack hard links, and others a rename that refuses to replace. */
    if (status == MB_OK && system->rename(system->context, name, file->path) == 0) {
        return MB_OK;
    }
    if (status == MB_OK &&
        (errno == EEXIST || system->link(system->context, name, file->path) != 0)) {
        status = fail_to_create(file);
    }
    system->unlink(system->context, name);
    return status;
}

/* EINVAL comes from file systems that have nothing to flush for a directory. */
static mb_status flush_metadata(const mb_file *file, int descriptor)
{
    const mb_system *const system = file->system;
    for (unsigned tries = 0; system->fsync(system->context, descriptor) != 0 && errno != EINVAL;) {
        if (!mb_should_retry(&tries)) {
            mb_set_errno_error("%s: cannot flush the new name", file->path);
            return MB_ERR_IO;
        }
    }
    return MB_OK;
}

/* The name is in the directory, and the count of names in the file's own inode. */
static mb_status make_name_durable(const file_draft *draft)
{
    const mb_file *const file = draft->file;
    const mb_system *const system = file->system;
    const int directory = system->open(system->context, draft->directory, O_RDONLY | O_DIRECTORY);
    if (directory < 0) {
        return MB_FAIL_ERRNO("%s: cannot open its directory", file->path);
    }
    mb_status status = flush_metadata(file, file->descriptor);
    if (status == MB_OK) {
        status = flush_metadata(file, directory);
    }
    system->close(system->context, directory);
    return status;
}

mb_status mb_file_create(mb_file *file, const void *contents, size_t size)
{
    file_draft draft = {.file = file, .contents = contents, .size = size, .directory = "./"};
    if (strlen(file->path) >= sizeof draft.directory) {
        errno = ENAMETOOLONG;
        return fail_to_create(file);
    }
    const char *const slash = strrchr(file->path, '/');
    if (slash != NULL) {
        snprintf(draft.directory, sizeof draft.directory, "%.*s/", (int)(slash - file->path),
                 file->path);
    }
    if (already_exists(file)) {
        errno = EEXIST;
        return fail_to_create(file);
    }

    mb_status status = create_without_name(&draft);
    if (status == MB_OK && file->descriptor < 0) {
        status = create_under_temporary_name(&draft);
    }
    if (status != MB_OK) {
        return status;
    }
    status = make_name_durable(&draft);
    if (status != MB_OK) {
        file->system->unlink(file->system->context, file->path);
    }
    return status;
}
