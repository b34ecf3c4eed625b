/* Two siblings become one node, on the left one's page. The parent loses their separator:
 *
 *   leaves:       [ant bee]  "c"  [cat]   ->   [ant bee cat]
 *   inner nodes:  [b d]      "f"  [h]     ->   [b d f h]
 *
 * An underfull node never borrows entries from a sibling. That would free no page, and the new
 * separator could be longer than the old one, so that a delete would have to split the parent. */
#include "btree/merge.h"

static mb_status free_node(const mb_layer_file *file, mb_pin *header, mb_pin *pin)
{
    const unsigned level = node_level(node_of(file, pin));
    const mb_status status = mb_pool_free_pinned(file->pool, &pin->page);
    if (status == MB_OK) {
        header_add_nodes(header, level, -1);
    }
    return status;
}

/* Removes a child, and the separator beside it. The parent must have another child. */
static mb_status remove_child(const mb_layer_file *file, mb_pin *parent, size_t index)
{
    const btree_node node = edit_node(file, parent);
    const mb_page_id first_child = node_child(node, index == 0 ? 1 : 0);
    if (first_child == 0 || mb_node_remove(node, index == 0 ? 0 : index - 1) != NODE_DONE) {
        return fail_malformed(file, parent->page.id);
    }
    mb_store32(node.bytes + NODE_FIRST_CHILD, (uint32_t)first_child);
    return MB_OK;
}

/* If the node is the root and has only one child, that child becomes the root. */
static mb_status remove_if_needless_root(const mb_layer_file *file, mb_pin *header, mb_pin *pin)
{
    const btree_node node = node_of(file, pin);
    if (pin->page.id != header_root(header) || node_level(node) == 0 || node_count(node) > 0) {
        return MB_OK;
    }
    const mb_page_id child = node_child(node, 0);
    const mb_status status = free_node(file, header, pin);
    if (status == MB_OK) {
        header_set_root(header, child, header_height(header) - 1);
    }
    return status;
}

/* Builds the merged node in the tree's draft. */
static node_result join(mb_btree *tree, btree_node left, btree_key separator, btree_node right)
{
    /* The two have one header less, and perhaps one prefix less. Anything more cannot fit. */
    const size_t saved = NODE_PREFIX + MB_MAX(node_prefix(left).size, node_prefix(right).size);
    if (node_used_bytes(left) + node_used_bytes(right) > left.size + saved) {
        return NODE_FULL;
    }
    btree_key prefix = node_prefix(left);
    prefix = key_start(prefix, key_common_size(prefix, node_prefix(right)));
    if (node_level(left) > 0) {
        prefix = key_start(prefix, key_common_size(prefix, separator));
    }
    const btree_node joined = tree->draft;
    mb_node_start(joined, left, prefix);
    node_result result = mb_node_append_all(joined, left, 0, node_count(left), tree->workspace.key);
    if (result == NODE_DONE && node_level(left) > 0) {
        uint8_t child[CHILD_SIZE];
        result = mb_node_append(joined, separator, child_payload(node_child(right, 0), child));
    }
    if (result == NODE_DONE) {
        result = mb_node_append_all(joined, right, 0, node_count(right), tree->workspace.key);
    }
    return result;
}

/* Merges the children on the two sides of the parent's separator `index`, if they fit. */
static mb_status merge_pair(mb_btree *tree, mb_pin *header, mb_pin *parent, size_t index,
                            bool *merged)
{
    const mb_layer_file *const file = &tree->file;
    const btree_node node = node_of(file, parent);
    const mb_page_id left_page = node_child(node, index);
    const mb_page_id right_page = node_child(node, index + 1);
    btree_key separator;
    if (left_page == right_page || !mb_node_key(node, index, tree->separator, &separator)) {
        return fail_malformed(file, parent->page.id);
    }
    mb_pin left = {0};
    mb_pin right = {0};
    mb_status status = pin_node(file, left_page, node_level(node) - 1, 0, &left);
    if (status == MB_OK) {
        status = pin_node(file, right_page, node_level(node) - 1, 0, &right);
    }
    if (status == MB_OK) {
        const node_result result =
            join(tree, node_of(file, &left), separator, node_of(file, &right));
        *merged = result == NODE_DONE;
        if (result == NODE_MALFORMED) {
            status = MB_FAIL_PAGE(file, parent->page.id, "has a malformed child");
        }
    }
    if (status == MB_OK && *merged) {
        status = remove_child(file, parent, index + 1);
    }
    if (status == MB_OK && *merged) {
        node_copy(edit_node(file, &left), tree->draft);
        status = free_node(file, header, &right);
    }
    return mb_unpin(file->pool, &left, mb_unpin(file->pool, &right, status));
}

static mb_status merge_if_underfull(mb_btree *tree, mb_pin *header, const btree_path *path,
                                    unsigned level)
{
    const mb_layer_file *const file = &tree->file;
    mb_pin pin;
    mb_status status = pin_node(file, path->pages[level], level, 0, &pin);
    const bool underfull = status == MB_OK && node_is_underfull(node_of(file, &pin));
    status = mb_unpin(file->pool, &pin, status);
    if (status != MB_OK || !underfull) {
        return status;
    }
    mb_pin parent;
    status = pin_node(file, path->pages[level + 1], level + 1, 0, &parent);
    const size_t child = path->children[level + 1];
    bool merged = false;
    if (status == MB_OK && child > 0) {
        status = merge_pair(tree, header, &parent, child - 1, &merged);
    }
    if (status == MB_OK && !merged && child < node_count(node_of(file, &parent))) {
        status = merge_pair(tree, header, &parent, child, &merged);
    }
    return mb_unpin(file->pool, &parent, status);
}

mb_status mb_btree_merge(mb_btree *tree, mb_pin *header, const btree_path *path)
{
    const mb_layer_file *const file = &tree->file;
    mb_status status = MB_OK;
    for (unsigned level = 0; level + 1 < path->height && status == MB_OK; level++) {
        status = merge_if_underfull(tree, header, path, level);
    }
    for (unsigned height = 0; status == MB_OK && height != header_height(header);) {
        height = header_height(header);
        mb_pin root;
        status = pin_node(file, header_root(header), height - 1, 0, &root);
        if (status == MB_OK) {
            status = mb_unpin(file->pool, &root, remove_if_needless_root(file, header, &root));
        }
    }
    return status;
}

mb_status mb_btree_remove_leaf(const mb_layer_file *file, mb_pin *header, const btree_path *path)
{
    /* Find the lowest ancestor that has another child. */
    mb_pin ancestor = {0};
    unsigned top = 0;
    mb_status status = MB_OK;
    do {
        status = mb_unpin(file->pool, &ancestor, MB_OK);
        if (status == MB_OK && ++top == path->height) {
            status = fail_malformed(file, header_root(header));
        }
        if (status == MB_OK) {
            status = pin_node(file, path->pages[top], top, 0, &ancestor);
        }
    } while (status == MB_OK && node_count(node_of(file, &ancestor)) == 0);

    if (status == MB_OK) {
        status = remove_child(file, &ancestor, path->children[top]);
    }
    for (unsigned level = 0; level < top && status == MB_OK; level++) {
        header_add_nodes(header, level, -1);
        status = mb_pool_free_page(file->pool, path->pages[level]);
    }
    if (status == MB_OK) {
        status = remove_if_needless_root(file, header, &ancestor);
    }
    return mb_unpin(file->pool, &ancestor, status);
}
