/* Rollbacks, snapshots and threads. */
#include "tests/btree/tree_rig.h"
#include "tests/support/locks.h"

#include <pthread.h>

enum { KEYS = 500, VALUE_SIZE = 30, THREADS = 3 };

TEST(rollback, restores_the_entries_under_an_open_handle)
{
    tree_rig rig = rig_create(NULL, NULL);
    rig_put_many(&rig, KEYS, VALUE_SIZE);
    CHECK_OK(mb_pool_sync(rig.pool));
    rig_put_many(&rig, 2 * KEYS, VALUE_SIZE + 1);
    CHECK_OK(mb_pool_rollback(rig.pool));
    CHECK_EQUAL(rig_counters(&rig).entries, KEYS);
    CHECK_OK(rig_put(rig.tree, 2 * KEYS, VALUE_SIZE));
    CHECK_OK(rig_check(&rig));
    CHECK_OK(mb_btree_drop(rig.tree));
    CHECK_OK(mb_pool_rollback(rig.pool));
    CHECK_OK(rig_expect(rig.tree, KEYS - 1, VALUE_SIZE));
    rig_discard(&rig);
}

TEST(rollback, of_its_creation_ends_a_tree)
{
    tree_rig rig = rig_create(NULL, NULL);
    CHECK_OK(mb_pool_rollback(rig.pool));
    CHECK_STATUS(rig_put(rig.tree, 1, 1), MB_ERR_NOT_FOUND);
    CHECK_EQUAL(rig_allocated_pages(&rig), 0);
    rig_discard(&rig);
}

TEST(rollback, waits_for_an_open_scan)
{
    tree_rig rig = rig_create(NULL, NULL);
    mb_btree_scan *scan;
    CHECK_OK(mb_btree_scan_open(rig.tree, NULL, &scan));
    CHECK_STATUS(mb_pool_rollback(rig.pool), MB_ERR_PINNED);
    CHECK_OK(mb_btree_scan_close(scan));
    rig_discard(&rig);
}

typedef struct reader {
    pthread_t thread;
    mb_btree *tree;
    mb_status status;
} reader;

static void *read_everything(void *context)
{
    reader *const self = context;
    mb_btree_scan *scan;
    mb_status status = mb_btree_scan_open(self->tree, NULL, &scan);
    for (uint32_t i = 0; i < KEYS && status == MB_OK; i++) {
        mb_btree_entry entry;
        status = mb_btree_scan_next(scan, &entry);
        if (status == MB_OK) {
            status = rig_expect_entry(&entry, i, VALUE_SIZE);
        }
        if (status == MB_OK) {
            status = rig_expect(self->tree, i * 7 % KEYS, VALUE_SIZE);
        }
    }
    const mb_status closed = mb_btree_scan_close(scan);
    self->status = status != MB_OK ? status : closed;
    return NULL;
}

static void start(reader *self, mb_btree *tree)
{
    self->tree = tree;
    CHECK(pthread_create(&self->thread, NULL, read_everything, self) == 0);
}

static mb_status finish(reader *self)
{
    CHECK(pthread_join(self->thread, NULL) == 0);
    return self->status;
}

TEST(threads, read_together_through_one_handle)
{
    tree_rig rig = rig_create(NULL, &(mb_pool_options){.frames = 16, .thread_safe = true});
    rig_put_many(&rig, KEYS, VALUE_SIZE);
    reader readers[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
        start(&readers[i], rig.tree);
    }
    size_t failures = 0;
    for (size_t i = 0; i < THREADS; i++) {
        failures += finish(&readers[i]) != MB_OK;
    }
    CHECK_EQUAL(failures, 0);
    rig_discard(&rig);
}

TEST(threads, read_a_snapshot_beside_the_writer)
{
    test_need_range_locks();
    tree_rig rig = rig_create(NULL, NULL);
    rig_put_many(&rig, KEYS, VALUE_SIZE);
    CHECK_OK(mb_pool_sync(rig.pool));
    tree_rig snapshot = rig_open(rig.path, &(mb_disk_options){.snapshot = true}, NULL);
    reader other;
    start(&other, snapshot.tree);
    mb_status status = MB_OK;
    for (uint32_t i = 0; i < KEYS && status == MB_OK; i++) {
        status = rig_delete(rig.tree, i);
        if (status == MB_OK && i % 100 == 99) {
            status = mb_pool_sync(rig.pool);
        }
    }
    CHECK_OK(finish(&other));
    CHECK_OK(status);
    CHECK_OK(rig_check(&snapshot));
    CHECK_EQUAL(rig_counters(&snapshot).entries, KEYS);
    rig_close(&snapshot);
    rig_discard(&rig);
}
