/* An open, regular file, whose transfers are whole: short ones are continued and
 * interrupted ones repeated. Any number of threads may transfer at once. */
#ifndef STORAGE_OS_FILE_H
#define STORAGE_OS_FILE_H

#include "storage/os/system.h"

#include <minibase/base.h>

typedef struct mb_file {
    const mb_system *system; /* borrowed */
    char *path;              /* for messages */
    int descriptor;          /* -1 while closed */
    pid_t owner;             /* the process that opened it */
    char *full_path;         /* of a file that is written, as it was when opened; or NULL */
    bool has_range_lock;
    bool is_borrowed; /* another mb_file closes it */
} mb_file;

/* A closed file. Whatever this and later calls return, mb_file_release must follow. */
mb_status mb_file_init(mb_file *file, const mb_system *system, const char *path);
void mb_file_release(mb_file *file);

/* A second mb_file for the same open file. The first must outlive it. */
mb_file mb_file_borrow(const mb_file *file);

/* Opens an existing file, and takes no lock. */
mb_status mb_file_open(mb_file *file, bool read_only);
void mb_file_close(mb_file *file);

/* Writes the contents of a new file. It may be called again, with another empty file. */
typedef mb_status mb_file_filler(void *context, const mb_file *file);

/* Makes a file, locked for writing. It gets its name only once it is filled and durable, so a crash
 * leaves all of it or no file. */
mb_status mb_file_create(mb_file *file, mb_file_filler *fill_file, void *context);

/* Takes away from a new file the permissions that `original` does not give to others. */
mb_status mb_file_restrict_to(const mb_file *file, const mb_file *original);

/* Fails if the file has been deleted, or if another file has taken its name. */
mb_status mb_file_check_name(const mb_file *file);

/* ---- Locks (file_lock.c). None of them waits. ---- */

/* Locks the whole file, for one writer or many readers. */
mb_status mb_file_lock(const mb_file *file, bool shared);

/* Locks on ranges of bytes, which have no effect on mb_file_lock. Where the system has none, taking
 * one succeeds, but does not set `has_range_lock`. */
mb_status mb_file_share_range(mb_file *file, off_t first, off_t last);
void mb_file_unlock_range(const mb_file *file, off_t first, off_t last);
bool mb_file_is_range_locked(const mb_file *file, off_t first, off_t last);

/* The failure of a flock on `path`, by errno. */
mb_status mb_fail_to_lock(const char *path);

/* ---- Size and transfers ---- */

/* Fails for anything but a regular file. */
mb_status mb_file_size(const mb_file *file, uint64_t *size);

/* Whether this process is a child that got the file by fork. */
bool mb_file_is_inherited(const mb_file *file);

/* These return false with errno set, and leave the message to the caller, who knows what the bytes
 * are. A read that meets the end of the file sets ENODATA. `parts` is used up. */
bool mb_file_read_parts(const mb_file *file, uint64_t offset, struct iovec *parts, size_t count);
bool mb_file_write_parts(const mb_file *file, uint64_t offset, struct iovec *parts, size_t count);
bool mb_file_read(const mb_file *file, uint64_t offset, void *data, size_t size);
bool mb_file_write(const mb_file *file, uint64_t offset, const void *data, size_t size);

/* One system call and its plain result, which may be short. */
static inline ssize_t mb_file_try_read(const mb_file *file, uint64_t offset, void *data,
                                       size_t size)
{
    return file->system->preadv(file->system->context, file->descriptor,
                                &(struct iovec){data, size}, 1, (off_t)offset);
}

/* Makes all earlier writes durable. A failure is always MB_ERR_IO, even for a full disk, because
 * MB_ERR_NO_SPACE invites a retry and the data may already be gone. */
mb_status mb_file_force(const mb_file *file);

/* Cuts off what lies beyond `size`, if it can. It only saves space, so it reports nothing. */
void mb_file_trim(const mb_file *file, uint64_t size);

/* Whether to repeat a call that has just failed: only after a signal, and not for ever. */
bool mb_should_retry(unsigned *tries);

#endif
