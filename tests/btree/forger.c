#include "tests/btree/forger.h"

#include <minibase/check.h>
#include <stdio.h>
#include <stdlib.h>

enum { PAGE_SIZE = 512, MAX_KEY = PAGE_SIZE / 8, KEYS = 64, MAX_VALUE = 1200, MAX_CALLS = 64 };

/* More than the pages of the tree can hold. */
enum { TOO_MANY_ENTRIES = 100000 };

static void require_at(bool condition, int line)
{
    if (!condition) {
        fprintf(stderr, "%s:%d: a rule was broken; last error: %s\n", __FILE__, line,
                mb_last_error());
        abort();
    }
}
#define REQUIRE(condition) require_at((condition), __LINE__)

/* Gives zeros when it is used up. */
typedef struct byte_source {
    const uint8_t *bytes;
    size_t left;
} byte_source;

static uint8_t take(byte_source *source)
{
    if (source->left == 0) {
        return 0;
    }
    source->left--;
    return *source->bytes++;
}

/* Keys of many sizes. Many share their first bytes, so that separators are long too. */
static size_t make_key(uint8_t number, uint8_t key[MAX_KEY])
{
    const size_t size = number % 7 == 0 ? 1U + number % 5 : MAX_KEY - number % 9U;
    memset(key, 'k', MAX_KEY);
    key[0] = (uint8_t)(number / 16);
    key[size - 1] = number;
    return size;
}

static mb_status put(mb_btree *tree, uint8_t number, uint8_t size_code)
{
    static const uint8_t value[MAX_VALUE];
    uint8_t key[MAX_KEY];
    const size_t size = size_code < 232 ? size_code % 160U : MAX_VALUE - 40 * (255U - size_code);
    return mb_btree_put(tree, key, make_key(number, key), value, size);
}

void forger_start(forger *self, const char *path)
{
    *self = (forger){0};
    REQUIRE(mb_disk_create(path, &(mb_disk_options){.page_size = PAGE_SIZE}, &self->disk) == MB_OK);
    REQUIRE(mb_pool_create(mb_disk_device(self->disk), &(mb_pool_options){.frames = 256},
                           &self->pool) == MB_OK);
    REQUIRE(mb_btree_create(self->disk, self->pool, "bystander", &self->bystander) == MB_OK);
    REQUIRE(put(self->bystander, 1, UINT8_MAX) == MB_OK);
    REQUIRE(mb_btree_create(self->disk, self->pool, "tree", &self->tree) == MB_OK);
    for (unsigned i = 0; i < KEYS; i++) {
        REQUIRE(put(self->tree, (uint8_t)(i * 37), (uint8_t)(i * 101)) == MB_OK);
    }
    mb_btree_counters counters;
    mb_disk_info info;
    REQUIRE(mb_btree_get_counters(self->tree, &counters) == MB_OK && counters.height == 3);
    REQUIRE(mb_pool_sync(self->pool) == MB_OK && mb_disk_get_info(self->disk, &info) == MB_OK);
    REQUIRE(mb_disk_find_entry(self->disk, "tree", &self->header) == MB_OK);
    self->last_page = info.highest_page;
}

void forger_stop(forger *self)
{
    REQUIRE(mb_btree_close(self->tree) == MB_OK && mb_btree_close(self->bystander) == MB_OK);
    mb_pool_discard(self->pool);
    mb_disk_discard(self->disk);
}

/* Most forgeries go to the start of a page, where the headers and the slots are. The tree's id is
 * spared: with the bystander's id a page would really be the bystander's. */
static void forge(const forger *self, byte_source *source)
{
    const mb_page_id id = self->header + take(source) % (self->last_page + 1 - self->header);
    const uint8_t kind = take(source);
    const size_t place = take(source);
    const size_t offset = kind % 4 < 2 ? place % 80 : place + (kind % 2) * (size_t)(PAGE_SIZE / 2);
    const uint8_t byte = take(source);
    mb_pin pin = {0};
    REQUIRE(mb_pool_pin(self->pool, id, 0, &pin.page) == MB_OK);
    if (offset < MB_PAGE_FILE_ID || offset >= MB_PAGE_BODY) {
        uint8_t *const target = mb_pin_edit(&pin) + offset;
        *target = kind & 4 ? byte : (uint8_t)(*target + byte % 16 - 8);
    }
    REQUIRE(mb_unpin(self->pool, &pin, MB_OK) == MB_OK);
}

