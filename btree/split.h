/* Making room for an entry that does not fit in its leaf. */
#ifndef BTREE_SPLIT_H
#define BTREE_SPLIT_H

#include "btree/key_search.h"

/* Takes one step toward making room: it splits the leaf of `path`. If the parent has no room for
 * one more separator, it splits the parent instead, and so on. If the root is the node to split, it
 * puts a new root above it. Each step leaves a valid tree, so a failure needs no undoing.
 *
 * The caller then searches again and retries, unless `*placed` says that the step gave the entry a
 * leaf of its own. */
mb_status mb_btree_split(mb_btree *tree, mb_pin *header, const btree_path *path, btree_key key,
                         btree_payload payload, bool *placed);

#endif
