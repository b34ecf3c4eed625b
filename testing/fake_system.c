#include "testing/fake_system.h"

#include "base/compiler.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

/* Tests count the calls of malloc and make them fail. They leave aligned_alloc alone. */
static void *allocate(size_t size)
{
    const size_t alignment = _Alignof(max_align_t);
    void *const memory = aligned_alloc(alignment, (size / alignment + 1) * alignment);
    if (memory == NULL) {
        abort();
    }
    return memory;
}

void fake_bytes_resize(fake_bytes *bytes, size_t size)
{
    if (size >= bytes->capacity) {
        bytes->capacity = 2 * size + 1;
        uint8_t *const data = allocate(bytes->capacity);
        if (bytes->size > 0) {
            memcpy(data, bytes->data, bytes->size);
        }
        free(bytes->data);
        bytes->data = data;
    }
    if (size > bytes->size) {
        memset(bytes->data + bytes->size, 0, size - bytes->size);
    }
    bytes->size = size;
}

void fake_bytes_put(fake_bytes *bytes, size_t offset, const void *data, size_t size)
{
    if (size > 0) {
        fake_bytes_resize(bytes, MB_MAX(bytes->size, offset + size));
        memcpy(bytes->data + offset, data, size);
    }
}

static void record(fake_system *fake, fake_event event, const void *data)
{
    if (fake->recording) {
        event.data_at = fake->written.size;
        fake_bytes_put(&fake->written, fake->written.size, data, event.size);
        fake_bytes_put(&fake->events, fake->events.size, &event, sizeof event);
    }
}

void fake_system_note(fake_system *fake, fake_event_kind kind)
{
    record(fake, (fake_event){.kind = kind}, "");
}

/* How this call is to fail, or 0. It also sets errno. */
static int next_failure(fake_system *fake, unsigned kind)
{
    if ((fake->failing_kinds & kind) == 0 || (fake->has_failed && !fake->lasting) ||
        (!fake->has_failed && --fake->calls_until_failure > 0)) {
        return 0;
    }
    fake->has_failed = true;
    errno = fake->error > 0 ? fake->error : EIO;
    return fake->error;
}

static bool is_error(int failure)
{
    return failure != 0 && failure != FAKE_SHORT;
}

static bool does_harm(int failure)
{
    return failure == EIO || failure == ENOSPC;
}

static bool is_temporary(const char *path)
{
    return strstr(path, "/.minibase-") != NULL;
}

static int fake_open(void *context, const char *path, int flags)
{
    fake_system *const fake = context;
    if (is_error(next_failure(fake, FAKE_OTHERS))) {
        return -1;
    }
    /* To open a directory for writing is how Linux makes a file that has no name yet. */
    const bool is_directory = (flags & O_DIRECTORY) != 0 && (flags & O_ACCMODE) == O_RDONLY;
    const bool creates = !is_directory && (flags & (O_DIRECTORY | O_CREAT)) != 0;
    if (!fake->exists && (flags & O_CREAT) != 0 && !is_temporary(path)) {
        errno = EIO; /* there is room for one file only, so none can stand in for it */
        return -1;
    }
    if (creates && !fake->exists) {
        fake->file.size = 0;
        fake_system_note(fake, FAKE_EVENT_TRUNCATE);
    } else if (creates || (!is_directory && !fake->exists)) {
        errno = creates ? EACCES : ENOENT;
        return -1;
    }
    for (int descriptor = 0; descriptor < FAKE_DESCRIPTORS; descriptor++) {
        if (!fake->descriptors[descriptor].is_open) {
            fake->descriptors[descriptor] =
                (fake_descriptor){.is_open = true, .is_directory = is_directory};
            fake->open_descriptors++;
            return descriptor;
        }
    }
    errno = EMFILE;
    return -1;
}

static int fake_close(void *context, int descriptor)
{
    fake_system *const fake = context;
    fake->descriptors[descriptor] = (fake_descriptor){0};
    fake->open_descriptors--;
    return 0;
}

