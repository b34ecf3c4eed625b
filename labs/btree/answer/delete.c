/* Deleting from a B+-tree. The key leaves its leaf, and on the way back up each node that has too
 * few keys takes one from a sibling, or is merged with it.
 *
 * An unpin of a pinned page cannot fail, so its status is not looked at. */
#include "labs/btree/tree.h"

#include <inttypes.h>

/* Two nodes side by side, and the key of their parent that stands between them. */
typedef struct siblings {
    btree_node *left;
    btree_node *right;
    btree_key *separator;
} siblings;

/* The number of keys in the node that are at most `key`. In an inner node, this is the index of the
 * child to follow. */
static uint32_t rank(const btree_node *node, btree_key key)
{
    uint32_t index = 0;
    while (index < node->count && node->keys[index] <= key) {
        index++;
    }
    return index;
}

/* `array` has `count` keys, values or children, which all have 64 bits. */
static void remove_at(void *array, uint32_t count, uint32_t index)
{
    uint64_t *const items = array;
    for (uint32_t place = index + 1; place < count; place++) {
        items[place - 1] = items[place];
    }
}

static void prepend(void *array, uint32_t count, uint64_t item)
{
    uint64_t *const items = array;
    for (uint32_t place = count; place > 0; place--) {
        items[place] = items[place - 1];
    }
    items[0] = item;
}

static void remove_from_leaf(btree_node *leaf, uint32_t index)
{
    remove_at(leaf->keys, leaf->count, index);
    remove_at(leaf->values, leaf->count, index);
    leaf->count--;
}

static void remove_from_inner_node(btree_node *node, uint32_t key_index, uint32_t child_index)
{
    remove_at(node->keys, node->count, key_index);
    remove_at(node->children, node->count + 1, child_index);
    node->count--;
}

/* The left node gets one more key. */
static void move_left(const siblings *pair)
{
    btree_node *const left = pair->left;
    btree_node *const right = pair->right;
    if (left->level == 0) {
        left->keys[left->count] = right->keys[0];
        left->values[left->count] = right->values[0];
        remove_from_leaf(right, 0);
        *pair->separator = right->keys[0];
    } else {
        left->keys[left->count] = *pair->separator;
        left->children[left->count + 1] = right->children[0];
        *pair->separator = right->keys[0];
        remove_from_inner_node(right, 0, 0);
    }
    left->count++;
}

/* The right node gets one more key. */
static void move_right(const siblings *pair)
{
    btree_node *const left = pair->left;
    btree_node *const right = pair->right;
    const uint32_t last = left->count - 1;
    if (left->level == 0) {
        prepend(right->keys, right->count, (uint64_t)left->keys[last]);
        prepend(right->values, right->count, left->values[last]);
    } else {
        prepend(right->keys, right->count, (uint64_t)*pair->separator);
        prepend(right->children, right->count + 1, left->children[last + 1]);
    }
    *pair->separator = left->keys[last];
    left->count--;
    right->count++;
}

/* Appends the right node to the left one. */
static void merge(const siblings *pair)
{
    btree_node *const left = pair->left;
    const btree_node *const right = pair->right;
    if (left->level == 0) {
        for (uint32_t index = 0; index < right->count; index++) {
            left->keys[left->count] = right->keys[index];
            left->values[left->count++] = right->values[index];
        }
        left->next = right->next;
        return;
    }
    for (uint32_t index = 0; index <= right->count; index++) {
        left->keys[left->count++] = index == 0 ? *pair->separator : right->keys[index - 1];
        left->children[left->count] = right->children[index];
    }
}

/* The child at `index` has one key too few. It is paired with its left sibling if it has one. */
static mb_status repair(const btree *tree, btree_node *parent, uint32_t index)
{
    const uint32_t first = index > 0 ? index - 1 : index;
    mb_page left;
    mb_page right;
    mb_status status = mb_pool_pin(tree->pool, parent->children[first], 0, &left);
    if (status != MB_OK) {
        return status;
    }
    status = mb_pool_pin(tree->pool, parent->children[first + 1], 0, &right);
    if (status != MB_OK) {
        (void)mb_pool_unpin(tree->pool, &left, MB_CLEAN);
        return status;
    }
    const siblings pair = {left.data, right.data, &parent->keys[first]};
    if (pair.left->count > btree_fewest_keys(tree)) {
        move_right(&pair);
        (void)mb_pool_unpin(tree->pool, &right, MB_DIRTY);
    } else if (pair.right->count > btree_fewest_keys(tree)) {
        move_left(&pair);
        (void)mb_pool_unpin(tree->pool, &right, MB_DIRTY);
    } else {
        merge(&pair);
        remove_from_inner_node(parent, first, first + 1);
        status = mb_pool_free_pinned(tree->pool, &right);
    }
    (void)mb_pool_unpin(tree->pool, &left, MB_DIRTY);
    return status;
}

static mb_status not_found(btree_key key)
{
    return MB_FAIL(MB_ERR_NOT_FOUND, "the tree has no key %" PRId64, key);
}

/* Deletes from the subtree whose root is the page `id`. It says how many keys that page has left.
 */
/* NOLINTNEXTLINE(misc-no-recursion): it goes only as deep as the tree is high */
static mb_status delete_below(btree *tree, mb_page_id id, btree_key key, uint32_t *keys_left)
{
    mb_page page;
    mb_status status = mb_pool_pin(tree->pool, id, 0, &page);
    if (status != MB_OK) {
        return status;
    }
    btree_node *const node = page.data;
    const uint32_t index = rank(node, key);
    mb_unpin_mode mode = MB_CLEAN;
    if (node->level > 0) {
        uint32_t keys_in_child;
        status = delete_below(tree, node->children[index], key, &keys_in_child);
        if (status == MB_OK && keys_in_child < btree_fewest_keys(tree)) {
            status = repair(tree, node, index);
            mode = MB_DIRTY;
        }
    } else if (index > 0 && node->keys[index - 1] == key) {
        remove_from_leaf(node, index - 1);
        mode = MB_DIRTY;
    } else {
        status = not_found(key);
    }
    *keys_left = node->count;
    if (id == tree->root && node->count == 0) {
        tree->root = node->level > 0 ? node->children[0] : MB_NO_PAGE;
        return mb_pool_free_pinned(tree->pool, &page);
    }
    (void)mb_pool_unpin(tree->pool, &page, mode);
    return status;
}

mb_status btree_delete(btree *tree, btree_key key)
{
    if (tree->root == MB_NO_PAGE) {
        return not_found(key);
    }
    uint32_t keys_in_root;
    return delete_below(tree, tree->root, key, &keys_in_root);
}
