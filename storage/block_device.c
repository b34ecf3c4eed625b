/* A directory of block files as a device: page b is the file `Fb` or `Fb.txt`.
 *
 * Each call looks its file up afresh, and a write is durable when it returns, so the device keeps
 * no state but its lock and has nothing to sync. */
#include "base/error.h"
#include "storage/block_file.h"
#include "storage/os/file.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    DEFAULT_RECORD_SIZE = 40,
    DEFAULT_RECORDS_PER_BLOCK = 100,
    MAX_BLOCK_SIZE = 1 << 24,
    LONGEST_FILE_NAME = sizeof "/F18446744073709551615.txt"
};

typedef struct block_device {
    mb_device device;
    mb_block_options shape; /* with the defaults filled in */
    int lock;               /* the open directory, which holds the lock */
    char directory[PATH_MAX - LONGEST_FILE_NAME];
} block_device;

static mb_status check_exists(const char *path, bool *exists)
{
    struct stat info;
    *exists = lstat(path, &info) == 0;
    return *exists || errno == ENOENT ? MB_OK : MB_FAIL_ERRNO("%s: cannot examine", path);
}

static mb_status find_file(const block_device *blocks, mb_page_id id, char path[PATH_MAX])
{
    char bare_path[PATH_MAX];
    snprintf(bare_path, PATH_MAX, "%s/F%" PRIu64, blocks->directory, id);
    snprintf(path, PATH_MAX, "%s/F%" PRIu64 ".txt", blocks->directory, id);

    bool has_bare = false;
    bool has_text = false;
    mb_status status = check_exists(bare_path, &has_bare);
    if (status == MB_OK) {
        status = check_exists(path, &has_text);
    }
    if (status != MB_OK) {
        return status;
    }
    if (has_bare && has_text) {
        return MB_FAIL(MB_ERR_CORRUPT, "both %s and %s could be block %" PRIu64 "; remove one",
                       bare_path, path, id);
    }
    if (!has_bare && !has_text) {
        return MB_FAIL(MB_ERR_NOT_ALLOCATED,
                       "%s has no block %" PRIu64 ": no file F%" PRIu64 " or F%" PRIu64 ".txt",
                       blocks->directory, id, id, id);
    }
    if (has_bare) {
        strcpy(path, bare_path);
    }
    return MB_OK;
}

static mb_status block_read(void *context, mb_page_id id, void *data)
{
    const block_device *const blocks = context;
    char path[PATH_MAX];
    const mb_status status = find_file(blocks, id, path);
    return status == MB_OK ? mb_block_file_read(path, &blocks->shape, data) : status;
}

static mb_status block_write(void *context, mb_page_id id, const void *data)
{
    const block_device *const blocks = context;
    char path[PATH_MAX];
    const mb_status status = find_file(blocks, id, path);
    return status == MB_OK ? mb_block_file_write(path, &blocks->shape, data) : status;
}

static mb_status block_probe(void *context, mb_page_id id)
{
    char path[PATH_MAX];
    return find_file(context, id, path);
}

static void block_close(void *context)
{
    block_device *const blocks = context;
    if (blocks->lock >= 0) {
        (void)close(blocks->lock); /* nothing was written through it */
    }
    free(blocks);
}

static mb_status set_shape(block_device *blocks, const mb_block_options *options)
{
    mb_block_options shape = options != NULL ? *options : (mb_block_options){0};
    if (shape.record_size == 0) {
        shape.record_size = DEFAULT_RECORD_SIZE;
    }
    if (shape.records_per_block == 0) {
        shape.records_per_block = DEFAULT_RECORDS_PER_BLOCK;
    }
    const uint64_t size = (uint64_t)shape.record_size * shape.records_per_block;
    if (size > MAX_BLOCK_SIZE) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a block has at most %d bytes, not %" PRIu64,
                       MAX_BLOCK_SIZE, size);
    }
    blocks->shape = shape;
    blocks->device.page_size = (uint32_t)size;
    return MB_OK;
}

static mb_status lock_directory(block_device *blocks, const char *directory)
{
    size_t length = strlen(directory);
    if (length >= sizeof blocks->directory) {
        return MB_FAIL(MB_ERR_ARGUMENT, "the path of a table has at most %zu bytes, not %zu",
                       sizeof blocks->directory - 1, length);
    }
    while (length > 1 && directory[length - 1] == '/') {
        length--;
    }
    snprintf(blocks->directory, sizeof blocks->directory, "%.*s", (int)length, directory);

    blocks->lock = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (blocks->lock < 0) {
        return MB_FAIL_ERRNO("%s: cannot open the directory", directory);
    }
    /* NFS cannot lock a directory (EBADF), and students' home directories are often on it. */
    if (flock(blocks->lock, LOCK_EX | LOCK_NB) == 0 || errno == EBADF || errno == ENOTSUP) {
        return MB_OK;
    }
    if (errno == EWOULDBLOCK) {
        return MB_FAIL(MB_ERR_LOCKED, "%s: the table is in use by another program", directory);
    }
    return mb_fail_to_lock(directory);
}

mb_status mb_block_device_open(const char *directory, const mb_block_options *options,
                               mb_device **device)
{
    if (directory == NULL || device == NULL) {
        return MB_FAIL_NULL();
    }
    *device = NULL;
    block_device *const blocks = malloc(sizeof *blocks);
    if (blocks == NULL) {
        return MB_FAIL_MEMORY("the block device");
    }
    blocks->device = (mb_device){.context = blocks,
                                 .read = block_read,
                                 .write = block_write,
                                 .probe = block_probe,
                                 .close = block_close};
    blocks->lock = -1;
    mb_status status = set_shape(blocks, options);
    if (status == MB_OK) {
        status = lock_directory(blocks, directory);
    }
    if (status != MB_OK) {
        block_close(blocks);
        return status;
    }
    *device = &blocks->device;
    return MB_OK;
}