/* Unlocking takes bytes off one end of the range, which is all that a snapshot needs. */
static int fake_lock_range(void *context, int descriptor, mb_os_range_action action, off_t first,
                           off_t last)
{
    fake_system *const fake = context;
    fake_descriptor *const own = &fake->descriptors[descriptor];
    if (is_error(next_failure(fake, FAKE_OTHERS))) {
        return -1;
    }
    if (action == MB_RANGE_SHARE) {
        *own = (fake_descriptor){.is_open = true, .has_lock = true, .first = first, .last = last};
    } else if (action == MB_RANGE_UNLOCK && first <= own->first) {
        own->first = last + 1;
        own->has_lock = own->first <= own->last;
    } else if (action == MB_RANGE_UNLOCK) {
        own->last = first - 1;
    }
    for (int i = 0; i < FAKE_DESCRIPTORS && action == MB_RANGE_TEST; i++) {
        const fake_descriptor *const other = &fake->descriptors[i];
        if (other != own && other->has_lock && other->first <= last && first <= other->last) {
            return 1;
        }
    }
    return 0;
}

static int fake_fchmod(void *context, int descriptor, mode_t mode)
{
    (void)descriptor, (void)mode;
    return is_error(next_failure(context, FAKE_OTHERS)) ? -1 : 0;
}

static int fake_flock(void *context, int descriptor, int operation)
{
    (void)descriptor, (void)operation;
    return is_error(next_failure(context, FAKE_OTHERS)) ? -1 : 0;
}

static int fake_fstat(void *context, int descriptor, struct stat *status)
{
    fake_system *const fake = context;
    (void)descriptor;
    *status = (struct stat){
        .st_mode = S_IFREG, .st_nlink = fake->exists, .st_size = (off_t)fake->file.size};
    return is_error(next_failure(fake, FAKE_OTHERS)) ? -1 : 0;
}

static int fake_stat(void *context, const char *path, struct stat *status)
{
    (void)path;
    return fake_fstat(context, 0, status);
}

/* The bytes that a transfer will move. A short one ends anywhere, even within a part. */
static size_t transfer_size(const struct iovec *parts, int count, int failure)
{
    size_t size = 0;
    for (int i = 0; i < count; i++) {
        size += parts[i].iov_len;
    }
    return failure == FAKE_SHORT ? size * 2 / 3 + 1 : size;
}

static ssize_t fake_preadv(void *context, int descriptor, const struct iovec *parts, int count,
                           off_t offset)
{
    fake_system *const fake = context;
    (void)descriptor;
    fake->counts.reads++;
    const int failure = next_failure(fake, FAKE_READS);
    if (is_error(failure)) {
        return -1;
    }
    const size_t start = MB_MIN((size_t)offset, fake->file.size);
    const size_t size = MB_MIN(transfer_size(parts, count, failure), fake->file.size - start);
    for (size_t done = 0; done < size; done += parts++->iov_len) {
        memcpy(parts->iov_base, fake->file.data + start + done,
               MB_MIN(parts->iov_len, size - done));
    }
    fake->counts.bytes_read += size;
    return (ssize_t)size;
}

static void store(fake_system *fake, size_t offset, const void *data, size_t size)
{
    fake_bytes_put(&fake->file, offset, data, size);
    record(fake, (fake_event){.kind = FAKE_EVENT_WRITE, .offset = offset, .size = size}, data);
}

