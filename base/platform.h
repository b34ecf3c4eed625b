/* Every call that goes beyond POSIX. `configure` looks for each one, and platform.c has a fallback
 * for a system that lacks it. `configure --enable-fallbacks` uses them all, so that they can be
 * tested on Linux. A call that returns an int or a ssize_t gives -1 and sets errno on failure. */
#ifndef BASE_PLATFORM_H
#define BASE_PLATFORM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <sys/uio.h>

/* ---- Files ---- */

/* Forces a file or a directory to the disk, so that it survives a power cut. */
int mb_os_force(int descriptor);

/* The same for a file's bytes and size, but not its times, which can be quicker. */
int mb_os_force_data(int descriptor);

/* Read and write several buffers at an offset. Like pread and pwrite, they may stop early. */
ssize_t mb_os_read_parts(int descriptor, const struct iovec *parts, int count, off_t offset);
ssize_t mb_os_write_parts(int descriptor, const struct iovec *parts, int count, off_t offset);

/* Renames a file unless `to` exists (EEXIST). Where the system or the file system cannot do that,
 * errno is ENOSYS, EINVAL or ENOTSUP. */
int mb_os_rename_new(const char *from, const char *to);

/* The flag with which `open` makes a file without a name in a directory, or 0 if there is none. */
int mb_os_unnamed_file_flag(void);

typedef enum mb_os_range_action {
    MB_RANGE_SHARE,
    MB_RANGE_UNLOCK,
    MB_RANGE_TEST
} mb_os_range_action;

/* Takes or gives up a shared lock on the bytes `first` to `last` of a file, without waiting. The
 * lock belongs to the open file, not to the process, and is independent of `flock`. MB_RANGE_TEST
 * gives 1 if another open file has a lock on any of the bytes, and else 0. Where there are no such
 * locks, as on macOS and NFS, errno is ENOTSUP or EINVAL. */
int mb_os_lock_range(int descriptor, mb_os_range_action action, off_t first, off_t last);

/* ---- Memory ---- */

/* Bytes of physical memory; UINT64_MAX if the system does not say. */
uint64_t mb_os_memory_size(void);

/* Bytes that malloc has handed out and not got back; always 0 if the C library does not say. */
uint64_t mb_os_allocated_bytes(void);

/* Asks for huge pages. It is only advice, so it cannot fail. */
void mb_os_advise_huge_pages(void *address, size_t size);

/* AddressSanitizer's calls that forbid and allow access to some bytes. They are found whenever the
 * program was built with it, even if this library was not, and are NULL otherwise. */
typedef struct mb_os_sanitizer {
    void (*forbid)(const void *address, size_t size);
    void (*allow)(const void *address, size_t size);
} mb_os_sanitizer;

mb_os_sanitizer mb_os_find_sanitizer(void);

/* ---- Processors ---- */

/* The processors that this process may run on; at least 1. */
unsigned mb_os_processor_count(void);

/* The processor time that another process has used. False if the system does not say. */
bool mb_os_process_time_ms(pid_t process, int64_t *milliseconds);

#endif
