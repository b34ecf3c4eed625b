/* Heap files on a snapshot, beside a writer. */
#include "tests/heap/workload.h"
#include "tests/support/locks.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static const mb_disk_options SMALL_PAGES = {.page_size = 512};
static const mb_disk_options SNAPSHOT = {.snapshot = true};

TEST(snapshots, keep_the_records_of_their_sync_while_the_file_changes_and_goes)
{
    test_need_range_locks();
    heap_fixture writer;
    fixture_create(&writer, &SMALL_PAGES, 4);
    mb_random random = {17};
    workload_run(&writer, &random, 300);
    mb_heap *temporary;
    CHECK_OK(mb_heap_create_temporary(writer.disk, writer.pool, &temporary));
    CHECK_OK(mb_pool_sync(writer.pool));

    heap_fixture reader = fixture_copy(&writer);
    workload_run(&writer, &random, 50);
    fixture_open(&reader, &SNAPSHOT);
    CHECK_OK(mb_heap_close(temporary));
    for (int round = 0; round < 3; round++) {
        workload_run(&writer, &random, 100);
        if (round == 1) {
            CHECK_OK(mb_heap_drop(writer.heap));
            CHECK_OK(mb_pool_sync(writer.pool));
            CHECK_OK(mb_heap_close(writer.heap));
            CHECK_OK(mb_heap_create(writer.disk, writer.pool, FIXTURE_NAME, &writer.heap));
            writer.count = 0;
        }
        CHECK_OK(mb_pool_sync(writer.pool));
        fixture_check(&reader);
        CHECK_OK(fixture_check_structure(&reader));
    }

    CHECK_STATUS(fixture_insert(&reader, 1), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_heap_drop(reader.heap), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_heap_create_temporary(reader.disk, reader.pool, &temporary), MB_ERR_READ_ONLY);
    CHECK_STATUS(
        mb_layer_drop_by_name(mb_heap_layer(), reader.disk, reader.pool, FIXTURE_NAME, NULL),
        MB_ERR_READ_ONLY);
    fixture_destroy(&reader);
    fixture_check(&writer);
    fixture_destroy(&writer);
}

/* ---- Threads that change a file each, while another syncs ---- */

enum { WRITERS = 2, RECORDS_PER_UPDATE = 3 };

typedef struct writer_thread {
    pthread_t thread;
    mb_pool *pool;
    mb_heap *heap;
    uint32_t updates;
    mb_status status;
    atomic_bool is_done;
} writer_thread;

static void *insert_in_updates(void *argument)
{
    static const uint8_t record[200];
    writer_thread *const self = argument;
    for (uint32_t i = 0; self->status == MB_OK && i < self->updates; i++) {
        self->status = mb_pool_begin_update(self->pool);
        for (int n = 0; self->status == MB_OK && n < RECORDS_PER_UPDATE; n++) {
            self->status = mb_heap_insert(self->heap, record, sizeof record, NULL);
        }
        const mb_status ended = mb_pool_end_update(self->pool);
        self->status = self->status != MB_OK ? self->status : ended;
    }
    self->is_done = true;
    return NULL;
}

/* Gives the records of the first file. */
static uint64_t check_last_sync(const char *path)
{
    heap_fixture reader = {.path = path, .frames = 4};
    fixture_open(&reader, &SNAPSHOT);
    CHECK_OK(fixture_check_structure(&reader));
    const uint64_t records = fixture_counters(&reader).records;
    CHECK_EQUAL(records % RECORDS_PER_UPDATE, 0);
    fixture_destroy(&reader);
    return records;
}

TEST(threads, that_change_a_file_each_within_updates_leave_every_sync_sound)
{
    static writer_thread writers[WRITERS];
    static const char *const names[WRITERS] = {FIXTURE_NAME, "second"};
    const char *const path = test_scratch_path("a.db");
    const uint32_t updates = test_effort(100, 1000, 50000);
    const mb_pool_options options = {.frames = 16, .thread_safe = true};
    mb_disk *disk;
    mb_pool *pool;
    CHECK_OK(mb_disk_create(path, &SMALL_PAGES, &disk));
    CHECK_OK(mb_pool_create(mb_disk_device(disk), &options, &pool));
    for (size_t i = 0; i < WRITERS; i++) {
        writers[i] = (writer_thread){.pool = pool, .updates = updates};
        CHECK_OK(mb_heap_create(disk, pool, names[i], &writers[i].heap));
    }
    for (size_t i = 0; i < WRITERS; i++) {
        CHECK_EQUAL(pthread_create(&writers[i].thread, NULL, insert_in_updates, &writers[i]), 0);
    }
    for (uint32_t syncs = 0; syncs < updates / 10 && !writers[0].is_done; syncs++) {
        CHECK_OK(mb_pool_sync(pool));
        (void)check_last_sync(path);
    }
    for (size_t i = 0; i < WRITERS; i++) {
        CHECK_EQUAL(pthread_join(writers[i].thread, NULL), 0);
        CHECK_OK(writers[i].status);
        CHECK_OK(mb_heap_close(writers[i].heap));
    }
    CHECK_OK(mb_pool_sync(pool));
    CHECK_EQUAL(check_last_sync(path), updates * RECORDS_PER_UPDATE);
    CHECK_OK(mb_pool_destroy(pool));
    CHECK_OK(mb_disk_close(disk));
}
