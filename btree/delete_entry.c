/* Removing an entry. The textbook removes it first and merges afterwards. Here the merges come
 * first, because they read pages and so can fail, and a call that fails must not lose the entry. */
#include "btree/merge.h"
#include "btree/overflow.h"

/* On success the leaf is pinned, and holds the key. */
static mb_status find_entry(const mb_layer_file *file, const mb_pin *header, btree_key key,
                            btree_path *path, mb_pin *leaf)
{
    const mb_status status = find_leaf(file, header, key, path, leaf);
    if (status == MB_OK && !path->place.found) {
        return mb_unpin(file->pool, leaf, fail_no_key(file));
    }
    return status;
}

/* Unpins the leaf. */
static mb_status remove_entry(const mb_layer_file *file, mb_pin *header, const btree_path *path,
                              mb_pin *leaf)
{
    long_value value;
    mb_status status = mb_overflow_of_entry(file, leaf, path->place.index, &value);
    const bool empties_leaf = node_count(node_of(file, leaf)) == 1 && path->height > 1;
    if (status == MB_OK && !empties_leaf &&
        mb_node_remove(edit_node(file, leaf), path->place.index) != NODE_DONE) {
        status = fail_malformed(file, leaf->page.id);
    }
    status = mb_unpin(file->pool, leaf, status);
    if (status == MB_OK && empties_leaf) {
        status = mb_btree_remove_leaf(file, header, path);
    }
    if (status != MB_OK) {
        return status;
    }
    header_add(header, HEADER_ENTRIES, -1);
    header_add(header, HEADER_OVERFLOW_PAGES, -(int64_t)overflow_page_count(file, value));
    return mb_overflow_free(file, value);
}

static mb_status delete_key(mb_btree *tree, mb_pin *header, btree_key key)
{
    const mb_layer_file *const file = &tree->file;
    btree_path path;
    mb_pin leaf;
    mb_status status = find_entry(file, header, key, &path, &leaf);
    if (status != MB_OK) {
        return status;
    }
    header_note_change(header);
    if (path.height > 1 && node_is_underfull(node_of(file, &leaf))) {
        status = mb_unpin(file->pool, &leaf, MB_OK);
        if (status == MB_OK) {
            status = mb_btree_merge(tree, header, &path);
        }
        if (status == MB_OK) {
            status = find_entry(file, header, key, &path, &leaf);
        }
    }
    return status == MB_OK ? remove_entry(file, header, &path, &leaf) : status;
}

mb_status mb_btree_delete(mb_btree *tree, const void *key, size_t key_size)
{
    if (tree == NULL || (key == NULL && key_size > 0)) {
        return MB_FAIL_NULL();
    }
    mb_pin header;
    const mb_status status = pin_header_to_change(&tree->file, &header);
    if (status != MB_OK) {
        return status;
    }
    return mb_unpin(tree->file.pool, &header, delete_key(tree, &header, key_of(key, key_size)));
}
