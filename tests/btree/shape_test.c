/* How full the pages are after splits, and how few remain after merges. */
#include "base/random.h"
#include "tests/btree/tree_rig.h"

/* Eight entries of this size fit in a leaf, and nine do not. */
enum { KEYS = 4000, VALUE_SIZE = 46, PER_LEAF = 8, FULL_LEAVES = KEYS / PER_LEAF };

/* A prime, so that `i * STRIDE % KEYS` visits each number once, and far from the one before. */
enum { STRIDE = 1543 };

static const mb_pool_options roomy = {.frames = 1024};

TEST(shape, rising_keys_fill_their_pages)
{
    tree_rig rig = rig_create(NULL, &roomy);
    rig_put_many(&rig, KEYS, VALUE_SIZE);
    const mb_btree_counters counters = rig_counters(&rig);
    CHECK_EQUAL(counters.leaf_pages, FULL_LEAVES);
    CHECK_EQUAL(counters.inner_pages, 16); /* 15 with 34 or 35 children each, and the root */
    CHECK_EQUAL(counters.height, 3);
    CHECK_OK(rig_check(&rig));
    rig_discard(&rig);
}

TEST(shape, falling_keys_fill_their_pages)
{
    tree_rig rig = rig_create(NULL, &roomy);
    for (uint32_t i = KEYS; i-- > 0;) {
        CHECK_OK(rig_put(rig.tree, i, VALUE_SIZE));
    }
    CHECK_EQUAL(rig_counters(&rig).leaf_pages, FULL_LEAVES);
    CHECK(rig_counters(&rig).inner_pages <= 17);
    CHECK_OK(rig_check(&rig));
    rig_discard(&rig);
}

TEST(shape, falling_keys_above_older_ones_fill_the_inner_nodes)
{
    tree_rig rig = rig_create(NULL, &roomy);
    rig_put_many(&rig, 20 * PER_LEAF, VALUE_SIZE);
    for (uint32_t i = KEYS; i-- > 0;) {
        CHECK_OK(rig_put(rig.tree, 1000000 + i, VALUE_SIZE));
    }
    CHECK(rig_counters(&rig).leaf_pages <= FULL_LEAVES + 22);
    CHECK(rig_counters(&rig).inner_pages <= 19);
    CHECK_OK(rig_check(&rig));
    rig_discard(&rig);
}

TEST(shape, several_series_of_rising_keys_fill_their_pages)
{
    enum { SERIES = 5 };
    tree_rig rig = rig_create(NULL, &roomy);
    for (uint32_t i = 0; i < KEYS; i++) {
        CHECK_OK(rig_put(rig.tree, i % SERIES * 1000000 + i / SERIES, VALUE_SIZE));
    }
    CHECK(rig_counters(&rig).leaf_pages <= FULL_LEAVES + 3 * SERIES);
    CHECK_OK(rig_check(&rig));
    rig_discard(&rig);
}

TEST(shape, random_keys_fill_about_two_thirds)
{
    tree_rig rig = rig_create(NULL, &roomy);
    mb_random random = {1};
    for (uint32_t i = 0; i < KEYS; i++) {
        CHECK_OK(rig_put(rig.tree, mb_random_below(&random, 1000000), VALUE_SIZE));
    }
    CHECK(rig_counters(&rig).leaf_pages <= FULL_LEAVES * 100 / 64);
    rig_discard(&rig);
}

TEST(shape, a_shorter_value_needs_no_split)
{
    tree_rig rig = rig_create(NULL, &roomy);
    rig_put_many(&rig, KEYS, VALUE_SIZE);
    rig_put_many(&rig, KEYS, VALUE_SIZE - 1);
    CHECK_EQUAL(rig_counters(&rig).leaf_pages, FULL_LEAVES);
    rig_discard(&rig);
}

TEST(shape, deletes_in_any_order_give_the_pages_back)
{
    const uint32_t strides[] = {1, KEYS - 1, STRIDE};
    for (size_t order = 0; order < MB_COUNT_OF(strides); order++) {
        test_context("stride %u", strides[order]);
        tree_rig rig = rig_create(NULL, &roomy);
        rig_put_many(&rig, KEYS, VALUE_SIZE);
        for (uint32_t i = 0; i < KEYS; i++) {
            if (i == KEYS - KEYS / 10) {
                CHECK(rig_counters(&rig).leaf_pages <= FULL_LEAVES * 3 / 10);
                CHECK(rig_counters(&rig).inner_pages <= 10);
                CHECK_OK(rig_check(&rig));
            }
            CHECK_OK(rig_delete(rig.tree, i * strides[order] % KEYS));
        }
        CHECK_EQUAL(rig_counters(&rig).height, 1);
        CHECK_EQUAL(rig_allocated_pages(&rig), 2);
        rig_discard(&rig);
    }
}

/* Neighbouring keys differ only in their last byte, so that separators cannot be shortened, and
 * pairs of keys differ near the start, so that nodes have no long prefix. */
static mb_status change_wide_key(mb_btree *tree, uint32_t number, bool put)
{
    static const uint8_t value[160];
    uint8_t key[RIG_PAGE_SIZE / 8] = {0};
    mb_store32_big(key, (number + 1) / 2);
    key[sizeof key - 1] = (uint8_t)((number + 1) % 2);
    return put ? mb_btree_put(tree, key, sizeof key, value, sizeof value)
               : mb_btree_delete(tree, key, sizeof key);
}

TEST(shape, a_tree_that_is_taller_than_the_pool_needs_four_frames)
{
    tree_rig rig = rig_create(NULL, &(mb_pool_options){.frames = 4});
    const uint32_t count = 1400;
    for (uint32_t i = 0; i < count; i++) {
        CHECK_OK(change_wide_key(rig.tree, i, true));
    }
    CHECK(rig_counters(&rig).height > 4);
    CHECK_OK(rig_check(&rig));
    for (uint32_t i = 0; i < count; i++) {
        CHECK_OK(change_wide_key(rig.tree, i * STRIDE % count, false));
    }
    CHECK_EQUAL(rig_allocated_pages(&rig), 2);
    rig_discard(&rig);
}

TEST(shape, can_be_read_node_by_node)
{
    tree_rig rig = rig_create(NULL, NULL);
    rig_put_many(&rig, 12, VALUE_SIZE);
    const mb_page_id root = rig_counters(&rig).root;
    mb_btree_node_info info;
    CHECK_OK(mb_btree_get_node(rig.tree, root, &info));
    CHECK(info.level == 1 && info.keys == 1);

    char key[RIG_PAGE_SIZE / 8 + 1] = {0};
    size_t size;
    mb_page_id right;
    CHECK_OK(mb_btree_get_node_key(rig.tree, root, 0, key, &size, &right));
    CHECK_TEXT(key, "00000008");
    CHECK_OK(mb_btree_get_node(rig.tree, right, &info));
    CHECK(info.level == 0 && info.keys == 4 && info.first_child == MB_NO_PAGE);
    CHECK_STATUS(mb_btree_get_node_key(rig.tree, root, 1, key, &size, &right), MB_ERR_ARGUMENT);
    rig_discard(&rig);
}
