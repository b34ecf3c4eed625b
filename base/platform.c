#include "base/platform.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#if HAVE_DECL_F_OFD_SETLK && defined __linux__
#define HAVE_RANGE_LOCKS 1
#include <sys/vfs.h>
#endif
#ifdef HAVE_MALLINFO2
#include <malloc.h>
#endif
#ifndef HAVE_WEAK_SYMBOLS
#include <dlfcn.h>
#endif

/* On macOS, fsync hands the data to the drive, but the drive may keep it in its cache and write it
 * in any order. Only F_FULLFSYNC empties that cache. This is chosen here and not by `configure`, so
 * that no option can take it away. */
int mb_os_force(int descriptor)
{
#ifdef F_FULLFSYNC
    if (fcntl(descriptor, F_FULLFSYNC) != -1) {
        return 0;
    }
    /* Some file systems lack it. After any other failure data may be lost, and an fsync that
     * succeeded would hide that. */
    if (errno != ENOTSUP && errno != ENOTTY && errno != EINVAL) {
        return -1;
    }
#endif
    return fsync(descriptor);
}

int mb_os_force_data(int descriptor)
{
#if defined HAVE_FDATASYNC && !defined F_FULLFSYNC
    return fdatasync(descriptor);
#else
    return mb_os_force(descriptor);
#endif
}

/* For one part the plain calls are quicker, because the kernel has no vector to copy in. They are
 * the fallback too: to stop after the first part is to stop early, and the caller goes on. */
ssize_t mb_os_read_parts(int descriptor, const struct iovec *parts, int count, off_t offset)
{
#ifdef HAVE_PREADV
    if (count > 1) {
        return preadv(descriptor, parts, count, offset);
    }
#endif
    return count > 0 ? pread(descriptor, parts->iov_base, parts->iov_len, offset) : 0;
}

ssize_t mb_os_write_parts(int descriptor, const struct iovec *parts, int count, off_t offset)
{
#ifdef HAVE_PWRITEV
    if (count > 1) {
        return pwritev(descriptor, parts, count, offset);
    }
#endif
    return count > 0 ? pwrite(descriptor, parts->iov_base, parts->iov_len, offset) : 0;
}

int mb_os_rename_new(const char *from, const char *to)
{
#if defined HAVE_RENAMEAT2
    return renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE);
#elif defined HAVE_RENAMEX_NP
    return renamex_np(from, to, RENAME_EXCL);
#else
    (void)from, (void)to;
    errno = ENOSYS;
    return -1;
#endif
}

int mb_os_unnamed_file_flag(void)
{
#if HAVE_DECL_O_TMPFILE
    return O_TMPFILE;
#else
    return 0;
#endif
}

#ifdef HAVE_RANGE_LOCKS
/* NFS and SMB turn a flock into a lock on all bytes of the file, so the two kinds conflict. */
static bool is_on_a_network(int descriptor)
{
    struct statfs system;
    const uint32_t type = fstatfs(descriptor, &system) == 0 ? (uint32_t)system.f_type : 0;
    return type == 0x6969 || type == 0xFF534D42 || type == 0xFE534D42; /* NFS, SMB 1, SMB 2 */
}
#endif

int mb_os_lock_range(int descriptor, mb_os_range_action action, off_t first, off_t last)
{
#ifdef HAVE_RANGE_LOCKS
    static const short types[] = {
        [MB_RANGE_SHARE] = F_RDLCK, [MB_RANGE_UNLOCK] = F_UNLCK, [MB_RANGE_TEST] = F_WRLCK};
    struct flock lock = {
        .l_type = types[action], .l_whence = SEEK_SET, .l_start = first, .l_len = last - first + 1};
    if (action == MB_RANGE_TEST) {
        return fcntl(descriptor, F_OFD_GETLK, &lock) == 0 ? lock.l_type != F_UNLCK : -1;
    }
    if (action == MB_RANGE_UNLOCK || !is_on_a_network(descriptor)) {
        return fcntl(descriptor, F_OFD_SETLK, &lock);
    }
#else
    (void)descriptor, (void)action, (void)first, (void)last;
#endif
    errno = ENOTSUP;
    return -1;
}

uint64_t mb_os_memory_size(void)
{
#if HAVE_DECL__SC_PHYS_PAGES
    const long pages = sysconf(_SC_PHYS_PAGES);
    const long page_size = sysconf(_SC_PAGESIZE);
    if (pages > 0 && page_size > 0) {
        return (uint64_t)pages * (uint64_t)page_size;
    }
#endif
    return UINT64_MAX;
}

uint64_t mb_os_allocated_bytes(void)
{
#ifdef HAVE_MALLINFO2
    const struct mallinfo2 use = mallinfo2();
    return use.uordblks + use.hblkhd; /* from the heap, and in mappings of their own */
#else
    return 0;
#endif
}

void mb_os_advise_huge_pages(void *address, size_t size)
{
#if HAVE_DECL_MADV_HUGEPAGE
    (void)madvise(address, size, MADV_HUGEPAGE);
#else
    (void)address, (void)size;
#endif
}

#ifdef HAVE_WEAK_SYMBOLS

extern void asan_poison(const void *address, size_t size) __asm__("__asan_poison_memory_region")
    __attribute__((weak));
extern void asan_unpoison(const void *address, size_t size) __asm__("__asan_unpoison_memory_region")
    __attribute__((weak));

mb_os_sanitizer mb_os_find_sanitizer(void)
{
    return (mb_os_sanitizer){.forbid = asan_poison, .allow = asan_unpoison};
}

#else

/* The linker of macOS refuses a weak symbol that no library defines, so we ask at run time. */
mb_os_sanitizer mb_os_find_sanitizer(void)
{
    mb_os_sanitizer found = {0};
    void *const program = dlopen(NULL, RTLD_LAZY);
    if (program == NULL) {
        return found;
    }
    void *const forbid = dlsym(program, "__asan_poison_memory_region");
    void *const allow = dlsym(program, "__asan_unpoison_memory_region");
    if (forbid != NULL && allow != NULL) {
        /* C has no cast from a pointer to data to a pointer to a function. */
        memcpy(&found.forbid, &forbid, sizeof forbid);
        memcpy(&found.allow, &allow, sizeof allow);
    }
    (void)dlclose(program); /* the program itself is never unloaded */
    return found;
}

#endif

unsigned mb_os_processor_count(void)
{
#ifdef HAVE_SCHED_GETAFFINITY
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return (unsigned)CPU_COUNT(&allowed);
    }
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (unsigned)online : 1;
}

bool mb_os_process_time_ms(pid_t process, int64_t *milliseconds)
{
#ifdef HAVE_CLOCK_GETCPUCLOCKID
    clockid_t clock;
    struct timespec time;
    if (clock_getcpuclockid(process, &clock) == 0 && clock_gettime(clock, &time) == 0) {
        *milliseconds = (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
        return true;
    }
#else
    (void)process;
#endif
    *milliseconds = 0;
    return false;
}
