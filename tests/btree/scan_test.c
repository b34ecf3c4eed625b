/* Range scans, also while the tree changes. */
#include "tests/btree/tree_rig.h"

enum { KEYS = 600, VALUE_SIZE = 40 };

static mb_btree_scan *open_scan(const tree_rig *rig, const mb_btree_scan_options *options)
{
    mb_btree_scan *scan;
    CHECK_OK(mb_btree_scan_open(rig->tree, options, &scan));
    return scan;
}

static void expect_next(mb_btree_scan *scan, uint32_t number)
{
    mb_btree_entry entry;
    CHECK_OK(mb_btree_scan_next(scan, &entry));
    CHECK_OK(rig_expect_entry(&entry, number, VALUE_SIZE));
}

static void expect_end(mb_btree_scan *scan)
{
    CHECK_STATUS(mb_btree_scan_next(scan, &(mb_btree_entry){0}), MB_ERR_NOT_FOUND);
}

/* Both directions must give the numbers from `first` up to `end`. */
static void expect_range(const tree_rig *rig, mb_btree_scan_options options, uint32_t first,
                         uint32_t end)
{
    for (int pass = 0; pass < 2; pass++, options.reverse = true) {
        mb_btree_scan *const scan = open_scan(rig, &options);
        for (uint32_t i = first; i < end; i++) {
            expect_next(scan, options.reverse ? end - 1 - (i - first) : i);
        }
        expect_end(scan);
        expect_end(scan);
        CHECK_OK(mb_btree_scan_close(scan));
    }
}

TEST(scan, gives_its_range_in_both_directions)
{
    tree_rig rig = rig_create(NULL, NULL);
    expect_range(&rig, (mb_btree_scan_options){0}, 0, 0);
    rig_put_many(&rig, KEYS, VALUE_SIZE);
    expect_range(&rig, (mb_btree_scan_options){0}, 0, KEYS);
    expect_range(&rig, (mb_btree_scan_options){.low = "000005", .low_size = 6}, 500, KEYS);
    expect_range(&rig, (mb_btree_scan_options){.high = "000001", .high_size = 6}, 0, 100);
    expect_range(&rig, (mb_btree_scan_options){.high = ""}, 0, 0);
    expect_range(&rig, (mb_btree_scan_options){"1", 1, "0", 1, .reverse = false}, 0, 0);
    for (uint32_t i = 0; i < 40; i++) {
        const rig_key low = rig_key_of(i);
        const rig_key high = rig_key_of(2 * i + 1);
        mb_btree_scan_options options = {low.text, RIG_KEY_SIZE, high.text, RIG_KEY_SIZE,
                                         .reverse = false};
        expect_range(&rig, options, i, 2 * i + 2);
        options.exclude_low = options.exclude_high = true;
        expect_range(&rig, options, i + 1, 2 * i + 1);
    }
    rig_discard(&rig);
}

TEST(scan, takes_ends_that_are_longer_than_any_key)
{
    static const char low[1000] = "00000003";
    static const char high[1000] = "00000005";
    tree_rig rig = rig_create(NULL, NULL);
    rig_put_many(&rig, 10, VALUE_SIZE);
    expect_range(
        &rig, (mb_btree_scan_options){low, sizeof low, high, sizeof high, .reverse = false}, 4, 6);
    rig_discard(&rig);
}

TEST(scan, can_delete_each_entry_that_it_gives)
{
    for (int reverse = 0; reverse < 2; reverse++) {
        tree_rig rig = rig_create(NULL, NULL);
        rig_put_many(&rig, KEYS, VALUE_SIZE);
        mb_btree_scan *const scan = open_scan(&rig, &(mb_btree_scan_options){.reverse = reverse});
        for (uint32_t i = 0; i < KEYS; i++) {
            mb_btree_entry entry;
            CHECK_OK(mb_btree_scan_next(scan, &entry));
            CHECK_OK(mb_btree_delete(rig.tree, entry.key, entry.key_size));
            CHECK_OK(rig_expect_entry(&entry, reverse ? KEYS - 1 - i : i, VALUE_SIZE));
        }
        expect_end(scan);
        CHECK_EQUAL(rig_allocated_pages(&rig), 2);
        CHECK_OK(mb_btree_scan_close(scan));
        rig_discard(&rig);
    }
}

