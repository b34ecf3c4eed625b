/* A file that version 1 wrote; see fixtures/README.md. */
#include "tests/btree/tree_rig.h"

enum { NUMBERS = 300 };

static size_t size_of(uint32_t number)
{
    return number == 1 ? 1200 : number % 100;
}

static void expect_entries(mb_btree *tree)
{
    mb_btree_scan *scan;
    mb_btree_entry entry;
    CHECK_OK(mb_btree_scan_open(tree, NULL, &scan));
    CHECK_OK(mb_btree_scan_next(scan, &entry));
    CHECK(entry.key_size == 0 && entry.value_size == 5 && memcmp(entry.value, "empty", 5) == 0);
    for (uint32_t number = 1; number < NUMBERS; number += number % 5 == 4 ? 2 : 1) {
        CHECK_OK(mb_btree_scan_next(scan, &entry));
        CHECK_OK(rig_expect_entry(&entry, number, size_of(number)));
        CHECK_OK(rig_expect(tree, number, size_of(number)));
    }
    CHECK_OK(mb_btree_scan_next(scan, &entry));
    CHECK(entry.key_size == 64 && ((const char *)entry.key)[63] == 'z' && entry.value_size == 0);
    CHECK_STATUS(mb_btree_scan_next(scan, &entry), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_btree_scan_close(scan));
}

TEST(format, version_1_is_read_and_changed)
{
    const char *const copy = test_scratch_path("copy.db");
    tree_rig rig = rig_open(test_source_path("tests/btree/fixtures/version1.db"),
                            &(mb_disk_options){.read_only = true}, NULL);
    CHECK_OK(rig_check(&rig));
    CHECK_EQUAL(rig_counters(&rig).entries, 242);
    CHECK_EQUAL(rig_counters(&rig).height, 3);
    expect_entries(rig.tree);
    CHECK_OK(mb_disk_backup(rig.disk, copy));
    rig_close(&rig);

    rig = rig_open(copy, NULL, NULL);
    for (uint32_t number = 0; number < NUMBERS; number += 5) {
        CHECK_OK(rig_put(rig.tree, number, 100));
        CHECK_OK(rig_delete(rig.tree, number));
    }
    expect_entries(rig.tree);
    CHECK_OK(rig_check(&rig));
    rig_discard(&rig);
}

TEST(format, a_newer_version_is_refused)
{
    tree_rig rig = rig_create(NULL, NULL);
    mb_page_id id;
    mb_pin header = {0};
    CHECK_OK(mb_disk_find_entry(rig.disk, "tree", &id));
    CHECK_OK(mb_pool_pin(rig.pool, id, 0, &header.page));
    mb_store16(mb_pin_edit(&header) + MB_HEADER_VERSION, 2);
    CHECK_OK(mb_unpin(rig.pool, &header, MB_OK));
    mb_btree *tree;
    CHECK_STATUS(mb_btree_open(rig.disk, rig.pool, "tree", &tree), MB_ERR_VERSION);
    rig_discard(&rig);
}

TEST(format, the_example_of_the_manual_has_its_bytes)
{
    tree_rig rig = rig_create(NULL, NULL);
    CHECK_OK(mb_btree_put(rig.tree, "catalogue", 9, "x", 1));
    CHECK_OK(mb_btree_put(rig.tree, "cats", 4, "yz", 2));
    mb_pin leaf = {0};
    CHECK_OK(mb_pool_pin(rig.pool, rig_counters(&rig).root, 0, &leaf.page));
    const uint8_t *const bytes = mb_pin_bytes(&leaf);
    CHECK(memcmp(bytes, "MBTN\0\0\0\0", 8) == 0);
    CHECK(memcmp(bytes + 16, "\2\0\3\0\x09\0\0\0", 8) == 0);
    CHECK(memcmp(bytes + 28, "catgola\6\0\xfb\1\0\0\0s\1\0\xf7\1", 19) == 0);
    CHECK(memcmp(bytes + 503, "\2\0yz\1\0uex", 9) == 0);
    CHECK_OK(mb_unpin(rig.pool, &leaf, MB_OK));
    rig_discard(&rig);
}