static ssize_t fake_pwritev(void *context, int descriptor, const struct iovec *parts, int count,
                            off_t offset)
{
    static const char scribble[] = "what a failed write left behind";
    fake_system *const fake = context;
    (void)descriptor;
    fake->counts.writes++;
    const int failure = next_failure(fake, FAKE_WRITES);
    if (does_harm(failure)) {
        store(fake, (size_t)offset, scribble, MB_MIN(sizeof scribble, parts->iov_len));
        errno = failure;
    }
    if (is_error(failure)) {
        return -1;
    }
    const size_t room = fake->room != 0 ? MB_MAX(fake->room, fake->file.size) : SIZE_MAX;
    if ((size_t)offset >= room) {
        errno = ENOSPC;
        return -1;
    }
    const size_t size = MB_MIN(transfer_size(parts, count, failure), room - (size_t)offset);
    for (size_t done = 0; done < size; done += parts++->iov_len) {
        store(fake, (size_t)offset + done, parts->iov_base, MB_MIN(parts->iov_len, size - done));
    }
    fake->counts.bytes_written += size;
    return (ssize_t)size;
}

static int fake_ftruncate(void *context, int descriptor, off_t size)
{
    fake_system *const fake = context;
    (void)descriptor;
    if (is_error(next_failure(fake, FAKE_OTHERS))) {
        return -1;
    }
    fake_bytes_resize(&fake->file, (size_t)size);
    record(fake, (fake_event){.kind = FAKE_EVENT_TRUNCATE, .offset = (size_t)size}, "");
    return 0;
}

static int fake_flush(void *context, int descriptor)
{
    fake_system *const fake = context;
    fake->counts.flushes++;
    const int failure = next_failure(fake, FAKE_FLUSHES);
    const bool is_file = !fake->descriptors[descriptor].is_directory;
    if (!is_error(failure)) {
        fake_system_note(fake, is_file ? FAKE_EVENT_FLUSH : FAKE_EVENT_DIRECTORY_FLUSH);
        return 0;
    }
    if (is_file && does_harm(failure)) {
        fake_system_note(fake, FAKE_EVENT_FAILED_FLUSH);
        errno = failure;
    }
    return -1;
}

static int fake_name(void *context, const char *from, const char *to)
{
    fake_system *const fake = context;
    (void)from, (void)to;
    if (is_error(next_failure(fake, FAKE_OTHERS))) {
        return -1;
    }
    fake->exists = true;
    fake_system_note(fake, FAKE_EVENT_NAME);
    return 0;
}

static int fake_unlink(void *context, const char *path)
{
    fake_system *const fake = context;
    fake->exists = fake->exists && is_temporary(path);
    return 0;
}

fake_system *fake_system_create(void)
{
    fake_system *const fake = allocate(sizeof *fake);
    *fake = (fake_system){.system = {.context = fake,
                                     .open = fake_open,
                                     .close = fake_close,
                                     .flock = fake_flock,
                                     .fstat = fake_fstat,
                                     .preadv = fake_preadv,
                                     .pwritev = fake_pwritev,
                                     .ftruncate = fake_ftruncate,
                                     .fdatasync = fake_flush,
                                     .fsync = fake_flush,
                                     .link = fake_name,
                                     .rename = fake_name,
                                     .unlink = fake_unlink,
                                     .replace = fake_name,
                                     .stat = fake_stat,
                                     .fchmod = fake_fchmod,
                                     .lock_range = fake_lock_range}};
    return fake;
}

void fake_system_destroy(fake_system *fake)
{
    free(fake->file.data);
    free(fake->events.data);
    free(fake->written.data);
    free(fake);
}

void fake_system_set_file(fake_system *fake, const void *data, size_t size)
{
    fake_bytes_resize(&fake->file, size);
    fake_bytes_put(&fake->file, 0, data, size);
    fake->exists = true;
}

void fake_system_fail(fake_system *fake, unsigned kinds, uint64_t nth, int error, bool lasting)
{
    fake->failing_kinds = kinds;
    fake->calls_until_failure = nth;
    fake->error = error;
    fake->lasting = lasting;
    fake->has_failed = false;
}

bool fake_system_restore(fake_system *fake)
{
    const bool failed = fake->has_failed;
    fake_system_fail(fake, 0, 0, 0, false);
    return failed;
}
