/* Handles, and the calls on single entries. */
#include "tests/btree/tree_rig.h"

#include <minibase/heap.h>
#include <stdlib.h>

static const char *get_text(mb_btree *tree, const char *key, size_t key_size)
{
    static char text[64];
    size_t size;
    CHECK_OK(mb_btree_get(tree, key, key_size, text, sizeof text - 1, &size));
    text[size] = '\0';
    return text;
}

TEST(entries, a_put_adds_or_replaces_and_a_delete_removes)
{
    tree_rig rig = rig_create(NULL, NULL);
    size_t size;
    CHECK_STATUS(mb_btree_get(rig.tree, "ant", 3, NULL, 0, &size), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_btree_put(rig.tree, "ant", 3, "six legs", 8));
    CHECK_OK(mb_btree_put(rig.tree, "ant", 3, "small", 5));
    CHECK_TEXT(get_text(rig.tree, "ant", 3), "small");
    CHECK_EQUAL(rig_counters(&rig).entries, 1);
    CHECK_OK(mb_btree_delete(rig.tree, "ant", 3));
    CHECK_STATUS(mb_btree_delete(rig.tree, "ant", 3), MB_ERR_NOT_FOUND);
    CHECK_EQUAL(rig_counters(&rig).entries, 0);
    rig_discard(&rig);
}

TEST(entries, keys_that_differ_only_in_trailing_zeros_are_distinct)
{
    static const char zeros[8] = {0};
    tree_rig rig = rig_create(NULL, NULL);
    for (size_t size = 0; size < sizeof zeros; size++) {
        CHECK_OK(mb_btree_put(rig.tree, size > 0 ? zeros : NULL, size, "1234567", size));
    }
    for (size_t size = 0; size < sizeof zeros; size++) {
        CHECK_EQUAL(strlen(get_text(rig.tree, zeros, size)), size);
    }
    CHECK_OK(rig_check(&rig));
    rig_discard(&rig);
}

TEST(entries, a_buffer_that_is_too_small_learns_the_size)
{
    tree_rig rig = rig_create(NULL, NULL);
    const size_t sizes[] = {1, 100, 3000};
    for (size_t i = 0; i < MB_COUNT_OF(sizes); i++) {
        size_t size;
        CHECK_OK(rig_put(rig.tree, 7, sizes[i]));
        CHECK_STATUS(mb_btree_get(rig.tree, "00000007", 8, NULL, 0, &size), MB_ERR_ARGUMENT);
        CHECK_EQUAL(size, sizes[i]);
    }
    rig_discard(&rig);
}

TEST(entries, sizes_past_the_limits_are_refused)
{
    static const char key[65] = "k";
    tree_rig rig = rig_create(NULL, NULL);
    size_t size;
    CHECK_EQUAL(mb_btree_max_key_size(rig.tree), 64);
    CHECK_OK(mb_btree_put(rig.tree, key, 64, NULL, 0));
    CHECK_STATUS(mb_btree_put(rig.tree, key, 65, NULL, 0), MB_ERR_ARGUMENT);
    CHECK_CONTAINS(mb_last_error(), "the key has 65 bytes, and the limit is 64");
    CHECK_STATUS(mb_btree_get(rig.tree, key, 65, NULL, 0, &size), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_btree_put(rig.tree, key, 1, key, MB_BTREE_MAX_VALUE_SIZE + 1), MB_ERR_ARGUMENT);
    CHECK_EQUAL(rig_counters(&rig).entries, 1);
    rig_discard(&rig);
}

TEST(entries, every_size_of_value_around_the_page_size_comes_back)
{
    tree_rig rig = rig_create(NULL, NULL);
    for (uint32_t size = 0; size < 1100; size++) {
        CHECK_OK(rig_put(rig.tree, size % 3, size));
        CHECK_OK(rig_expect(rig.tree, size % 3, size));
    }
    CHECK_EQUAL(rig_counters(&rig).overflow_pages, 9);
    CHECK_OK(rig_check(&rig));
    rig_discard(&rig);
}

TEST(entries, a_value_far_larger_than_the_pool_comes_back_and_is_freed)
{
    const size_t size = test_effort(1 << 18, 1 << 22, MB_BTREE_MAX_VALUE_SIZE);
    tree_rig rig = rig_create(&(mb_disk_options){0}, &(mb_pool_options){.frames = 32});
    uint8_t *const value = malloc(size);
    uint8_t *const copy = malloc(size);
    CHECK(value != NULL && copy != NULL);
    rig_fill(value, 1, size);
    size_t found;
    CHECK_OK(mb_btree_put(rig.tree, "big", 3, value, size));
    CHECK_OK(mb_btree_get(rig.tree, "big", 3, copy, size, &found));
    CHECK(found == size && memcmp(value, copy, size) == 0);
    CHECK_OK(mb_btree_delete(rig.tree, "big", 3));
    CHECK_EQUAL(rig_allocated_pages(&rig), 2);
    free(value);
    free(copy);
    rig_discard(&rig);
}

