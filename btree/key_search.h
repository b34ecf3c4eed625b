/* Finding a key: within a node, and from the root down to a leaf. */
#ifndef BTREE_KEY_SEARCH_H
#define BTREE_KEY_SEARCH_H

#include "btree/handle.h"

/* Finds the first entry whose key is not below `key`. False means that the node is malformed. */
bool mb_node_search(btree_node node, btree_key key, btree_place *place);

/* Whether the keys rise from each slot to the next, as the search assumes. */
bool mb_node_is_ordered(btree_node node);

/* The way from the root to a leaf. It holds no pins, so a tree of any height needs few frames. The
 * arrays are indexed by level, and level 0 is the leaf. */
typedef struct btree_path {
    unsigned height;
    bool is_last_leaf;
    btree_place place; /* of the key in the leaf */
    mb_page_id pages[MAX_HEIGHT];
    size_t children[MAX_HEIGHT]; /* the child that was taken in each inner node */
} btree_path;

/* Goes down from the node `path->pages[level]` to the leaf where `key` belongs, and fills in that
 * part of the path. On success the leaf is pinned, with `leaf_flags`. */
mb_status mb_btree_descend(const mb_layer_file *file, unsigned level, btree_key key,
                           unsigned leaf_flags, btree_path *path, mb_pin *leaf);

/* The same, from the root. */
static inline mb_status find_leaf(const mb_layer_file *file, const mb_pin *header, btree_key key,
                                  btree_path *path, mb_pin *leaf)
{
    path->height = header_height(header);
    path->is_last_leaf = true;
    path->pages[path->height - 1] = header_root(header);
    return mb_btree_descend(file, path->height - 1, key, 0, path, leaf);
}

#endif