static mb_status scan(mb_btree *tree, uint8_t number, uint8_t flags)
{
    uint8_t key[MAX_KEY];
    mb_btree_scan_options options = {.reverse = flags & 1, .prefetch = flags & 2};
    if (flags & 4) {
        options.low = key;
        options.low_size = make_key(number, key);
    }
    mb_btree_scan *opened;
    mb_status status = mb_btree_scan_open(tree, &options, &opened);
    mb_btree_entry entry;
    for (unsigned count = 0; status == MB_OK; count++) {
        REQUIRE(count < TOO_MANY_ENTRIES);
        status = mb_btree_scan_next(opened, &entry);
        if (status == MB_OK && flags >= 224) {
            status = mb_btree_delete(tree, entry.key, entry.key_size);
        } else if (status == MB_OK && flags >= 192) {
            status =
                mb_btree_put(tree, entry.key, entry.key_size, entry.value, entry.value_size / 2);
        }
    }
    REQUIRE(mb_btree_scan_close(opened) == MB_OK);
    return status;
}

static mb_status inspect(const forger *self, uint8_t number, uint8_t index)
{
    uint8_t key[MAX_KEY];
    size_t size;
    mb_page_id child;
    mb_btree_node_info info;
    if (mb_btree_get_node(self->tree, number, &info) == MB_OK && info.keys > 0) {
        return mb_btree_get_node_key(self->tree, number, index % info.keys, key, &size, &child);
    }
    return MB_OK;
}

static mb_status call(const forger *self, byte_source *source)
{
    const uint8_t kind = take(source) % 8;
    const uint8_t number = take(source);
    const uint8_t detail = take(source);
    uint8_t key[MAX_KEY];
    uint8_t value[MAX_VALUE];
    size_t size = make_key(number, key);
    switch (kind) {
    case 0:
        return scan(self->tree, number, detail);
    case 1:
        return inspect(self, number, detail);
    case 2:
        return mb_btree_get(self->tree, key, size, value, sizeof value, &size);
    case 3:
    case 4:
        return mb_btree_delete(self->tree, key, size);
    default:
        return put(self->tree, number, detail);
    }
}

static bool has_faults(const forger *self)
{
    const mb_layer *const layers[] = {mb_btree_layer(), NULL};
    mb_check_result result;
    const mb_status status =
        mb_check(self->disk, self->pool, &(mb_check_options){.layers = layers}, &result);
    REQUIRE(status == MB_OK || status == MB_ERR_CORRUPT);
    return status != MB_OK || result.unowned_pages > 0;
}

bool forger_run(const forger *self, const uint8_t *bytes, size_t size)
{
    byte_source source = {bytes, size};
    for (unsigned count = 1 + take(&source) % 16U; count > 0; count--) {
        forge(self, &source);
    }
    const bool is_damaged = has_faults(self);
    for (unsigned count = 0; source.left > 0 && count < MAX_CALLS; count++) {
        const mb_status status = call(self, &source);
        REQUIRE(status == MB_OK || status == MB_ERR_NOT_FOUND ||
                (is_damaged && (status == MB_ERR_CORRUPT || status == MB_ERR_VERSION)));
    }
    REQUIRE(is_damaged || !has_faults(self));

    mb_status status = mb_btree_drop(self->tree);
    if (status != MB_OK) {
        REQUIRE(is_damaged);
        status = mb_layer_drop_by_name(mb_btree_layer(), self->disk, self->pool, "tree", NULL);
    }
    REQUIRE(status == MB_OK || status == MB_ERR_VERSION);
    REQUIRE(mb_btree_drop(self->bystander) == MB_OK);
    REQUIRE(mb_pool_rollback(self->pool) == MB_OK); /* which a leaked pin would stop */
    return is_damaged;
}
