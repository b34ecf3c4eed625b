/* Searching a B+-tree. Only one page is pinned at a time. */
#include "labs/btree/tree.h"

#include <inttypes.h>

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

/* Pins the leaf in which `key` belongs. The tree must not be empty. */
static mb_status pin_leaf(const btree *tree, btree_key key, mb_page *page)
{
    mb_page_id id = tree->root;
    for (;;) {
        const mb_status status = mb_pool_pin(tree->pool, id, 0, page);
        if (status != MB_OK) {
            return status;
        }
        const btree_node *const node = page->data;
        if (node->level == 0) {
            return MB_OK;
        }
        id = node->children[rank(node, key)];
        (void)mb_pool_unpin(tree->pool, page, MB_CLEAN); /* it is pinned, so this cannot fail */
    }
}

static mb_status not_found(btree_key key)
{
    return MB_FAIL(MB_ERR_NOT_FOUND, "the tree has no key %" PRId64, key);
}

mb_status btree_find(const btree *tree, btree_key key, btree_value *value)
{
    if (tree->root == MB_NO_PAGE) {
        return not_found(key);
    }
    mb_page page;
    const mb_status status = pin_leaf(tree, key, &page);
    if (status != MB_OK) {
        return status;
    }
    const btree_node *const leaf = page.data;
    for (uint32_t index = 0; index < leaf->count; index++) {
        if (leaf->keys[index] == key) {
            *value = leaf->values[index];
            return mb_pool_unpin(tree->pool, &page, MB_CLEAN);
        }
    }
    (void)mb_pool_unpin(tree->pool, &page, MB_CLEAN);
    return not_found(key);
}

/* Returns the leaf in which the scan goes on, or MB_NO_PAGE if it is over. */
static mb_page_id scan_leaf(const btree_node *leaf, btree_key low, btree_key high,
                            btree_visitor *visit, void *context)
{
    for (uint32_t index = 0; index < leaf->count; index++) {
        const btree_key key = leaf->keys[index];
        if (key > high) {
            return MB_NO_PAGE;
        }
        if (key >= low && !visit(context, key, leaf->values[index])) {
            return MB_NO_PAGE;
        }
    }
    return leaf->next;
}

mb_status btree_scan(const btree *tree, btree_key low, btree_key high, btree_visitor *visit,
                     void *context)
{
    if (tree->root == MB_NO_PAGE) {
        return MB_OK;
    }
    mb_page page;
    mb_status status = pin_leaf(tree, low, &page);
    while (status == MB_OK) {
        const mb_page_id next = scan_leaf(page.data, low, high, visit, context);
        (void)mb_pool_unpin(tree->pool, &page, MB_CLEAN);
        if (next == MB_NO_PAGE) {
            break;
        }
        status = mb_pool_pin(tree->pool, next, 0, &page);
    }
    return status;
}
