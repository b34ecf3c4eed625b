/* Searching a B+-tree. README.md has the rules, and kit/labs/btree/tree.h the structures. You will
 * want a helper that goes down from the root, and leaves the leaf of a key pinned. */
#include "labs/btree/tree.h"

#define NOT_WRITTEN() MB_FAIL(MB_ERR_ARGUMENT, "%s is not written yet", __func__)

mb_status btree_find(const btree *tree, btree_key key, btree_value *value)
{
    /* TODO: find the leaf, and look for the key in it. Copy the value before you unpin. */
    (void)tree, (void)key;
    *value = 0;
    return NOT_WRITTEN();
}

mb_status btree_scan(const btree *tree, btree_key low, btree_key high, btree_visitor *visit,
                     void *context)
{
    /* TODO: start in the leaf of `low`, and go to the right. The first key of the range may be in
     * the leaf after that one. */
    (void)tree, (void)low, (void)high, (void)visit, (void)context;
    return NOT_WRITTEN();
}
