/* Fails the Nth system call and the Nth allocation of the block device, for every N. */
#include "tests/storage/block_files.h"
#include "tests/support/allocations.h"
#include "tests/support/wrap.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static struct faults {
    bool is_armed;
    uint32_t calls_left; /* the call that takes this to 0 fails */
    int error;
    bool transfers_stumble; /* reads and writes are by turns interrupted and of one byte */
    uint32_t transfers;
    char log[1024]; /* the names of the calls */
} faults;

static bool fails(const char *name)
{
    if (!faults.is_armed) {
        return false;
    }
    const size_t used = strlen(faults.log);
    snprintf(faults.log + used, sizeof faults.log - used, "%s ", name);
    if (faults.calls_left == 0 || --faults.calls_left > 0) {
        return false;
    }
    errno = faults.error;
    return true;
}

static bool is_interrupted(size_t *size)
{
    if (!faults.transfers_stumble) {
        return false;
    }
    *size = 1;
    errno = EINTR;
    return faults.transfers++ % 2 == 0;
}

#define WRAP_PLAIN(name, parameters, arguments)                                                    \
    WRAP(int, name, parameters)                                                                    \
    {                                                                                              \
        return fails(#name) ? -1 : real_##name arguments;                                          \
    }

WRAP_PLAIN(fchmod, (int file, mode_t mode), (file, mode))
WRAP_PLAIN(fchown, (int file, uid_t owner, gid_t group), (file, owner, group))
WRAP_PLAIN(flock, (int file, int operation), (file, operation))
WRAP_PLAIN(fstat, (int file, struct stat *info), (file, info))
WRAP_PLAIN(fsync, (int file), (file))
WRAP_PLAIN(lstat, (const char *path, struct stat *info), (path, info))
WRAP_PLAIN(rename, (const char *from, const char *to), (from, to))
WRAP_PLAIN(stat, (const char *path, struct stat *info), (path, info))
WRAP_PLAIN(unlink, (const char *path), (path))

WRAP(int, open, (const char *path, int flags, ...))
{
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = (flags & O_CREAT) != 0 ? (mode_t)va_arg(arguments, int) : 0;
    va_end(arguments);
    return fails("open") ? -1 : real_open(path, flags, mode);
}

/* As on Linux, the descriptor is gone even when the call fails. */
WRAP(int, close, (int file))
{
    const int result = real_close(file);
    return fails("close") ? -1 : result;
}

WRAP(ssize_t, read, (int file, void *data, size_t size))
{
    return fails("read") || is_interrupted(&size) ? -1 : real_read(file, data, size);
}

WRAP(ssize_t, write, (int file, const void *data, size_t size))
{
    return fails("write") || is_interrupted(&size) ? -1 : real_write(file, data, size);
}

/* UTF-16, for the longest way through the device. */
#define OLD_FILE CONTENTS("a\0a\0a\0a\0b\0b\0b\0b\0c\0c\0c\0c\0\n\0")
#define NEW_FILE CONTENTS("a\0a\0a\0a\0X\0X\0X\0X\0c\0c\0c\0c\0\n\0")

static mb_status change_a_record(const char *directory)
{
    mb_device *device = NULL;
    char page[SMALL_BLOCK];
    mb_status status = mb_block_device_open(directory, &small_shape, &device);
    if (status == MB_OK) {
        status = device->read(device->context, 1, page);
    }
    if (status == MB_OK) {
        memset(page + 4, 'X', 4);
        status = device->write(device->context, 1, page);
    }
    mb_device_close(device);
    return status;
}

static mb_status change_with(struct faults planned)
{
    test_need_wrap();
    put_file("F1", OLD_FILE);
    const char *const directory = table_path();
    faults = planned;
    faults.is_armed = true;
    const mb_status status = change_a_record(directory);
    faults.is_armed = faults.transfers_stumble = false;
    return status;
}

static int count_open_files(void)
{
    int count = 0;
    for (int file = 0; file < 64; file++) {
        count += fcntl(file, F_GETFD) >= 0;
    }
    return count;
}

static void check_whole_and_retry(mb_status status)
{
    CHECK(file_holds("F1", NEW_FILE) || (status != MB_OK && file_holds("F1", OLD_FILE)));
    CHECK_EQUAL(count_files(), 1);
    CHECK_OK(change_a_record(table_path()));
    CHECK(file_holds("F1", NEW_FILE));
}

static void fail_each_call(int error, mb_status expected)
{
    const int open_files = count_open_files();
    uint32_t unreported = 0;
    for (uint32_t nth = 1;; nth++) {
        const mb_status status = change_with((struct faults){.calls_left = nth, .error = error});
        if (faults.calls_left > 0) {
            break;
        }
        test_context("call %u of: %s", nth, faults.log);
        if (status == MB_OK) {
            unreported++;
        } else {
            CHECK_STATUS(status, expected);
            CHECK_CONTAINS(mb_last_error(), strerror(error));
        }
        check_whole_and_retry(status);
        CHECK_EQUAL(count_open_files(), open_files);
    }
    /* Closing what was only read cannot lose anything: the file twice, the directory twice. */
    CHECK_EQUAL(unreported, 4);
}

TEST(block_faults, any_failed_call_is_reported_and_leaves_the_file_whole)
{
    fail_each_call(EIO, MB_ERR_IO);
    fail_each_call(ENOSPC, MB_ERR_NO_SPACE);
}

TEST(block_faults, any_failed_allocation_is_reported_and_leaves_the_file_whole)
{
    const char *const directory = table_path();
    uint64_t nth = 1;
    for (;; nth++) {
        test_context("allocation %u", (unsigned)nth);
        put_file("F1", OLD_FILE);
        allocations_fail(nth, false);
        const mb_status status = change_a_record(directory);
        if (!allocations_restore()) {
            break;
        }
        CHECK_STATUS(status, MB_ERR_NO_MEMORY);
        check_whole_and_retry(status);
    }
    CHECK(nth > 1);
}

TEST(block_faults, short_and_interrupted_transfers_are_continued)
{
    CHECK_OK(change_with((struct faults){.transfers_stumble = true}));
    CHECK(faults.transfers > OLD_FILE.size);
    CHECK(file_holds("F1", NEW_FILE));
}

TEST(block_faults, the_data_is_synced_before_the_rename_and_the_directory_after)
{
    CHECK_OK(change_with((struct faults){0}));
    CHECK_CONTAINS(faults.log, "write fsync close rename open fsync");
}
