/* A database with a pool and one tree, and entries whose bytes follow from a number. */
#ifndef TESTS_BTREE_TREE_RIG_H
#define TESTS_BTREE_TREE_RIG_H

#include "tests/support/harness.h"

#include <minibase/btree.h>
#include <minibase/check.h>

/* Unless a test says otherwise. With such small pages a few thousand keys make a tall tree. */
enum { RIG_PAGE_SIZE = 512, RIG_FRAMES = 8, RIG_KEY_SIZE = 8, RIG_MAX_VALUE = 4096 };

typedef struct tree_rig {
    const char *path;
    mb_disk *disk;
    mb_pool *pool;
    mb_btree *tree; /* named "tree" */
} tree_rig;

/* NULL options give the sizes above. */
tree_rig rig_create(const mb_disk_options *disk_options, const mb_pool_options *pool_options);
tree_rig rig_open(const char *path, const mb_disk_options *disk_options,
                  const mb_pool_options *pool_options);

/* Commits, and fails the test if a page is still pinned. */
void rig_close(tree_rig *rig);

/* Closes without a commit, and removes the file. */
void rig_discard(tree_rig *rig);

/* The result of mb_check, where a page without an owner counts as a fault. */
mb_status rig_check(const tree_rig *rig);

mb_btree_counters rig_counters(const tree_rig *rig);
uint64_t rig_allocated_pages(const tree_rig *rig);

/* The number in 8 digits. The text lasts as long as the struct. */
typedef struct rig_key {
    char text[RIG_KEY_SIZE + 4];
} rig_key;
rig_key rig_key_of(uint32_t number);

/* Fills `value` with bytes that depend on the number, the size and their place. */
void rig_fill(uint8_t *value, uint32_t number, size_t size);

mb_status rig_put(mb_btree *tree, uint32_t number, size_t value_size);
mb_status rig_delete(mb_btree *tree, uint32_t number);

/* Puts the numbers from 0 up to `count`, in rising order. */
void rig_put_many(const tree_rig *rig, uint32_t count, size_t value_size);

/* MB_OK if the tree has the entry that rig_put made. Any thread may call these two. */
mb_status rig_expect(mb_btree *tree, uint32_t number, size_t value_size);
mb_status rig_expect_entry(const mb_btree_entry *entry, uint32_t number, size_t value_size);

#endif
