/* Inserting into a B+-tree. The key goes into its leaf, and on the way back up each node that has
 * become too full is split. */
#include "labs/btree/tree.h"

#include <inttypes.h>
#include <string.h>

/* What a node that was split asks of its parent. */
typedef struct split {
    mb_page_id right; /* the new node; MB_NO_PAGE if there was no split */
    btree_key separator;
    uint32_t level; /* of the two halves */
} split;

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

static void add_to_leaf(btree_node *leaf, uint32_t index, btree_key key, btree_value value)
{
    for (uint32_t place = leaf->count; place > index; place--) {
        leaf->keys[place] = leaf->keys[place - 1];
        leaf->values[place] = leaf->values[place - 1];
    }
    leaf->keys[index] = key;
    leaf->values[index] = value;
    leaf->count++;
}

/* The child at `index` was split. */
static void add_child(btree_node *node, uint32_t index, const split *below)
{
    for (uint32_t place = node->count; place > index; place--) {
        node->keys[place] = node->keys[place - 1];
        node->children[place + 1] = node->children[place];
    }
    node->keys[index] = below->separator;
    node->children[index + 1] = below->right;
    node->count++;
}

/* Moves the upper half of `node` to a new page. */
static mb_status split_node(const btree *tree, btree_node *node, split *result)
{
    mb_page page;
    const mb_status status = mb_pool_new_page(tree->pool, 1, &page);
    if (status != MB_OK) {
        return status;
    }
    btree_node *const right = page.data;
    const uint32_t middle = node->count / 2;
    *result = (split){.right = page.id, .separator = node->keys[middle], .level = node->level};
    right->level = node->level;
    if (node->level == 0) { /* the middle key is copied up */
        right->count = node->count - middle;
        memcpy(right->keys, &node->keys[middle], right->count * sizeof(btree_key));
        memcpy(right->values, &node->values[middle], right->count * sizeof(btree_value));
        right->next = node->next;
        node->next = page.id;
    } else { /* the middle key moves up */
        const uint32_t children = node->count - middle;
        right->count = children - 1;
        memcpy(right->keys, &node->keys[middle + 1], right->count * sizeof(btree_key));
        memcpy(right->children, &node->children[middle + 1], children * sizeof(mb_page_id));
    }
    node->count = middle;
    return mb_pool_unpin(tree->pool, &page, MB_DIRTY);
}

/* Inserts into the subtree whose root is the page `id`. It fills `result` if it splits that page.
 */
/* NOLINTNEXTLINE(misc-no-recursion): it goes only as deep as the tree is high */
static mb_status insert_below(const btree *tree, mb_page_id id, btree_key key, btree_value value,
                              split *result)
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
        split below = {.right = MB_NO_PAGE};
        status = insert_below(tree, node->children[index], key, value, &below);
        if (below.right != MB_NO_PAGE) {
            add_child(node, index, &below);
            mode = MB_DIRTY;
        }
    } else if (index > 0 && node->keys[index - 1] == key) {
        status = MB_FAIL(MB_ERR_EXISTS, "the tree has the key %" PRId64 " already", key);
    } else {
        add_to_leaf(node, index, key, value);
        mode = MB_DIRTY;
    }
    if (node->count > btree_most_keys(tree)) {
        status = split_node(tree, node, result);
    }
    (void)mb_pool_unpin(tree->pool, &page, mode); /* it is pinned, so this cannot fail */
    return status;
}

static mb_status make_root(btree *tree, const btree_node *contents)
{
    mb_page page;
    const mb_status status = mb_pool_new_page(tree->pool, 1, &page);
    if (status != MB_OK) {
        return status;
    }
    *(btree_node *)page.data = *contents;
    tree->root = page.id;
    return mb_pool_unpin(tree->pool, &page, MB_DIRTY);
}

mb_status btree_insert(btree *tree, btree_key key, btree_value value)
{
    if (tree->root == MB_NO_PAGE) {
        const btree_node leaf = {.count = 1, .next = MB_NO_PAGE, .keys = {key}, .values = {value}};
        return make_root(tree, &leaf);
    }
    split halves = {.right = MB_NO_PAGE};
    const mb_status status = insert_below(tree, tree->root, key, value, &halves);
    if (halves.right == MB_NO_PAGE) {
        return status;
    }
    const btree_node root = {.level = halves.level + 1,
                             .count = 1,
                             .keys = {halves.separator},
                             .children = {tree->root, halves.right}};
    return make_root(tree, &root);
}
