/* Threads that only read heap files, on one thread-safe pool. */
#include "storage/disk.h"
#include "tests/support/harness.h"

#include <minibase/heap.h>
#include <unistd.h>

static mb_disk *disk;
static mb_pool *pool;
static atomic_bool holds_next_write;
static atomic_bool is_writing;

/* The pause can hide a fault on a busy machine, but can never fail a pool that is right. */
static ssize_t slow_write(void *context, int file, const struct iovec *parts, int count, off_t at)
{
    if (atomic_exchange(&holds_next_write, false)) {
        is_writing = true;
        usleep(20000);
    }
    return mb_real_system()->pwritev(context, file, parts, count, at);
}

static void *open_during_the_write(void *result)
{
    while (!is_writing) {
        usleep(100);
    }
    mb_heap *heap;
    const mb_status status = mb_heap_open(disk, pool, "records", &heap);
    *(mb_status *)result = status == MB_OK ? mb_heap_close(heap) : status;
    return NULL;
}

TEST(threads, a_file_opens_while_its_header_is_being_written_back)
{
    mb_system system = *mb_real_system();
    system.pwritev = slow_write;
    CHECK_OK(mb_disk_create_on(&system, test_scratch_path("a.db"), NULL, &disk));
    const mb_pool_options options = {.frames = 1, .thread_safe = true};
    CHECK_OK(mb_pool_create(mb_disk_device(disk), &options, &pool));
    mb_heap *heap;
    CHECK_OK(mb_heap_create(disk, pool, "records", &heap));
    CHECK_OK(mb_heap_close(heap));

    pthread_t opener;
    mb_status opened = MB_ERR_ARGUMENT;
    mb_page other;
    holds_next_write = true;
    CHECK_EQUAL(pthread_create(&opener, NULL, open_during_the_write, &opened), 0);
    CHECK_OK(mb_pool_new_page(pool, 1, &other));
    CHECK(is_writing);
    CHECK_EQUAL(pthread_join(opener, NULL), 0);
    CHECK_OK(opened);

    CHECK_OK(mb_pool_unpin(pool, &other, MB_CLEAN));
    CHECK_OK(mb_pool_destroy(pool));
    mb_disk_discard(disk);
}
