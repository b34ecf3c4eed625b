/* Creating a file atomically: fill it, force it to the disk, name it, and force the directory.
 *
 * The file starts without a name, so that a crash leaves nothing behind. Where the system cannot do
 * that, it starts under a temporary name. No way of naming it can replace an existing file. */
#include "base/error.h"
#include "storage/os/file.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_TEMPORARY_NAMES = 1000 };

typedef struct file_draft {
    mb_file *file;
    mb_file_filler *fill;
    void *context;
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
    mb_status status = mb_file_lock(draft->file, false);
    if (status == MB_OK) {
        status = draft->fill(draft->context, draft->file);
    }
    return status == MB_OK ? mb_file_force(draft->file) : status;
}

/* Succeeds with the file still closed if this way is not to be had here. */
static mb_status create_without_name(const file_draft *draft)
{
    mb_file *const file = draft->file;
    const mb_system *const system = file->system;
    const int unnamed = mb_os_unnamed_file_flag();
    file->descriptor =
        unnamed != 0 ? system->open(system->context, draft->directory, unnamed | O_RDWR) : -1;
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
        if (errno == EEXIST) {
            return fail_to_create(file);
        }
        mb_file_close(file);
    }
    return MB_OK;
}

/* The draft's address keeps the threads of one process from ever using the same name. */
static mb_status open_temporary(const file_draft *draft, char *name, size_t room)
{
    mb_file *const file = draft->file;
    const mb_system *const system = file->system;
    for (unsigned number = 0; number < MAX_TEMPORARY_NAMES; number++) {
        snprintf(name, room, "%s.minibase-%ld-%" PRIxPTR "-%u", draft->directory, (long)getpid(),
                 (uintptr_t)draft, number);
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

/* The last resort, as on exFAT and in shared folders: an empty file takes the name, if it is free,
 * and is then replaced. A crash between the two steps leaves the empty file. The new file is closed
 * meanwhile, because a Windows host cannot rename an open file. */
static mb_status replace_empty_file(mb_file *file, const char *name)
{
    const mb_system *const system = file->system;
    const int empty = system->open(system->context, file->path, O_CREAT | O_EXCL | O_WRONLY);
    if (empty < 0) {
        return fail_to_create(file);
    }
    system->close(system->context, empty);
    mb_file_close(file);
    mb_status status = system->replace(system->context, name, file->path) == 0
                           ? mb_file_open(file, false)
                           : fail_to_create(file);
    if (status == MB_OK) {
        status = mb_file_lock(file, false);
    }
    if (status != MB_OK && status != MB_ERR_LOCKED) { /* if it is locked, someone is using it */
        system->unlink(system->context, file->path);
    }
    return status;
}

/* Some file systems lack a rename that refuses to replace, others lack hard links, and some both.
 */
static mb_status give_name(mb_file *file, const char *name)
{
    const mb_system *const system = file->system;
    if (system->rename(system->context, name, file->path) == 0 ||
        (errno != EEXIST && system->link(system->context, name, file->path) == 0)) {
        return MB_OK;
    }
    return errno == EEXIST ? fail_to_create(file) : replace_empty_file(file, name);
}

static mb_status create_under_temporary_name(const file_draft *draft)
{
    mb_file *const file = draft->file;
    char name[PATH_MAX + 64];
    mb_status status = open_temporary(draft, name, sizeof name);
    if (status != MB_OK) {
        return status;
    }
    status = fill(draft);
    if (status == MB_OK) {
        status = give_name(file, name);
    }
    file->system->unlink(file->system->context, name); /* it is gone already after a rename */
    return status;
}

/* EINVAL comes from file systems that cannot force a directory to the disk. */
static mb_status force_metadata(const mb_file *file, int descriptor)
{
    const mb_system *const system = file->system;
    for (unsigned tries = 0; system->fsync(system->context, descriptor) != 0 && errno != EINVAL;) {
        if (!mb_should_retry(&tries)) {
            mb_set_errno_error("%s: cannot force the new name to the disk (fsync)", file->path);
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
    mb_status status = force_metadata(file, file->descriptor);
    if (status == MB_OK) {
        status = force_metadata(file, directory);
    }
    system->close(system->context, directory);
    return status;
}

mb_status mb_file_create(mb_file *file, mb_file_filler *fill_file, void *context)
{
    file_draft draft = {.file = file, .fill = fill_file, .context = context, .directory = "./"};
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
    } else if (file->full_path == NULL) {
        file->full_path = realpath(file->path, NULL);
    }
    return status;
}

/* The permissions for the group and for others. In a file of another group, a user may belong to
 * either class, whichever it was in the original. So both get only what both had. */
static mode_t shared_permissions(const struct stat *original, gid_t group)
{
    if (group == original->st_gid) {
        return original->st_mode & (S_IRWXG | S_IRWXO);
    }
    const mode_t both = original->st_mode & (original->st_mode >> 3) & S_IRWXO;
    return (mode_t)(both << 3 | both);
}

mb_status mb_file_restrict_to(const mb_file *file, const mb_file *original)
{
    const mb_system *const system = file->system;
    struct stat ours;
    struct stat theirs;
    if (system->fstat(system->context, file->descriptor, &ours) != 0 ||
        original->system->fstat(original->system->context, original->descriptor, &theirs) != 0) {
        return fail_to_create(file);
    }
    const mode_t mode = ours.st_mode & (S_IRWXU | shared_permissions(&theirs, ours.st_gid));
    if (system->fchmod(system->context, file->descriptor, mode) != 0 && errno != EPERM &&
        errno != ENOTSUP && errno != ENOSYS) { /* some file systems keep no modes */
        return fail_to_create(file);
    }
    return MB_OK;
}
