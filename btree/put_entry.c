/* Adding or replacing an entry: find its leaf and put it there. If the leaf is full, make one split
 * and try again. */
#include "btree/overflow.h"
#include "btree/split.h"

/* A sound tree needs a few splits for each level at most. A forged one might never have room. */
enum { MAX_SPLITS = 16 * MAX_HEIGHT };

/* One call of mb_btree_put. */
typedef struct put {
    mb_btree *tree;
    mb_pin header;
    btree_key key;
    btree_payload payload;
    bool placed;         /* the entry is in the tree */
    bool is_new;         /* its key was not there before */
    long_value replaced; /* the key's old value, if that was long */
} put;

/* Unpins the leaf. `placed` stays false if the leaf is full. */
static mb_status put_in_leaf(put *self, mb_pin *leaf, btree_place place, bool is_last_leaf)
{
    const mb_layer_file *const file = &self->tree->file;
    self->is_new = !place.found;
    mb_status status =
        place.found ? mb_overflow_of_entry(file, leaf, place.index, &self->replaced) : MB_OK;
    if (status == MB_OK) {
        const node_result result = mb_node_put(edit_node(file, leaf), place, self->key,
                                               self->payload, &self->tree->workspace);
        self->placed = result == NODE_DONE;
        status = result == NODE_MALFORMED ? fail_malformed(file, leaf->page.id) : MB_OK;
    }
    if (self->placed && is_last_leaf) {
        mb_store32(mb_pin_edit(&self->header) + HEADER_LAST_LEAF, (uint32_t)leaf->page.id);
    }
    return mb_unpin(file->pool, leaf, status);
}

/* A short cut for keys that arrive in rising order. Any key above the first key of the last leaf
 * belongs in that leaf, so there is no need to come down from the root. */
static mb_status try_last_leaf(put *self, mb_page_id last_leaf)
{
    const mb_layer_file *const file = &self->tree->file;
    mb_pin leaf;
    const mb_status status = pin_node(file, last_leaf, 0, 0, &leaf);
    btree_place place;
    if (status == MB_OK && mb_node_search(node_of(file, &leaf), self->key, &place) &&
        place.index > 0) {
        return put_in_leaf(self, &leaf, place, true);
    }
    return mb_unpin(file->pool, &leaf, status);
}

static mb_status place_entry(put *self)
{
    const mb_layer_file *const file = &self->tree->file;
    const mb_page_id last_leaf = mb_load32(mb_pin_bytes(&self->header) + HEADER_LAST_LEAF);
    header_note_change(&self->header);
    mb_status status = last_leaf != 0 ? try_last_leaf(self, last_leaf) : MB_OK;

    for (unsigned splits = 0; status == MB_OK && !self->placed; splits++) {
        btree_path path;
        mb_pin leaf;
        status = find_leaf(file, &self->header, self->key, &path, &leaf);
        if (status == MB_OK) {
            status = put_in_leaf(self, &leaf, path.place, path.is_last_leaf);
        }
        if (status == MB_OK && !self->placed) {
            status = splits == MAX_SPLITS ? fail_malformed(file, path.pages[0])
                                          : mb_btree_split(self->tree, &self->header, &path,
                                                           self->key, self->payload, &self->placed);
        }
    }
    return status;
}

/* A long value is written before the leaf links to it, and the old one is freed after the leaf has
 * stopped linking to it. So a failure at any point loses nothing. */
static mb_status store(put *self)
{
    const mb_layer_file *const file = &self->tree->file;
    long_value value = {0};
    uint8_t link[LINK_SIZE];
    if (self->payload.size > node_max_payload_size(file->page_size, self->key.size)) {
        const mb_status status =
            mb_overflow_write(file, self->payload.bytes, self->payload.size, &value);
        if (status != MB_OK) {
            return status;
        }
        self->payload = link_payload(value, link);
    }
    const mb_status status = place_entry(self);
    self->payload = (btree_payload){0};
    if (!self->placed) {
        (void)mb_overflow_free(file, value);
        return status;
    }
    header_add(&self->header, HEADER_ENTRIES, self->is_new);
    if (value.size == 0 && self->replaced.size == 0) {
        return status;
    }
    header_add(&self->header, HEADER_OVERFLOW_PAGES,
               (int64_t)overflow_page_count(file, value) -
                   (int64_t)overflow_page_count(file, self->replaced));
    return status == MB_OK ? mb_overflow_free(file, self->replaced) : status;
}

static mb_status check_size(const mb_layer_file *file, const char *what, size_t size, size_t limit)
{
    if (size > limit) {
        return MB_FAIL(MB_ERR_ARGUMENT, "B+-tree '%s': the %s has %zu bytes, and the limit is %zu",
                       file->name, what, size, limit);
    }
    return MB_OK;
}

mb_status mb_btree_put(mb_btree *tree, const void *key, size_t key_size, const void *value,
                       size_t value_size)
{
    if (tree == NULL || (key == NULL && key_size > 0) || (value == NULL && value_size > 0)) {
        return MB_FAIL_NULL();
    }
    const mb_layer_file *const file = &tree->file;
    mb_status status = check_size(file, "key", key_size, node_max_key_size(file->page_size));
    if (status == MB_OK) {
        status = check_size(file, "value", value_size, MB_BTREE_MAX_VALUE_SIZE);
    }
    if (status != MB_OK) {
        return status;
    }
    put self = {
        .tree = tree,
        .key = key_of(key, key_size),
        .payload = {.bytes = key_of(value, value_size).bytes, .size = (uint32_t)value_size}};
    status = pin_header_to_change(file, &self.header);
    return status == MB_OK ? mb_unpin(file->pool, &self.header, store(&self)) : status;
}
