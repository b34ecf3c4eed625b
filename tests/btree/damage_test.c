/* Pages that pass their checksum, but are wrong. The check must name each fault, the other calls
 * must fail cleanly, and the tree must still be dropped. */
#include "base/random.h"
#include "btree/tree_node.h"
#include "tests/btree/forger.h"
#include "tests/btree/tree_rig.h"

enum { KEYS = 40, VALUE_SIZE = 46, LONG_KEY = 0, LONG_SIZE = 1000 };

/* A root with six leaves. The first key has a long value. */
typedef struct scene {
    tree_rig rig;
    mb_page_id header, root, first_leaf, second_leaf, overflow;
    mb_pin pin;
} scene;

/* The page stays pinned until the next call of this, or of `expect_fault`. */
static btree_node edit(scene *self, mb_page_id page)
{
    CHECK_OK(mb_unpin(self->rig.pool, &self->pin, MB_OK));
    CHECK_OK(mb_pool_pin(self->rig.pool, page, 0, &self->pin.page));
    return (btree_node){mb_pin_edit(&self->pin), RIG_PAGE_SIZE};
}

static uint8_t *payload_of(btree_node node, size_t index)
{
    btree_cell cell;
    CHECK(node_cell(node, index, &cell));
    return node.bytes + (cell.payload.bytes - node.bytes);
}

static scene set_scene(void)
{
    scene self = {.rig = rig_create(NULL, NULL)};
    rig_put_many(&self.rig, KEYS + 1, VALUE_SIZE);
    CHECK_OK(rig_put(self.rig.tree, LONG_KEY, LONG_SIZE));
    CHECK_OK(mb_disk_find_entry(self.rig.disk, "tree", &self.header));
    self.root = rig_counters(&self.rig).root;
    self.first_leaf = node_child(edit(&self, self.root), 0);
    self.second_leaf = node_child(edit(&self, self.root), 1);
    self.overflow = mb_load32(payload_of(edit(&self, self.first_leaf), 0) + LINK_FIRST_PAGE);
    CHECK_OK(mb_unpin(self.rig.pool, &self.pin, MB_OK));
    CHECK_OK(rig_check(&self.rig));
    return self;
}

static mb_status scan_all(mb_btree *tree, bool reverse)
{
    mb_btree_scan *scan;
    mb_status status =
        mb_btree_scan_open(tree, &(mb_btree_scan_options){.reverse = reverse}, &scan);
    while (status == MB_OK) {
        status = mb_btree_scan_next(scan, &(mb_btree_entry){0});
    }
    CHECK_OK(mb_btree_scan_close(scan));
    return status;
}

/* `scanned` is how a full scan ends. */
static void expect_fault(scene *self, const char *message, mb_status scanned)
{
    tree_rig *const rig = &self->rig;
    CHECK_OK(mb_unpin(rig->pool, &self->pin, MB_OK));
    CHECK_STATUS(rig_check(rig), MB_ERR_CORRUPT);
    CHECK_CONTAINS(mb_last_error(), message);
    CHECK_STATUS(scan_all(rig->tree, false), scanned);
    CHECK_STATUS(scan_all(rig->tree, true), scanned);
    CHECK_STATUS(mb_btree_drop(rig->tree), MB_ERR_CORRUPT);
    CHECK_OK(mb_layer_drop_by_name(mb_btree_layer(), rig->disk, rig->pool, "tree", NULL));
    CHECK_EQUAL(rig_allocated_pages(rig), 0);
    rig_discard(rig);
}

TEST(damage, a_header_with_no_height)
{
    scene self = set_scene();
    mb_store16(edit(&self, self.header).bytes + HEADER_HEIGHT, 0);
    expect_fault(&self, "is a malformed header", MB_ERR_CORRUPT);
}

TEST(damage, a_header_that_is_all_zeros)
{
    scene self = set_scene();
    memset(edit(&self, self.header).bytes, 0, RIG_PAGE_SIZE);
    CHECK_OK(mb_unpin(self.rig.pool, &self.pin, MB_OK));
    mb_btree *tree;
    CHECK_STATUS(mb_btree_open(self.rig.disk, self.rig.pool, "tree", &tree), MB_ERR_CORRUPT);
    CHECK_OK(mb_layer_drop_by_name(mb_btree_layer(), self.rig.disk, self.rig.pool, "tree", NULL));
    CHECK_EQUAL(rig_allocated_pages(&self.rig), 0);
    rig_discard(&self.rig);
}

TEST(damage, a_wrong_count)
{
    scene self = set_scene();
    mb_store64(edit(&self, self.header).bytes + HEADER_ENTRIES, 7);
    expect_fault(&self, "counts 7 entries, but the tree has 41", MB_ERR_NOT_FOUND);
}

TEST(damage, a_wrong_last_leaf)
{
    scene self = set_scene();
    mb_store32(edit(&self, self.header).bytes + HEADER_LAST_LEAF, (uint32_t)self.first_leaf);
    expect_fault(&self, "names the wrong page as the last leaf", MB_ERR_NOT_FOUND);
}

