/* Taking nodes out of the tree as deletes empty them. */
#ifndef BTREE_MERGE_H
#define BTREE_MERGE_H

#include "btree/key_search.h"

/* The limit is below a half, or the halves of a split would merge again at the next delete. */
static inline bool node_is_underfull(btree_node node)
{
    return node_count(node) <= 1 || node_used_bytes(node) < node.size * 3 / 8;
}

/* Merges each underfull node of the path with a sibling, if the two fit in one page. Then removes
 * the root while it has only one child. The entries stay the same, but the path is out of date.
 * Each merge leaves a valid tree, so a failure needs no undoing. */
mb_status mb_btree_merge(mb_btree *tree, mb_pin *header, const btree_path *path);

/* Takes the leaf of `path` out of the tree and frees it, with any ancestors that have no other
 * leaf. It must not be pinned, and the root must have more than one child. */
mb_status mb_btree_remove_leaf(const mb_layer_file *file, mb_pin *header, const btree_path *path);

#endif
