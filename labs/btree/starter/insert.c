/* Inserting into a B+-tree. README.md has the rules, and kit/labs/btree/tree.h the structures. A
 * recursive helper works well: it inserts below a node, and tells its caller whether that node was
 * split, with the separator and the new page. */
#include "labs/btree/tree.h"

#include <string.h>

#define NOT_WRITTEN() MB_FAIL(MB_ERR_ARGUMENT, "%s is not written yet", __func__)

mb_status btree_insert(btree *tree, btree_key key, btree_value value)
{
    /* TODO: begin with an empty tree and a leaf that has room. Then split leaves, and then inner
     * nodes. */
    (void)tree, (void)key, (void)value;
    return NOT_WRITTEN();
}