TEST(damage, a_root_that_was_freed)
{
    scene self = set_scene();
    CHECK_OK(mb_pool_free_page(self.rig.pool, self.root));
    CHECK_STATUS(rig_put(self.rig.tree, 1, 1), MB_ERR_CORRUPT);
    expect_fault(&self, "is not allocated", MB_ERR_CORRUPT);
}

TEST(damage, a_node_that_is_its_own_child)
{
    scene self = set_scene();
    mb_store32(edit(&self, self.root).bytes + NODE_FIRST_CHILD, (uint32_t)self.root);
    CHECK_STATUS(rig_expect(self.rig.tree, 1, VALUE_SIZE), MB_ERR_CORRUPT);
    CHECK_CONTAINS(mb_last_error(), "has level 1, but is linked to as level 0");
    expect_fault(&self, "twice", MB_ERR_CORRUPT);
}

TEST(damage, a_leaf_that_is_linked_to_twice)
{
    scene self = set_scene();
    mb_store32(payload_of(edit(&self, self.root), 1), (uint32_t)self.second_leaf);
    expect_fault(&self, "twice", MB_ERR_CORRUPT);
}

TEST(damage, two_leaves_that_changed_places)
{
    scene self = set_scene();
    const btree_node root = edit(&self, self.root);
    mb_store32(root.bytes + NODE_FIRST_CHILD, (uint32_t)self.second_leaf);
    mb_store32(payload_of(root, 0), (uint32_t)self.first_leaf);
    expect_fault(&self, "not between its parent's separators", MB_ERR_CORRUPT);
}

TEST(damage, keys_out_of_order)
{
    scene self = set_scene();
    const btree_node leaf = edit(&self, self.second_leaf);
    const uint64_t slot = mb_load64(node_slot(leaf, 2));
    mb_store64(node_slot(leaf, 2), mb_load64(node_slot(leaf, 3)));
    mb_store64(node_slot(leaf, 3), slot);
    expect_fault(&self, "has keys that are out of order", MB_ERR_CORRUPT);
}

TEST(damage, a_cell_past_the_end_of_the_page)
{
    scene self = set_scene();
    mb_store16(node_slot(edit(&self, self.second_leaf), 0) + SLOT_CELL, RIG_PAGE_SIZE - 1);
    CHECK_STATUS(rig_expect(self.rig.tree, 8, VALUE_SIZE), MB_ERR_CORRUPT);
    CHECK_STATUS(rig_delete(self.rig.tree, 8), MB_ERR_CORRUPT);
    expect_fault(&self, "is a malformed node", MB_ERR_CORRUPT);
}

TEST(damage, two_slots_with_one_cell)
{
    scene self = set_scene();
    const btree_node leaf = edit(&self, self.second_leaf);
    mb_store16(node_slot(leaf, 0) + SLOT_CELL, mb_load16(node_slot(leaf, 1) + SLOT_CELL));
    expect_fault(&self, "is a malformed node", MB_ERR_NOT_FOUND);
}

TEST(damage, an_empty_leaf)
{
    scene self = set_scene();
    memset(edit(&self, self.second_leaf).bytes + NODE_COUNT, 0, NODE_PREFIX - NODE_COUNT);
    expect_fault(&self, "is an empty leaf", MB_ERR_CORRUPT);
}

TEST(damage, a_long_value_with_the_wrong_size)
{
    scene self = set_scene();
    mb_store32(payload_of(edit(&self, self.first_leaf), 0) + LINK_VALUE_SIZE, LONG_SIZE + 1);
    CHECK_STATUS(rig_delete(self.rig.tree, LONG_KEY), MB_ERR_CORRUPT);
    expect_fault(&self, "is not a part of the value", MB_ERR_CORRUPT);
}

TEST(damage, an_overflow_page_that_was_freed)
{
    scene self = set_scene();
    CHECK_OK(mb_pool_free_page(self.rig.pool, self.overflow + 1));
    expect_fault(&self, "is not allocated", MB_ERR_CORRUPT);
}

TEST(damage, at_random_breaks_no_rule)
{
    forger trees;
    forger_start(&trees, test_scratch_path("forged.db"));
    mb_random random = {1};
    const uint32_t runs = test_effort(100, 2000, 200000);
    uint32_t found = 0;
    for (uint32_t run = 0; run < runs; run++) {
        uint8_t bytes[128];
        for (size_t i = 0; i < sizeof bytes; i += 8) {
            mb_store64(bytes + i, mb_random_next(&random));
        }
        bytes[0] %= 3;
        found += forger_run(&trees, bytes, sizeof bytes);
    }
    /* Both kinds must be common: forgeries that break the tree, and ones that hit only a value. */
    CHECK(found > runs / 10 && found < runs * 9 / 10);
    forger_stop(&trees);
}
