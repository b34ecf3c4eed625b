/* Deleting from a B+-tree. README.md has the rules, and kit/labs/btree/tree.h the structures. A
 * recursive helper works well: it deletes below a node, and tells its caller whether that node now
 * has too few keys. The caller has the parent, and so can reach a sibling. */
#include "labs/btree/tree.h"

#include <string.h>

#define NOT_WRITTEN() MB_FAIL(MB_ERR_ARGUMENT, "%s is not written yet", __func__)

mb_status btree_delete(btree *tree, btree_key key)
{
    /* TODO: begin with a leaf that can spare the key. Then repair leaves, and then inner nodes. */
    (void)tree, (void)key;
    return NOT_WRITTEN();
}
