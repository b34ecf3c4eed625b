#include "tests/btree/tree_rig.h"

#include <inttypes.h>
#include <stdio.h>

static void add_pool(tree_rig *rig, const mb_pool_options *options)
{
    const mb_pool_options small = {.frames = RIG_FRAMES};
    CHECK_OK(
        mb_pool_create(mb_disk_device(rig->disk), options != NULL ? options : &small, &rig->pool));
}

tree_rig rig_create(const mb_disk_options *disk_options, const mb_pool_options *pool_options)
{
    const mb_disk_options small = {.page_size = RIG_PAGE_SIZE};
    tree_rig rig = {.path = test_scratch_path("tree.db")};
    CHECK_OK(mb_disk_create(rig.path, disk_options != NULL ? disk_options : &small, &rig.disk));
    add_pool(&rig, pool_options);
    CHECK_OK(mb_btree_create(rig.disk, rig.pool, "tree", &rig.tree));
    return rig;
}

tree_rig rig_open(const char *path, const mb_disk_options *disk_options,
                  const mb_pool_options *pool_options)
{
    tree_rig rig = {.path = path};
    CHECK_OK(mb_disk_open(path, disk_options, &rig.disk));
    add_pool(&rig, pool_options);
    CHECK_OK(mb_btree_open(rig.disk, rig.pool, "tree", &rig.tree));
    return rig;
}

void rig_close(tree_rig *rig)
{
    CHECK_OK(mb_btree_close(rig->tree));
    CHECK_OK(mb_pool_destroy(rig->pool));
    CHECK_OK(mb_disk_close(rig->disk));
}

void rig_discard(tree_rig *rig)
{
    mb_pool_counters counters;
    CHECK_OK(mb_pool_get_counters(rig->pool, &counters));
    CHECK_EQUAL(counters.pinned_frames, 0);
    CHECK_OK(mb_btree_close(rig->tree));
    mb_pool_discard(rig->pool);
    mb_disk_discard(rig->disk);
    CHECK(remove(rig->path) == 0);
}

mb_status rig_check(const tree_rig *rig)
{
    const mb_layer *const layers[] = {mb_btree_layer(), NULL};
    mb_check_result result;
    const mb_status status =
        mb_check(rig->disk, rig->pool, &(mb_check_options){.layers = layers}, &result);
    if (status == MB_OK && result.unowned_pages > 0) {
        return MB_FAIL(MB_ERR_CORRUPT, "%" PRIu64 " pages have leaked", result.unowned_pages);
    }
    return status;
}

mb_btree_counters rig_counters(const tree_rig *rig)
{
    mb_btree_counters counters;
    CHECK_OK(mb_btree_get_counters(rig->tree, &counters));
    return counters;
}

uint64_t rig_allocated_pages(const tree_rig *rig)
{
    mb_disk_counters counters;
    CHECK_OK(mb_disk_get_counters(rig->disk, &counters));
    return counters.allocated_pages;
}

rig_key rig_key_of(uint32_t number)
{
    rig_key key = {{0}};
    for (int i = RIG_KEY_SIZE - 1; i >= 0; i--, number /= 10) {
        key.text[i] = (char)('0' + number % 10);
    }
    return key;
}

void rig_fill(uint8_t *value, uint32_t number, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        value[i] = (uint8_t)((number >> 8 * (i % 4)) + i % 251 + size);
    }
}

mb_status rig_put(mb_btree *tree, uint32_t number, size_t value_size)
{
    uint8_t value[RIG_MAX_VALUE];
    rig_fill(value, number, value_size);
    return mb_btree_put(tree, rig_key_of(number).text, RIG_KEY_SIZE, value, value_size);
}

mb_status rig_delete(mb_btree *tree, uint32_t number)
{
    return mb_btree_delete(tree, rig_key_of(number).text, RIG_KEY_SIZE);
}

void rig_put_many(const tree_rig *rig, uint32_t count, size_t value_size)
{
    for (uint32_t i = 0; i < count; i++) {
        CHECK_OK(rig_put(rig->tree, i, value_size));
    }
}

mb_status rig_expect_entry(const mb_btree_entry *entry, uint32_t number, size_t value_size)
{
    uint8_t expected[RIG_MAX_VALUE];
    rig_fill(expected, number, value_size);
    if (entry->key_size != RIG_KEY_SIZE ||
        memcmp(entry->key, rig_key_of(number).text, RIG_KEY_SIZE) != 0) {
        return MB_FAIL(MB_ERR_CORRUPT, "expected key %" PRIu32 ", but got '%.*s'", number,
                       (int)entry->key_size, (const char *)entry->key);
    }
    if (entry->value_size != value_size || memcmp(entry->value, expected, value_size) != 0) {
        return MB_FAIL(MB_ERR_CORRUPT, "key %" PRIu32 " has the wrong value", number);
    }
    return MB_OK;
}

mb_status rig_expect(mb_btree *tree, uint32_t number, size_t value_size)
{
    uint8_t value[RIG_MAX_VALUE];
    const rig_key key = rig_key_of(number);
    mb_btree_entry entry = {.key = key.text, .key_size = RIG_KEY_SIZE, .value = value};
    const mb_status status =
        mb_btree_get(tree, key.text, RIG_KEY_SIZE, value, sizeof value, &entry.value_size);
    return status == MB_OK ? rig_expect_entry(&entry, number, value_size) : status;
}
