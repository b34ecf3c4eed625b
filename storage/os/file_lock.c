/* The locks on a file. Each belongs to the open file and not to the process, so it also counts for
 * the process's other handles, and the system takes it away when the process ends. */
#include "base/error.h"
#include "storage/os/file.h"

#include <sys/file.h>

mb_status mb_fail_to_lock(const char *path)
{
    const bool has_no_locks = errno == ENOLCK || errno == ENOSYS || errno == ENOTSUP;
    const mb_status status = MB_FAIL_ERRNO("%s: cannot lock", path);
    if (has_no_locks) {
        mb_set_error("%s. Without a lock, two programs could overwrite each other's changes. Work "
                     "on a local disk, or on NFS ask for the lock service to be started",
                     mb_last_error());
    }
    return status;
}

mb_status mb_file_lock(const mb_file *file, bool shared)
{
    const mb_system *const system = file->system;
    const int operation = (shared ? LOCK_SH : LOCK_EX) | LOCK_NB;
    if (system->flock(system->context, file->descriptor, operation) == 0) {
        return MB_OK;
    }
    if (errno == EWOULDBLOCK) {
        return MB_FAIL(MB_ERR_LOCKED, "%s: the database is locked: it is open %selsewhere",
                       file->path, shared ? "for writing " : "");
    }
    return mb_fail_to_lock(file->path);
}

static int lock_range(const mb_file *file, mb_os_range_action action, off_t first, off_t last)
{
    return file->system->lock_range(file->system->context, file->descriptor, action, first, last);
}

static bool has_no_range_locks(void)
{
    return errno == ENOTSUP || errno == EINVAL || errno == ENOSYS || errno == ENOLCK;
}

/* Nobody takes these bytes exclusively. So a conflict means a file system on which the writer's
 * flock covers them, and that is as good as having no such locks. */
mb_status mb_file_share_range(mb_file *file, off_t first, off_t last)
{
    file->has_range_lock = lock_range(file, MB_RANGE_SHARE, first, last) == 0;
    if (file->has_range_lock || has_no_range_locks() || errno == EAGAIN || errno == EACCES) {
        return MB_OK;
    }
    return mb_fail_to_lock(file->path);
}

/* If this fails, more stays locked than need be, which does no harm. */
void mb_file_unlock_range(const mb_file *file, off_t first, off_t last)
{
    if (file->has_range_lock) {
        (void)lock_range(file, MB_RANGE_UNLOCK, first, last);
    }
}

/* In doubt the answer is yes, which only costs space. */
bool mb_file_is_range_locked(const mb_file *file, off_t first, off_t last)
{
    const int result = lock_range(file, MB_RANGE_TEST, first, last);
    return result > 0 || (result < 0 && !has_no_range_locks());
}