TEST(entries, a_null_argument_is_refused)
{
    tree_rig rig = rig_create(NULL, NULL);
    mb_btree *tree;
    mb_btree_scan *scan;
    size_t size;
    CHECK_STATUS(mb_btree_create(rig.disk, rig.pool, NULL, &tree), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_open(rig.disk, NULL, "tree", &tree), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_put(rig.tree, NULL, 1, "v", 1), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_put(rig.tree, "k", 1, NULL, 1), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_get(rig.tree, "k", 1, NULL, 1, &size), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_get(rig.tree, "k", 1, NULL, 0, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_delete(NULL, "k", 1), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_scan_open(rig.tree, &(mb_btree_scan_options){.low_size = 1}, &scan),
                 MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_scan_next(NULL, &(mb_btree_entry){0}), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_get_counters(rig.tree, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_get_node(rig.tree, 2, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_get_node_key(rig.tree, 2, 0, NULL, &size, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_next_entry(rig.disk, rig.pool, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_scan_open(rig.tree, NULL, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_btree_drop(NULL), MB_ERR_ARGUMENT);
    CHECK_OK(mb_btree_scan_close(NULL));
    CHECK_OK(mb_btree_close(NULL));
    rig_discard(&rig);
}

TEST(trees, share_the_directory_with_heap_files)
{
    tree_rig rig = rig_create(NULL, NULL);
    mb_heap *heap;
    mb_btree *tree;
    CHECK_OK(mb_heap_create(rig.disk, rig.pool, "heap", &heap));
    CHECK_STATUS(mb_btree_create(rig.disk, rig.pool, "heap", &tree), MB_ERR_EXISTS);
    CHECK_STATUS(mb_btree_open(rig.disk, rig.pool, "heap", &tree), MB_ERR_CORRUPT);
    CHECK_STATUS(mb_btree_open(rig.disk, rig.pool, "other", &tree), MB_ERR_NOT_FOUND);
    CHECK(tree == NULL);
    mb_disk_entry entry = {0};
    CHECK_OK(mb_btree_next_entry(rig.disk, rig.pool, &entry));
    CHECK_TEXT(entry.name, "tree");
    CHECK_STATUS(mb_btree_next_entry(rig.disk, rig.pool, &entry), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_heap_close(heap));
    rig_discard(&rig);
}

TEST(trees, on_a_read_only_disk_can_be_read_but_not_changed)
{
    tree_rig rig = rig_create(NULL, NULL);
    rig_put_many(&rig, 100, 20);
    rig_close(&rig);
    rig = rig_open(rig.path, &(mb_disk_options){.read_only = true}, NULL);
    mb_btree *other;
    CHECK_OK(rig_expect(rig.tree, 99, 20));
    CHECK_STATUS(rig_put(rig.tree, 1, 1), MB_ERR_READ_ONLY);
    CHECK_STATUS(rig_delete(rig.tree, 1), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_btree_drop(rig.tree), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_btree_create(rig.disk, rig.pool, "other", &other), MB_ERR_READ_ONLY);
    rig_close(&rig);
}

TEST(trees, a_drop_frees_every_page_and_ends_every_handle)
{
    tree_rig rig = rig_create(NULL, NULL);
    rig_put_many(&rig, 500, 40);
    CHECK_OK(rig_put(rig.tree, 3, 2000));
    CHECK_EQUAL(rig_counters(&rig).pages, rig_allocated_pages(&rig));
    CHECK_OK(mb_btree_drop(rig.tree));
    CHECK_EQUAL(rig_allocated_pages(&rig), 0);

    mb_btree *successor;
    CHECK_OK(mb_btree_create(rig.disk, rig.pool, "tree", &successor));
    CHECK_STATUS(rig_put(rig.tree, 1, 1), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_btree_drop(rig.tree), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_btree_close(successor));
    rig_discard(&rig);
}

TEST(trees, every_change_is_marked_dirty)
{
    tree_rig rig = rig_create(NULL, &(mb_pool_options){.frames = 8, .check_clean_unpins = true});
    mb_btree_scan *scan;
    CHECK_OK(mb_btree_scan_open(rig.tree, NULL, &scan));
    for (uint32_t i = 0; i < 1000; i++) {
        CHECK_OK(rig_put(rig.tree, i * 7 % 1000, i % 300));
    }
    for (uint32_t i = 0; i < 1000; i++) {
        CHECK_OK(rig_delete(rig.tree, i * 13 % 1000));
    }
    CHECK_OK(mb_btree_scan_close(scan));
    rig_discard(&rig);
}