TEST(scan, sees_what_another_handle_does_ahead_of_it)
{
    tree_rig rig = rig_create(NULL, NULL);
    mb_btree *other;
    CHECK_OK(mb_btree_open(rig.disk, rig.pool, "tree", &other));
    CHECK_OK(rig_put(other, 10, VALUE_SIZE));
    CHECK_OK(rig_put(other, 20, VALUE_SIZE));
    mb_btree_scan *const scan = open_scan(&rig, NULL);
    expect_next(scan, 10);
    CHECK_OK(rig_put(other, 9, VALUE_SIZE));
    CHECK_OK(rig_put(other, 11, VALUE_SIZE));
    expect_next(scan, 11);
    CHECK_OK(rig_delete(other, 20));
    expect_end(scan);
    CHECK_OK(rig_put(other, 30, VALUE_SIZE));
    expect_next(scan, 30);
    CHECK_OK(mb_btree_scan_close(scan));
    CHECK_OK(mb_btree_close(other));
    rig_discard(&rig);
}

TEST(scan, many_at_once_share_one_frame)
{
    enum { SCANS = 3 * RIG_FRAMES };
    tree_rig rig = rig_create(NULL, NULL);
    rig_put_many(&rig, KEYS, VALUE_SIZE);
    mb_btree_scan *scans[SCANS];
    for (uint32_t i = 0; i < SCANS; i++) {
        const rig_key low = rig_key_of(20 * i);
        scans[i] =
            open_scan(&rig, &(mb_btree_scan_options){.low = low.text, .low_size = RIG_KEY_SIZE});
        expect_next(scans[i], 20 * i);
    }
    for (uint32_t i = 0; i < SCANS; i++) {
        expect_next(scans[i], 20 * i + 1);
        CHECK_OK(mb_btree_scan_close(scans[i]));
    }
    rig_discard(&rig);
}

TEST(scan, holds_off_a_drop_until_it_ends)
{
    tree_rig rig = rig_create(NULL, NULL);
    rig_put_many(&rig, 1, VALUE_SIZE);
    mb_btree_scan *const scan = open_scan(&rig, NULL);
    CHECK_STATUS(mb_btree_drop(rig.tree), MB_ERR_PINNED);
    expect_next(scan, 0);
    expect_end(scan);
    CHECK_OK(mb_btree_drop(rig.tree));
    expect_end(scan);
    CHECK_OK(mb_btree_scan_close(scan));
    rig_discard(&rig);
}

TEST(scan, with_prefetch_misses_few_leaves)
{
    tree_rig rig = rig_create(NULL, NULL);
    rig_put_many(&rig, KEYS, VALUE_SIZE);
    const uint64_t leaves = rig_counters(&rig).leaf_pages;
    rig_close(&rig);
    rig = rig_open(rig.path, NULL, &(mb_pool_options){.frames = 32});
    expect_range(&rig, (mb_btree_scan_options){.prefetch = true}, 0, KEYS);
    mb_pool_counters counters;
    CHECK_OK(mb_pool_get_counters(rig.pool, &counters));
    CHECK(counters.misses < leaves / 4 && counters.prefetches > leaves);
    rig_close(&rig);
}

static mb_device sound_device;
static mb_page_id damaged_page;

static mb_status read_unless_damaged(void *context, mb_page_id id, void *data)
{
    return id == damaged_page ? MB_FAIL(MB_ERR_CORRUPT, "the page is damaged")
                              : sound_device.read(context, id, data);
}

static mb_status read_many_unless_damaged(void *context, const mb_page_buffer *pages, size_t count)
{
    mb_status status = MB_OK;
    for (size_t i = 0; i < count && status == MB_OK; i++) {
        status = read_unless_damaged(context, pages[i].id, pages[i].data);
    }
    return status;
}

/* Scans the tree with a cold pool, until `damaged_page` stops it. */
static uint32_t entries_before_damage(const char *path, const mb_btree_scan_options *options)
{
    tree_rig rig = rig_open(path, NULL, &(mb_pool_options){.frames = 64});
    mb_device *const device = mb_disk_device(rig.disk);
    sound_device = *device;
    device->read = read_unless_damaged;
    device->read_many = read_many_unless_damaged;

    mb_btree_scan *const scan = open_scan(&rig, options);
    uint32_t entries = 0;
    while (mb_btree_scan_next(scan, &(mb_btree_entry){0}) == MB_OK) {
        entries++;
    }
    CHECK_OK(mb_btree_scan_close(scan));
    rig_close(&rig);
    return entries;
}

TEST(scan, with_prefetch_gives_all_entries_before_a_damaged_page)
{
    tree_rig rig = rig_create(NULL, NULL);
    rig_put_many(&rig, KEYS, VALUE_SIZE);
    const uint64_t pages = rig_counters(&rig).pages;
    rig_close(&rig);
    for (damaged_page = 2; damaged_page <= pages; damaged_page++) {
        const bool reverse = damaged_page % 2 == 0;
        const mb_btree_scan_options plain = {.reverse = reverse};
        const mb_btree_scan_options ahead = {.reverse = reverse, .prefetch = true};
        CHECK_EQUAL(entries_before_damage(rig.path, &ahead),
                    entries_before_damage(rig.path, &plain));
    }
}
